package grs16

// Solving one word.
//
// Newton's step for a locator X replaces S_j by S_j + X·S_(j−1). That multiplies each Y_i by
// X_i + X, so the error at X drops out of all but the first term. After a step for each of
// X_0 … X_(k−1), each starting one term later than the last, term k is
//
//	T_k = Σ Y_i·(X_i + X_0)···(X_i + X_(k−1)),  over i ≥ k.
//
// So steps for the erasures leave the syndromes of the other errors alone, and steps for those
// too leave a triangular system for all the Y_i (Björck and Pereyra).

import (
	"slices"

	"github.com/rsmend/rsmend/internal/gf16"
)

// A Fix is the error at a position, which is not zero. From a Solver it is weighted.
type Fix struct {
	Position int
	Value    uint16
}

// A Solver is one goroutine's memory. The zero value is ready, and it allocates only to grow.
type Solver struct {
	terms     []uint16 // the syndromes, then the T_k, then the Y_i
	positions []int    // the erasures, and then the errors
	locators  []uint16 // of those positions whose step has been taken
	fixes     []Fix

	register register
	search   rootSearch
}

// Solve returns the fixes that have these syndromes, at the erased positions and at no more than
// most others, if 2·others + erased ≤ syndromes. erased ascends. The fixes last until the next call.
func (s *Solver) Solve(p *Positions, syndromes []uint16, erased []int, most int) (fixes []Fix, ok bool) {
	if len(erased) > len(syndromes) {
		return nil, false
	}
	f := p.wide.Field
	s.terms = append(s.terms[:0], syndromes...)
	s.locators = s.locators[:0]
	for k, i := range erased {
		newton(f, s.terms[k:], p.locators[i])
		s.locators = append(s.locators, p.locators[i])
	}

	rest := s.terms[len(erased):]
	polynomial, ok := s.register.berlekampMassey(f, rest, min(most, len(rest)/2))
	if !ok {
		return nil, false
	}
	s.positions = append(s.positions[:0], erased...)
	s.positions = s.search.appendRoots(s.positions, p, polynomial)
	errors := s.positions[len(erased):]
	if len(errors) != len(polynomial)-1 {
		return nil, false // only a full count of roots proves that the result is a codeword
	}

	values := s.terms[:len(s.positions)]
	for _, i := range errors {
		if _, isErased := slices.BinarySearch(erased, i); isErased {
			return nil, false // no error there could have survived its step
		}
		newton(f, values[len(s.locators):], p.locators[i])
		s.locators = append(s.locators, p.locators[i])
	}
	substitute(f, values, s.locators)
	s.fixes = s.fixes[:0]
	for k, y := range values {
		if y != 0 { // as it is for an erased symbol that was right
			s.fixes = append(s.fixes, Fix{s.positions[k], y})
		}
	}
	return s.fixes, true
}

// newton takes the locator x out of the terms after the first.
func newton(f *gf16.Field, terms []uint16, x uint16) {
	logX := f.Log(x)
	below := terms[0] // as it was before this step
	for j := 1; j < len(terms); j++ {
		term := terms[j]
		terms[j] = term ^ f.Power(logX+f.Log(below))
		below = term
	}
}

// substitute turns the T_k into the Y_k, from the last up. When it comes to k, each later term
// has one error's share of T_(k+1). Dividing by X_i + X_k makes that its share of T_k.
func substitute(f *gf16.Field, terms, locators []uint16) {
	locators = locators[:len(terms)]
	for k := len(terms) - 2; k >= 0; k-- {
		x, rest := locators[k], terms[k]
		for i := k + 1; i < len(terms); i++ {
			terms[i] = f.Div(terms[i], x^locators[i])
			rest ^= terms[i]
		}
		terms[k] = rest
	}
}

// sized gives *buffer the length n, with arbitrary contents, and returns it.
func sized[T any](buffer *[]T, n int) []T {
	*buffer = slices.Grow((*buffer)[:0], n)[:n]
	return *buffer
}
