package burst

import (
	"slices"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A span is the linear combinations of some vectors of syndromes, kept as a basis in echelon form
// by Gaussian elimination. The vectors are short, so it works a byte at a time.
type span struct {
	field  *gf256.Field
	basis  []byte // one vector after another; the first byte of each that is not 0 is 1
	pivots []int  // where that byte is in each; every later vector has 0 there
}

// spanOfShards returns the syndromes that errors in some shards can have.
func spanOfShards(region *stripe.Region, shards stripe.Set) span {
	s := span{field: region.Field()}
	for shard := range shards.All {
		s.extend(region.SyndromesOfOne(shard))
	}
	return s
}

// spanOfColumns returns the span of some columns' syndromes.
func spanOfColumns(columns *classifier, some stripe.Columns) span {
	s := span{field: columns.region.Field()}
	for x := some.Start; x < some.End; x++ {
		if columns.class(x).dirty {
			s.extend(columns.syndromes(x))
		}
	}
	return s
}

func (s *span) rank() int { return len(s.pivots) }

// reduce takes the vectors of the basis out of v, from number first on. If the earlier ones have
// been taken out already, v is then zero exactly if it was in the span.
func (s *span) reduce(v []byte, first int) {
	for k := first; k < s.rank(); k++ {
		factor := v[s.pivots[k]]
		if factor == 0 {
			continue
		}
		for j, x := range s.basis[k*len(v):][:len(v)] {
			v[j] ^= s.field.Mul(factor, x)
		}
	}
}

// firstNonZero returns −1 if v is all zeros.
func firstNonZero(v []byte) int { return slices.IndexFunc(v, func(x byte) bool { return x != 0 }) }

func (s *span) contains(v []byte) bool {
	var buffer [stripe.MaxShards]byte
	remainder := append(buffer[:0], v...)
	s.reduce(remainder, 0)
	return firstNonZero(remainder) < 0
}

// extend adds v to the span, and reports whether that made it grow.
func (s *span) extend(v []byte) (grew bool) {
	start := len(s.basis)
	s.basis = append(s.basis, v...)
	remainder := s.basis[start:]
	s.reduce(remainder, 0)
	pivot := firstNonZero(remainder)
	if pivot < 0 {
		s.basis = s.basis[:start]
		return false
	}
	scale := s.field.Inv(remainder[pivot])
	for j, x := range remainder {
		remainder[j] = s.field.Mul(x, scale)
	}
	s.pivots = append(s.pivots, pivot)
	return true
}

func (s *span) clone() span {
	return span{field: s.field, basis: slices.Clone(s.basis), pivots: slices.Clone(s.pivots)}
}
