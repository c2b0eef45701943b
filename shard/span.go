package shard

import (
	"slices"

	"github.com/rsmend/rsmend/gf256"
)

// A span is a subspace of the syndromes, as a basis in echelon form.
type span struct {
	field  *gf256.Field
	basis  [][]byte // each starts, after zeros, with 1
	pivots []int    // where; no later vector has anything there
}

func (s span) rank() int { return len(s.basis) }

// reduce takes the span's share out of v, and returns the first place where
// anything is left, or −1.
func (s span) reduce(v []byte) int {
	for k, b := range s.basis {
		if c := v[s.pivots[k]]; c != 0 {
			for j, x := range b {
				v[j] ^= s.field.Mul(c, x)
			}
		}
	}
	return slices.IndexFunc(v, func(x byte) bool { return x != 0 })
}

func (s span) contains(v []byte) bool {
	var copied [maxShards]byte
	return s.reduce(append(copied[:0], v...)) < 0
}

// with returns the span of s and v. s itself stays as it is.
func (s span) with(v []byte) span {
	v = slices.Clone(v)
	pivot := s.reduce(v)
	if pivot < 0 {
		return s
	}
	scale := s.field.Inv(v[pivot])
	for j, x := range v {
		v[j] = s.field.Mul(scale, x)
	}
	return span{s.field, append(slices.Clip(s.basis), v), append(slices.Clip(s.pivots), pivot)}
}
