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
	Roots   = asm.StateRoots   // from Chien: the locator's simple roots
	Failed  = asm.StateFailed  // from Chien: non-zero if the word is beyond repair
	Changed = asm.StateChanged // from Forney: the non-zero errors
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

// Chien takes the values of the locator and its derivative at every position.
// It clears the derivative except at roots, and sets Roots and Failed.
func (u *Unit) Chien(s *State, derivative, locator []Row) {
	need(len(locator), len(derivative))
	if u.generic() {
		chienGeneric(s, derivative, locator)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Chien(u.isa, &s[0][lane], &derivative[0][lane], &locator[0][lane], len(derivative))
	}
}

// Forney sets dst[i·stride] to map i of evaluator[i] / derivative[i], or to 0
// where the derivative is 0 or the lane Failed, and sets Changed. With a stride
// of 1, dst may be derivative.
func (u *Unit) Forney(s *State, dst []Row, stride int, evaluator, derivative []Row, maps *Table) {
	count := len(derivative)
	need(min(len(evaluator), maps.count), count)
	need(len(dst), (count-1)*stride+1)
	if u.generic() {
		u.forneyGeneric(s, dst, stride, evaluator, derivative, maps)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Forney(u.isa, u.oddField, &u.constants[0], &s[0][lane], &dst[0][lane], stride,
			&evaluator[0][lane], &derivative[0][lane], maps.at(0), count)
	}
}
