package shard

import (
	"slices"

	"github.com/rsmend/rsmend/gf256"
)

// A span is a subspace of the syndromes, as a basis in echelon form.
type span struct {
	field  *gf256.Field
	basis  []byte // vector after vector; each starts, after zeros, with 1
	pivots []int  // where; no later vector has anything there
}

func (s *span) rank() int { return len(s.pivots) }

// reduce takes out of v its share of the basis, from vector first on, and returns the
// first place where anything is left, or −1.
func (s *span) reduce(v []byte, first int) int {
	for k := first; k < s.rank(); k++ {
		if c := v[s.pivots[k]]; c != 0 {
			for j, x := range s.basis[k*len(v):][:len(v)] {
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
	start := len(s.basis)
	s.basis = append(s.basis, v...)
	v = s.basis[start:]
	pivot := s.reduce(v, 0)
	if pivot < 0 {
		s.basis = s.basis[:start]
		return false
	}
	scale := s.field.Inv(v[pivot])
	for j, x := range v {
		v[j] = s.field.Mul(x, scale)
	}
	s.pivots = append(s.pivots, pivot)
	return true
}

func (s *span) clone() span { return span{s.field, slices.Clone(s.basis), slices.Clone(s.pivots)} }

// checkColumn returns the syndromes of an error of 1 in a shard that is present.
func (w *worker) checkColumn(shard int) []byte {
	return w.view.code().CheckColumn(w.view.position[shard])
}

// spanOf returns the syndromes that errors in some shards can have.
func (w *worker) spanOf(shards set) span {
	s := span{field: w.codec.spec.Field}
	for i := range shards.all {
		s.add(w.checkColumn(i))
	}
	return s
}
