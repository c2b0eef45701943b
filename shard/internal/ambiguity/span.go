package ambiguity

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// A span is the linear combinations of some vectors, kept in echelon form by Gaussian
// elimination. To try a vector, fill the candidate, and call reduce and perhaps keep.
type span struct {
	field  *Field
	length int       // of a vector, in vec.Rows
	memory []vec.Row // the basis, and then the candidate
	pivots []pivot   // one for each vector of the basis; every later vector is zero there
	next   pivot     // of the candidate, after reduce

	used, nonZero []uint64 // the columns of the basis that are not all zero; those of the candidate
	constant      vec.Constants
}

// A pivot is the first element of a vector that is not zero.
type pivot struct {
	column  int
	inverse uint16
}

// reset empties the span, for vectors of so many symbols.
func (s *span) reset(f *Field, symbols int) {
	s.field, s.length = f, (symbols+vec.Lanes-1)/vec.Lanes*f.bytes
	s.pivots = s.pivots[:0]
	s.used = append(s.used[:0], make([]uint64, s.length/f.bytes)...)
	s.nonZero = slices.Grow(s.nonZero[:0], s.length)[:s.length]
}

func (s *span) rank() int { return len(s.pivots) }

// spare is how many more columns are in use than the rank. With none, every vector
// within those columns is in the span.
func (s *span) spare() int {
	columns := 0
	for _, lanes := range s.used {
		columns += vec.Count(lanes)
	}
	return columns - s.rank()
}

func (s *span) vector(k int) []vec.Row { return s.memory[k*s.length:][:s.length] }

func (s *span) candidate() []vec.Row {
	if needed := (s.rank() + 1) * s.length; len(s.memory) < needed {
		larger := vec.NewRows(2 * needed)
		copy(larger, s.memory)
		s.memory = larger
	}
	return s.vector(s.rank())
}

// reduce takes the basis out of the candidate, and reports whether that was in the span.
func (s *span) reduce() (dependent bool) {
	f, v := s.field, s.candidate()
	for k, p := range s.pivots {
		if x := f.element(v, p.column); x != 0 {
			f.addMultiple(v, s.vector(k), f.mul(x, p.inverse), &s.constant)
		}
	}
	f.unit.NonZero(s.nonZero, v)
	for k := range s.used {
		if lanes := s.lanes(k); lanes != 0 {
			column := k*vec.Lanes + vec.Lowest(lanes)
			s.next = pivot{column, f.div(1, f.element(v, column))}
			return false
		}
	}
	return true
}

// weight counts the symbols of the candidate that are not zero.
func (s *span) weight() (count int) {
	s.field.unit.NonZero(s.nonZero, s.candidate())
	for k := range s.used {
		count += vec.Count(s.lanes(k))
	}
	return count
}

// lanes returns which of 64 symbols of the candidate are not zero. A wide one has two planes.
func (s *span) lanes(k int) uint64 {
	planes := s.field.bytes
	return s.nonZero[k*planes] | s.nonZero[k*planes+planes-1]
}

// keep extends the span by a candidate that reduce found independent.
func (s *span) keep() {
	s.pivots = append(s.pivots, s.next)
	for k := range s.used {
		s.used[k] |= s.lanes(k)
	}
}

// extend is reduce, and keep unless the candidate is dependent.
func (s *span) extend() (dependent bool) {
	if s.reduce() {
		return true
	}
	s.keep()
	return false
}

// add is extend for some stored bytes.
func (s *span) add(stored []byte) (dependent bool) {
	s.field.load(s.candidate(), stored)
	return s.extend()
}

// contains is reduce for some stored bytes.
func (s *span) contains(stored []byte) bool {
	s.field.load(s.candidate(), stored)
	return s.reduce()
}

// addSymbols is extend for a list of elements.
func (s *span) addSymbols(symbols []uint16) (dependent bool) {
	v := s.candidate()
	clear(v)
	for i, x := range symbols {
		s.field.setElement(v, i, x)
	}
	return s.extend()
}
