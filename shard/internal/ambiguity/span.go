package ambiguity

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// A span is the linear combinations of some vectors, kept in echelon form by Gaussian elimination.
//
// Each vector of the basis has a pivot, an element at which it is not zero and every later one is. To
// reduce a candidate is to add to it the multiple of each vector, in turn, that makes it zero at that
// pivot. The candidate was in the span exactly if nothing is left. Otherwise what is left can join the basis.
//
// add and contains do all that for stored bytes. A caller that has to compute its vector fills
// the candidate, and calls extend or reduce. The zero span must be reset before use.
type span struct {
	field  *Field
	length int       // of a vector, in vec.Rows
	memory []vec.Row // the basis, and then the candidate
	pivots []pivot   // one for each vector of the basis

	used     []uint64      // a bit for each element, set if some vector of the basis is not zero there
	nonZero  []uint64      // for each vec.Row of the candidate, its lanes that were not zero when last looked at
	constant vec.Constants // memory for addMultiple
}

// A pivot is the first element of a vector that is not zero.
type pivot struct {
	element int    // its index
	inverse uint16 // of its value
}

// reset empties the span, for vectors of so many symbols.
func (s *span) reset(f *Field, symbols int) {
	groups := (symbols + vec.Lanes - 1) / vec.Lanes
	s.field = f
	s.length = groups * f.bytes
	s.pivots = s.pivots[:0]
	s.used = slices.Grow(s.used[:0], groups)[:groups]
	clear(s.used)
	s.nonZero = slices.Grow(s.nonZero[:0], s.length)[:s.length]
}

func (s *span) rank() int { return len(s.pivots) }

// spare is how many more elements are used than the rank. With none, every vector that keeps
// to those elements is in the span.
func (s *span) spare() int {
	used := 0
	for _, lanes := range s.used {
		used += vec.Count(lanes)
	}
	return used - s.rank()
}

// add extends the span by some stored bytes, and reports whether they were in it already.
func (s *span) add(stored []byte) (wasInSpan bool) {
	s.field.load(s.candidate(), stored)
	return s.addCandidate()
}

// contains reports whether some stored bytes are in the span. It leaves what remains of them in the candidate.
func (s *span) contains(stored []byte) bool {
	s.field.load(s.candidate(), stored)
	return s.reduce()
}

// addSymbols is add for a list of elements.
func (s *span) addSymbols(symbols []uint16) (wasInSpan bool) {
	s.loadSymbols(symbols)
	return s.addCandidate()
}

// containsSymbols is contains for a list of elements.
func (s *span) containsSymbols(symbols []uint16) bool {
	s.loadSymbols(symbols)
	return s.reduce()
}

func (s *span) loadSymbols(symbols []uint16) {
	v := s.candidate()
	clear(v)
	for i, x := range symbols {
		s.field.setElement(v, i, x)
	}
}

// candidate returns the vector that is to be tried. It is another once the span has grown.
func (s *span) candidate() []vec.Row {
	needed := (s.rank() + 1) * s.length
	if len(s.memory) < needed {
		larger := vec.NewRows(2 * needed)
		copy(larger, s.memory)
		s.memory = larger
	}
	return s.vector(s.rank())
}

func (s *span) vector(k int) []vec.Row { return s.memory[k*s.length:][:s.length] }

// reduce takes the basis out of the candidate, and reports whether that was in the span.
func (s *span) reduce() (wasInSpan bool) {
	f, v := s.field, s.candidate()
	for k, p := range s.pivots {
		x := f.element(v, p.element)
		if x != 0 {
			s.addMultiple(v, s.vector(k), f.mul(x, p.inverse))
		}
	}
	f.unit.NonZero(s.nonZero, v)
	return !slices.ContainsFunc(s.nonZero, func(lanes uint64) bool { return lanes != 0 })
}

// addCandidate is reduce, and adds to the basis what is left, if anything.
func (s *span) addCandidate() (wasInSpan bool) {
	wasInSpan = s.reduce()
	if wasInSpan {
		return true
	}
	for group := range s.used {
		s.used[group] |= s.nonZeroElements(group)
	}
	group := 0
	for s.nonZeroElements(group) == 0 {
		group++
	}
	first := group*vec.Lanes + vec.Lowest(s.nonZeroElements(group))
	value := s.field.element(s.vector(s.rank()), first)
	s.pivots = append(s.pivots, pivot{element: first, inverse: s.field.div(1, value)})
	return false
}

// weight counts the elements of the candidate that are not zero.
func (s *span) weight() (count int) {
	s.field.unit.NonZero(s.nonZero, s.candidate())
	for group := range s.used {
		count += vec.Count(s.nonZeroElements(group))
	}
	return count
}

// nonZeroElements returns which of a group of 64 elements of the candidate are not zero. Wide
// ones have a vec.Row of low bytes and one of high bytes.
func (s *span) nonZeroElements(group int) uint64 {
	planes := s.field.bytes
	return s.nonZero[group*planes] | s.nonZero[group*planes+planes-1]
}

// addMultiple adds c·src to dst. They are any vectors of the span's length.
func (s *span) addMultiple(dst, src []vec.Row, c uint16) {
	s.field.addMultiple(dst, src, c, &s.constant)
}
