// Package grs16 finds the errors of one word of a generalized Reed-Solomon code, over a field
// of 9 to 16 bits, from its syndromes
//
//	S_j = Σ Y_i·X_i^j.
//
// The steps are those that package grs takes on a tile. Only the search for roots touches
// every position, and it has those in the lanes.
package grs16

import (
	"slices"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Fix is the Y at a position. It is not zero.
type Fix struct {
	Position int
	Value    uint16
}

// A Solver is one goroutine's memory. The zero value is ready.
type Solver struct {
	terms, locator, reversed, xs []uint16
	logs                         [4][]gf16.Log
	positions                    []int
	fixes                        []Fix

	constants vec.Constants
	values    []vec.Row
	masks     []uint64
}

// Solve returns the fixes that have these syndromes, at the erased positions and at no more than
// most others, if 2·others + erased ≤ syndromes. erased ascends. The fixes last until the next call.
func (s *Solver) Solve(p *Positions, syndromes []uint16, erased []int, most int) (fixes []Fix, ok bool) {
	if len(erased) > len(syndromes) {
		return nil, false
	}
	f := p.wide.Field
	s.terms, s.positions, s.xs = append(s.terms[:0], syndromes...), append(s.positions[:0], erased...), s.xs[:0]
	for k, i := range erased {
		s.xs = append(s.xs, p.locators[i])
		newton(f, s.terms[k:], p.locators[i])
	}
	rest := s.terms[len(erased):]
	if !s.berlekampMassey(f, rest, min(most, len(rest)/2)) || !s.findRoots(p) {
		return nil, false
	}
	values := s.terms[:len(s.positions)]
	for _, i := range s.positions[len(erased):] {
		if _, twice := slices.BinarySearch(erased, i); twice {
			return nil, false
		}
		newton(f, values[len(s.xs):], p.locators[i])
		s.xs = append(s.xs, p.locators[i])
	}
	substitute(f, values, s.xs)
	s.fixes = s.fixes[:0]
	for k, y := range values {
		if y != 0 {
			s.fixes = append(s.fixes, Fix{s.positions[k], y})
		}
	}
	return s.fixes, true
}

// newton takes the locator x out of the terms after the first.
func newton(f *gf16.Field, terms []uint16, x uint16) {
	logX, below := f.Log(x), terms[0]
	for j := 1; j < len(terms); j++ {
		terms[j], below = terms[j]^f.Power(logX+f.Log(below)), terms[j]
	}
}

// substitute turns what Newton's steps leave into the values at their locators.
func substitute(f *gf16.Field, terms, xs []uint16) {
	xs = xs[:len(terms)]
	for k := len(terms) - 2; k >= 0; k-- {
		x, sum := xs[k], terms[k]
		for i := k + 1; i < len(terms); i++ {
			terms[i] = f.Div(terms[i], x^xs[i])
			sum ^= terms[i]
		}
		terms[k] = sum
	}
}

func sized[T any](buffer *[]T, n int) []T {
	*buffer = slices.Grow((*buffer)[:0], n)[:n]
	return *buffer
}

// berlekampMassey sets s.locator to the shortest register that generates a sequence, and
// reports whether its length is within the limit.
func (s *Solver) berlekampMassey(f *gf16.Field, sequence []uint16, limit int) bool {
	n := len(sequence)
	backwards := sized(&s.logs[0], n)
	for j, term := range sequence {
		backwards[n-1-j] = f.Log(term)
	}
	locator, logs := append(s.locator[:0], 1), sized(&s.logs[1], limit+1)
	previous, spare := sized(&s.logs[2], limit+1)[:1], sized(&s.logs[3], limit+1)
	logs[0], previous[0] = 0, 0
	gap, scale := 0, gf16.Log(0)
	for j := range sequence {
		gap++
		length := len(locator) - 1
		discrepancy := dot(f, logs[:length+1], backwards[n-1-j:])
		if discrepancy == 0 {
			continue
		}
		ratio, added, shift := f.Reduce(f.Log(discrepancy)+f.Order()-scale), previous, gap
		if 2*length <= j {
			if j+1-length > limit {
				return false
			}
			previous, spare, gap, scale = append(spare[:0], logs[:length+1]...), previous, 0, f.Log(discrepancy)
			for len(locator) <= j+1-length {
				logs[len(locator)], locator = f.Log(0), append(locator, 0)
			}
		}
		addMultiple(f, locator[shift:], logs[shift:], ratio, added)
	}
	s.locator = locator
	return true
}

// The two loops stay out of line to have the registers to themselves.

//go:noinline
func dot(f *gf16.Field, a, b []gf16.Log) (sum uint16) {
	b, _ = b[:len(a)], f.Order()
	for i := range a {
		sum ^= f.Power(a[i] + b[i])
	}
	return sum
}

//go:noinline
func addMultiple(f *gf16.Field, dst []uint16, logs []gf16.Log, ratio gf16.Log, src []gf16.Log) {
	dst, logs, _ = dst[:len(src)], logs[:len(src)], f.Order()
	for i, l := range src {
		sum := dst[i] ^ f.Power(ratio+l)
		dst[i], logs[i] = sum, f.Log(sum)
	}
}
