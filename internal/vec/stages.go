package vec

import "github.com/rsmend/rsmend/asm"

// The stages that multiply lane by lane. Polynomials are rows of coefficients,
// lowest degree first, in the working representation.

// State holds what the stages know about each lane.
type State [asm.StateRows]Row

// The rows of a State that callers use.
const (
	Erased  = asm.StateErased  // input: the number of erasures
	Allowed = asm.StateAllowed // input: the most errors to accept
	Errors  = asm.StateErrors  // from BerlekampMassey: the register's length, less the erasures
	Roots   = asm.StateRoots   // Forney adds the locator's distinct roots
	Failed  = asm.StateFailed  // from Forney: non-zero if the word is beyond repair
	Changed = asm.StateChanged // Forney adds the non-zero errors
)

// Ones is a row of the element 1, in every representation.
var Ones = Splat(1)

// Splat returns a row with b in every lane.
func Splat(b byte) (r Row) {
	for l := range r {
		r[l] = b
	}
	return r
}

// ErasureLocator sets locator to the product of 1 + X·x over the rows X of
// erased, padded with zeros.
func (u *Unit) ErasureLocator(locator, erased []Row) {
	need(len(locator), len(erased)+1)
	locator[0] = Ones
	clear(locator[1:])
	if u.generic() || len(erased) == 0 {
		u.erasureLocatorGeneric(locator, erased)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.ErasureLocator(u.isa, u.oddField, &u.constants[0], &locator[0][lane], &erased[0][lane], len(erased))
	}
}

// BerlekampMassey extends each lane's erasure locator to the shortest register
// that generates its syndromes, and returns the greatest length. A lane that
// outgrows locator is left with too many Errors and a meaningless locator.
//
// No lane has more than most erasures, and only one whose syndromes are all zero
// has less than fewest. scratch needs len(locator) + len(syndromes) rows.
func (u *Unit) BerlekampMassey(s *State, locator, syndromes, scratch []Row, fewest, most int) (length int) {
	limit := len(locator) - 1
	need(limit, most)
	need(len(syndromes), max(1, fewest))
	need(len(scratch), len(locator)+len(syndromes))

	// The previous locator is multiplied by x by moving its start down a row,
	// so it begins at the far end of scratch. A lane that is still stepping over
	// erasures needs room for one such move.
	degree := most
	if fewest < most {
		degree = min(most+1, limit)
	}
	if u.generic() {
		return u.berlekampMasseyGeneric(s, locator, syndromes, degree)
	}
	previous := scratch[len(syndromes):]
	copy(previous, locator[:degree+1])
	for lane := 0; lane < Lanes; lane += u.width {
		length = max(length, asm.BerlekampMassey(u.isa, u.oddField, &u.constants[0], &s[0][lane],
			&locator[0][lane], &previous[0][lane], &syndromes[0][lane], fewest, len(syndromes), degree, limit))
	}
	return length
}

// Evaluator sets dst, which is not empty, to the low coefficients of
// locator·syndromes. locator[0] must be 1.
func (u *Unit) Evaluator(dst, locator, syndromes []Row) {
	need(min(len(locator), len(syndromes)), len(dst))
	if u.generic() {
		u.evaluatorGeneric(dst, locator, syndromes)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Evaluator(u.isa, u.oddField, &u.constants[0], &dst[0][lane], &locator[0][lane], &syndromes[0][lane], len(dst))
	}
}

// Polynomials holds what Forney's formula needs, as coefficients or as values. In
// characteristic 2 the derivative of the locator is its odd coefficients, taken at x².
type Polynomials struct{ Locator, Derivative, Evaluator []Row }

// Forney takes the polynomials' values at as many positions as there are maps. It
// sets dst[i·stride] to map i of evaluator/derivative where the locator is 0 and the
// derivative is not, and otherwise to 0. It adds to Roots and Changed, and sets Failed where Roots
// is not Errors + Erased, or Errors exceeds Allowed.
func (u *Unit) Forney(s *State, dst []Row, stride int, values Polynomials, maps *Table) {
	need(min(len(values.Locator), len(values.Derivative), len(values.Evaluator)), maps.count)
	need(len(dst), (maps.count-1)*stride+1)
	if u.generic() {
		u.forneyGeneric(s, dst, stride, values, maps)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Forney(u.isa, u.oddField, &u.constants[0], &s[0][lane], &dst[0][lane], stride, maps.count, maps.at(0),
			&values.Locator[0][lane], &values.Derivative[0][lane], &values.Evaluator[0][lane])
	}
}

// ForneyFFT is Forney at the points of a transform, from the coefficients, in the
// FFT's basis, for a locator of the given length. It pads each to a block with zeros.
// The field must not be Odd.
func (u *Unit) ForneyFFT(s *State, dst []Row, points *Points, t *Transform, p Polynomials, length int, spare *Spare) {
	blocks, constants, odd := len(points.offsets)/EvaluateBlock, EvaluateBlock+t.groups-2, (length+1)/2
	need(len(dst), points.rows)
	need(t.groups*EvaluateBlock, length+1)
	need(t.maps.count, blocks*(EvaluateBlock+2*constants))
	pad := func(rows []Row, count int) { clear(rows[count:max(count, EvaluateBlock):len(rows)]) }
	pad(p.Locator, length+1)
	pad(p.Derivative, odd)
	pad(p.Evaluator, length)
	if u.generic() {
		u.forneyFFTGeneric(s, dst, points, t, p, length)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.ForneyFFT(u.isa, &u.constants[0], &s[0][lane], &dst[0][lane], &points.offsets[0], blocks,
			t.maps.at(0), constants*t.maps.size, &p.Locator[0][lane], &p.Derivative[0][lane], &p.Evaluator[0][lane],
			length, odd, &spare[0][0])
	}
}

// Discard clears the lanes that are not zero in lanes, in count rows stride apart.
func (u *Unit) Discard(rows []Row, stride, count int, lanes *Row) {
	need(len(rows), (count-1)*stride+1)
	if u.generic() {
		discardGeneric(rows, stride, count, lanes)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Discard(u.isa, &rows[0][lane], stride, count, &lanes[lane])
	}
}
