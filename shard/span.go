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

func (s *span) rank() int { return len(s.basis) }

// reduce takes out of v its share of the basis, from vector first on, and returns the
// first place where anything is left, or −1.
func (s *span) reduce(v []byte, first int) int {
	for k := first; k < len(s.basis); k++ {
		if c := v[s.pivots[k]]; c != 0 {
			for j, x := range s.basis[k] {
				v[j] ^= s.field.Mul(c, x)
			}
		}
	}
	return slices.IndexFunc(v, func(x byte) bool { return x != 0 })
}

func (s *span) contains(v []byte) bool {
	var copied [maxShards]byte
	return s.reduce(append(copied[:0], v...), 0) < 0
}

// add extends the span to v, and reports whether that made it grow.
func (s *span) add(v []byte) bool {
	var copied [maxShards]byte
	v = append(copied[:0], v...)
	pivot := s.reduce(v, 0)
	if pivot < 0 {
		return false
	}
	scaled := make([]byte, len(v))
	for j, x := range v {
		scaled[j] = s.field.Div(x, v[pivot])
	}
	s.basis, s.pivots = append(s.basis, scaled), append(s.pivots, pivot)
	return true
}
