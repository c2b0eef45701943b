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
	Errors  = asm.StateErrors  // from BerlekampMassey: the register's length
	Roots   = asm.StateRoots   // input to Settle: the roots that are not listed
	Failed  = asm.StateFailed  // from Settle: non-zero if the word is beyond repair
	Changed = asm.StateChanged // from Settle: the non-zero errors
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

// Newton takes a step for each of locators: step k adds locators[k] times each of
// rows[k:] to the row after it.
func (u *Unit) Newton(rows, locators []Row) {
	need(len(rows), len(locators))
	if u.generic() || len(locators) == 0 {
		u.newtonGeneric(rows, locators)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Newton(u.isa, u.oddField, &u.constants[0], &rows[0][lane], len(rows),
			&locators[0][lane], len(locators))
	}
}

// BerlekampMassey sets locator to the shortest register that generates each lane's
// syndromes, after as many as it has Erased, and returns the greatest length. A lane that
// outgrows locator is left with too many Errors and a meaningless locator.
//
// No lane has more than most erasures, and only one whose syndromes are all zero
// has less than fewest. scratch needs len(locator) + len(syndromes) rows.
func (u *Unit) BerlekampMassey(s *State, locator, syndromes, scratch []Row, fewest, most int) (length int) {
	limit := len(locator) - 1
	need(len(syndromes), max(1, fewest))
	need(len(scratch), len(locator)+len(syndromes))
	locator[0] = Ones
	clear(locator[1:])

	// The steps start after the fewest erasures. While a lane with more of them is
	// waiting, its previous locator needs a row for the term x.
	degree := min(most-fewest, 1, limit)
	if u.generic() {
		return u.berlekampMasseyGeneric(s, locator, syndromes, degree)
	}
	// The previous locator is multiplied by x by moving its start down a row,
	// so it begins at the far end of scratch.
	previous := scratch[len(syndromes):]
	copy(previous, locator[:degree+1])
	for lane := 0; lane < Lanes; lane += u.width {
		greatest := asm.BerlekampMassey(u.isa, u.oddField, &u.constants[0], &s[0][lane],
			&locator[0][lane], &previous[0][lane], &syndromes[0][lane], fewest, len(syndromes), degree, limit)
		length = max(length, greatest)
	}
	return length
}

// Substitute turns the first rows that Newton leaves into the values at its locators. A
// locator that repeats an earlier one gets 0. There is at least one.
func (u *Unit) Substitute(rows, locators []Row) {
	need(len(rows), len(locators))
	if u.generic() {
		u.substituteGeneric(rows, locators)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Substitute(u.isa, u.oddField, &u.constants[0], &rows[0][lane], &locators[0][lane], len(locators))
	}
}

// Settle sets Failed where Errors exceeds Allowed, or is not Roots plus the values that
// are not zero where roots is not. It clears the values of those lanes, and counts the
// rest in Changed. There is at least one.
func (u *Unit) Settle(s *State, values, roots []Row) {
	need(len(roots), len(values))
	if u.generic() {
		settleGeneric(s, values, roots)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Settle(u.isa, &s[0][lane], &values[0][lane], &roots[0][lane], len(values))
	}
}

// TimesRows multiplies rows, of which there is at least one, by factors.
func (u *Unit) TimesRows(rows, factors []Row) {
	need(len(factors), len(rows))
	if u.generic() {
		u.timesRowsGeneric(rows, factors)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.TimesRows(u.isa, u.oddField, &u.constants[0], &rows[0][lane], &factors[0][lane], len(rows))
	}
}
