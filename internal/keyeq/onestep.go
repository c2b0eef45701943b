// One error past half the distance. Berlekamp-Massey ends with the shortest
// register Λ, of length L, and the shifted register B that it last outgrew, of
// length r+ρ+1−L. Every register of length ℓ is a(x)·Λ + b(x)·B with degrees that
// fit. For ℓ = ρ + ⌊(r−ρ)/2⌋ + 1 that leaves at most two parameters:
//
//	Λ + a·U + b·B,   U = x·Λ, x·B or 0.
//
// Having a root at a given position is then a line in the (a,b) plane, and the
// locators are the points on ℓ−ρ lines of positions that are not erased. This is
// Berlekamp's "bounded distance + 1", and Wu's one-step-ahead Chien search.

package keyeq

import (
	"bytes"
	"iter"
	"slices"

	"github.com/rsmend/rsmend/gf256"
)

// Patterns yields, once each, the error patterns that have these syndromes and
// at most radius errors outside erased. erased is part of locators, which are
// distinct and outnumber the syndromes; ρ < 255; and 0 ≤ radius ≤ ⌊(r−ρ)/2⌋ + 1.
func Patterns(f *gf256.Field, syndromes, locators, erased []byte, radius int) iter.Seq[Pattern] {
	return func(yield func(Pattern) bool) {
		if len(syndromes) > len(erased) || radius == 0 {
			patterns(f, syndromes, locators, erased, radius, yield)
			return
		}
		// The erasures have used every syndrome, so nothing fixes the value of
		// the error. Each value of one more syndrome does.
		for next := range f.Size() {
			longer := append(slices.Clip(syndromes), byte(next))
			wantsMore := patterns(f, longer, locators, erased, radius, yield)
			if !wantsMore {
				return
			}
		}
	}
}

// patterns is Patterns where the syndromes fix every value. It reports whether yield wants more.
func patterns(f *gf256.Field, syndromes, locators, erased []byte, radius int, yield func(Pattern) bool) bool {
	var w Workspace
	reversed := reverse(w.poly[0][:], syndromes)
	out := sieve{f: f, locators: locators, reversed: reversed, evaluator: w.poly[3][:], yield: yield}
	shortest := synthesize(f, reversed, erased, w.poly[1][:], w.poly[2][:])
	length := len(shortest) - 1                                 // L
	outgrownLength := len(syndromes) + len(erased) + 1 - length // of B
	wanted := len(erased) + radius                              // ℓ
	if length > wanted {
		return true
	}
	if outgrownLength > wanted { // no multiple of B fits
		return out.try(shortest)
	}

	p := plane{base: make([]byte, wanted+1), u: make([]byte, wanted+1), v: make([]byte, wanted+1), choices: f.Size()}
	copy(p.base, shortest)
	copy(p.v[1:], w.poly[2][:outgrownLength])
	switch {
	case length < wanted:
		copy(p.u[1:], p.base)
		p.leastB = 1 // with b = 0, a longer register is Λ with an error of value 0 added
		wantsMore := out.try(shortest)
		if !wantsMore {
			return false
		}
	case outgrownLength < wanted:
		copy(p.u[1:], p.v)
	default:
		p.choices = 1 // U = 0
	}
	return p.search(f, newLines(f, &p, locators, erased), radius, &out)
}

// A sieve takes registers that generate the syndromes, and yields the errors of those that have
// all their roots among the locators.
type sieve struct {
	f         *gf256.Field
	locators  []byte
	reversed  []byte // the syndromes, as reverse leaves them
	evaluator []byte // room for any
	yield     func(Pattern) bool
}

// try reports whether more are wanted.
func (s *sieve) try(locator []byte) bool {
	evaluator := s.evaluator[:len(locator)-1]
	evaluate(s.f, evaluator, locator, s.reversed)
	p, ok := Forney(s.f, locator, evaluator, s.locators)
	if !ok {
		return true
	}
	return s.yield(p)
}

// A plane is the registers Λ + a·U + b·B.
type plane struct {
	base, u, v []byte // Λ, U and B, each with ℓ+1 coefficients
	choices    int    // a is less than this
	leastB     int    // and b is at least this
}

// search tries the register at each point that lies on radius of the lines. It reports whether
// more are wanted.
func (p *plane) search(f *gf256.Field, lines *lines, radius int, out *sieve) bool {
	locator := make([]byte, len(p.base))
	for a := range p.choices {
		var votes [256]byte
		need := byte(radius) - lines.vertical[a]
		lines.vote(f, &votes, byte(a))
		for b := p.leastB; b < f.Size(); b++ {
			skip := bytes.IndexByte(votes[b:f.Size()], need)
			if skip < 0 {
				break
			}
			b += skip
			copy(locator, p.base)
			addMultiple(f, locator, p.u, byte(a))
			addMultiple(f, locator, p.v, byte(b))
			wantsMore := out.try(locator)
			if !wantsMore {
				return false
			}
		}
	}
	return true
}

// lines holds a line for each position: b = intercept + a·slope, or else a
// constant a, of which vertical keeps the counts. No count overflows, since a
// register has no more roots than its length.
type lines struct {
	intercepts, slopes []byte
	vertical           [256]byte
}

// newLines returns those of the positions that are not erased.
func newLines(f *gf256.Field, p *plane, locators, erased []byte) *lines {
	xs := slices.DeleteFunc(slices.Clone(locators), func(x byte) bool { return bytes.IndexByte(erased, x) >= 0 })
	var atBase, atU, atV [256]byte
	horner(f, atBase[:], p.base, xs)
	horner(f, atU[:], p.u, xs)
	horner(f, atV[:], p.v, xs)
	l := &lines{intercepts: make([]byte, 0, len(xs)), slopes: make([]byte, 0, len(xs))}
	for i := range xs {
		switch {
		case atV[i] != 0:
			l.intercepts = append(l.intercepts, f.Div(atBase[i], atV[i]))
			l.slopes = append(l.slopes, f.Div(atU[i], atV[i]))
		case atU[i] != 0:
			l.vertical[f.Div(atBase[i], atU[i])]++
		}
		// Otherwise there is no line: Λ and B share no root but the erasures.
	}
	return l
}

// vote counts, for each b, the sloped lines through (a,b).
//
//go:noinline
func (l *lines) vote(f *gf256.Field, votes *[256]byte, a byte) {
	intercepts := l.intercepts[:len(l.slopes)]
	for i, slope := range l.slopes {
		votes[intercepts[i]^f.Mul(a, slope)]++
	}
}
