package ambiguity

// Turning the doubts that stand into what the caller is told.

import (
	"iter"
	"slices"
)

// A Doubt is some neighbouring sector rows whose damage has more than one explanation.
type Doubt struct {
	Columns columnRange
	Reason  *Reason
	Nearest []int // the shards that the nearest codewords blame

	// Each explanation lists wrong shards, of which none is known to be good. Nearest is the first, if it is one.
	Explanations [][]int
	Likeliest    int // which of them; −1 for none

	// Exhaustive says that if there is just one explanation, the good shards have ruled out all others, and it may be written.
	Exhaustive bool
}

// The values of Likeliest.
const (
	noneLikeliest = -1 // the bytes look healthy, but misplaced or read with the wrong settings
	firstOffered  = 0  // the nearest codeword, unless that would change a good shard
	secondOffered = 1  // the best alternative
)

// Doubts yields the doubts that stand, in order, as if the stripe's first column were at origin. It
// searches for the explanations of each only when that is asked for. It can be used once.
func (f Findings) Doubts(s Stripe, origin int) iter.Seq[Doubt] {
	return func(yield func(Doubt) bool) {
		doubts := f.standing(s.Field.symbolsIn(s.Columns))
		e := explainer{
			stripe:       &s,
			budget:       searchProducts + s.Columns.Len()/searchBytes*len(s.Present),
			settingsHold: s.parityInUseBeside(doubts),
			hasRot:       f.isolatedErrors > 0,
		}
		for len(doubts) > 0 {
			joined, count := joinAlike(s.Field, doubts)
			doubts = doubts[count:]
			result := e.explain(joined)
			result.Columns = result.Columns.Shift(origin)
			if !yield(result) {
				return
			}
		}
	}
}

// joinAlike widens the first doubt over those in the next rows that have the same explanations. It
// returns that, and how many doubts it stands for.
func joinAlike(field *Field, doubts []rowDoubt) (joined rowDoubt, count int) {
	joined = doubts[0]
	var errors span
	errors.reset(field, len(joined.blamed))
	for _, column := range joined.errorBasis {
		errors.addSymbols(column)
	}
	for count = 1; count < len(doubts) && joined.isContinuedBy(&doubts[count], &errors); count++ {
		joined.columns.End = doubts[count].columns.End
	}
	return joined, count
}

// isContinuedBy reports whether the next doubt is in the next row, and blames the same shards for errors
// that lie in the span of d's. Whatever explains some columns explains their combinations too.
func (d *rowDoubt) isContinuedBy(next *rowDoubt, errors *span) bool {
	lastRow := (d.columns.End - 1) / Sector
	sameShards := slices.Equal(next.blamed, d.blamed) && slices.Equal(next.alternative, d.alternative)
	if next.row() > lastRow+1 || !sameShards {
		return false
	}
	return !slices.ContainsFunc(next.errorBasis, func(column []uint16) bool { return !errors.containsSymbols(column) })
}

// parityInUseBeside reports whether the parity is in use in some row that has none of the doubts. Those
// are in order, and at most one to a row.
func (s *Stripe) parityInUseBeside(doubts []rowDoubt) bool {
	parity := s.parityAmong(s.Present)
	for k := range s.Columns.Parts(Sector) {
		row := s.Columns.Part(Sector, k)
		if len(doubts) > 0 && doubts[0].columns.Start < row.End {
			d := doubts[0]
			doubts = doubts[1:]
			if d.reason != BlankParity {
				continue
			}
			// Around blank parity, the rest of the row counts too. What it blames does not, here or later.
			parity = without(parity, d.blamed)
		}
		if s.anyInUse(parity, row) {
			return true
		}
	}
	return false
}

// An explainer explains the doubts of one stripe, in turn.
type explainer struct {
	stripe *Stripe
	budget int // of products, for all the searches that are still to come

	settingsHold bool // some row is in use and not in doubt, which speaks for the matrix, counts and order
	hasRot       bool // the stripe has isolated errors
}

func (e *explainer) explain(d rowDoubt) Doubt {
	explanations, exhaustive := e.explanations(d)
	return Doubt{
		Columns:      d.columns,
		Reason:       d.reason,
		Nearest:      d.blamed,
		Explanations: explanations,
		Likeliest:    e.likeliest(d, explanations),
		Exhaustive:   exhaustive,
	}
}

func (e *explainer) explanations(d rowDoubt) (explanations [][]int, exhaustive bool) {
	s := e.stripe
	if !s.anyGood(d.blamed) {
		explanations = [][]int{d.blamed}
	}
	if len(s.Good) >= s.Data {
		// The good shards are enough to give all the others.
		if explanations == nil {
			explanations = [][]int{without(s.Present, s.Good)}
		}
		return explanations, true
	}
	alternatives, complete := e.alternatives(d)
	return append(explanations, alternatives...), complete && !d.mayBeSettings()
}

// likeliest returns the index of the explanation that the evidence favours. It is advice for people: no
// repair depends on it.
func (e *explainer) likeliest(d rowDoubt, explanations [][]int) int {
	hasAlternative := len(explanations) > 1 && slices.Equal(explanations[0], d.blamed)
	// As many shards as there are checks would explain anything.
	alternativeFits := hasAlternative && len(explanations[1]) < e.stripe.checks()
	switch {
	case d.mayBeSettings() && !e.settingsHold:
		return noneLikeliest
	case d.reason.rulesOutRot && !alternativeFits:
		return noneLikeliest
	case !hasAlternative:
		return firstOffered
	case d.mayBeSettings() && !alternativeFits:
		return firstOffered
	case d.reason == BlankParity && e.settingsHold:
		return firstOffered // one plain fault, rather than the loss of all the parity in just these rows
	case d.settledBy.frequentRot && e.hasRot:
		return firstOffered // more of the same rot, rather than a rebuild
	}
	return secondOffered // the rule has found a mark that rot does not leave
}
