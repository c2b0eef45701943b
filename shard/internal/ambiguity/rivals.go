package ambiguity

// Explaining a doubt. Two explanations differ by a codeword, so together they blame more shards than
// there are checks. As many shards as there are checks explain anything, and leave nothing to check
// the result with, so those are offered last.

import (
	"iter"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
)

// A Dispute is some neighbouring rows whose damage has more than one explanation.
type Dispute struct {
	Extent
	Reason  Reason
	Nearest []int // the shards that the nearest codewords blame

	// Each explanation lists wrong shards, of which none is known to be good. Nearest is the first, if it is one.
	Explanations [][]int
	Likeliest    int  // which of them; −1 for none
	Exhaustive   bool // no other fits as well
}

// InDoubt reports whether there may be a dispute. It is false for almost every stripe.
func (f Findings) InDoubt() bool { return f.doubts != nil }

// Disputes yields them in order, as if the stripe's first column were at origin. It can be used once.
func (f Findings) Disputes(s Stripe, origin int) iter.Seq[Dispute] {
	return func(yield func(Dispute) bool) {
		size := s.Columns.Len()
		doubts := f.standing(size / s.Field.bytes)
		budget := searchProducts + size/searchBytes*len(s.Present)
		othersFit := s.usedBeside(doubts)
		for len(doubts) > 0 {
			d := doubts[0]
			var errors span
			errors.reset(s.Field, len(d.nearest))
			for _, column := range d.errors {
				errors.addSymbols(column)
			}
			for doubts = doubts[1:]; len(doubts) > 0 && d.continuesWith(doubts[0], &errors); doubts = doubts[1:] {
				d.End = doubts[0].End
			}
			search := search{Stripe: &s, nearest: d.nearest, budget: budget}
			dispute := search.explain(d)
			dispute.Likeliest = s.likeliest(d, dispute.Explanations, othersFit, f.specks > 0)
			dispute.Extent = interval.Of(origin+d.Start, origin+d.End)
			if !yield(dispute) {
				return
			}
			budget = search.budget
		}
	}
}

// continuesWith reports whether the next doubt has the same explanations.
func (d *doubt) continuesWith(next doubt, errors *span) bool {
	if next.Start/Sector > (d.End-1)/Sector+1 || !slices.Equal(next.nearest, d.nearest) || !slices.Equal(next.rival, d.rival) {
		return false
	}
	return !slices.ContainsFunc(next.errors, func(column []uint16) bool { return !errors.addSymbols(column) })
}

func (s *search) explain(d doubt) Dispute {
	result := Dispute{Extent: d.Extent, Reason: d.reason, Nearest: d.nearest}
	if !slices.ContainsFunc(d.nearest, s.isGood) {
		result.Explanations = [][]int{d.nearest}
	}
	if len(s.Good) >= s.Data {
		// The good shards are enough to give all the others.
		if result.Explanations == nil {
			result.Explanations = [][]int{filter(s.Present, func(i int) bool { return !s.isGood(i) })}
		}
		result.Exhaustive = true
		return result
	}
	rivals, complete := s.rivals(d)
	result.Explanations = append(result.Explanations, rivals...)
	result.Exhaustive = complete && !d.mayBeSettings()
	return result
}

// mayBeSettings reports whether the wrong matrix, counts or order leave such a doubt. Then no shard is wrong.
func (d *doubt) mayBeSettings() bool {
	return d.reason == Combination || d.reason == DependentData || d.reason == ForeignParity || d.reason == Exchanged && d.rival == nil
}

// likeliest chooses among explanations, given whether the stripe has rows in use that are not in doubt, and specks.
func (s *Stripe) likeliest(d doubt, explanations [][]int, othersFit, specks bool) int {
	hasRival := len(explanations) > 1 && slices.Equal(explanations[0], d.nearest)
	// As many shards as there are checks would explain anything.
	rivalFits := hasRival && len(explanations[1]) < s.checks()
	switch {
	case d.mayBeSettings() && !othersFit, d.reason == Combination && !rivalFits, d.reason == ForeignParity:
		return -1
	case !hasRival, d.mayBeSettings() && !rivalFits:
		return 0
	case d.reason == BlankParity && othersFit, d.chance && specks:
		return 0 // one more plain fault, rather than all the parity or a rebuild
	}
	return 1 // the rule has found a mark that rot does not leave
}

// usedBeside reports whether the parity is in use in some row that has none of the doubts.
func (s *Stripe) usedBeside(doubts []doubt) bool {
	_, parity := s.split(s.Present)
	for at := s.Columns.Start; at < s.Columns.End; at += Sector - at%Sector {
		row := interval.Of(at, at+min(Sector-at%Sector, s.Columns.End-at))
		if len(doubts) > 0 && doubts[0].Start < row.End {
			// Around blank parity, the rest of the row counts too.
			d := doubts[0]
			doubts = doubts[1:]
			if d.reason != BlankParity {
				continue
			}
			parity = filter(parity, func(i int) bool { return !has(d.nearest, i) })
		}
		if slices.ContainsFunc(parity, func(i int) bool { return !s.blank(i, row) }) {
			return true
		}
	}
	return false
}

// rivals returns the other explanations that blame no good shard, those with less data first, and
// whether they are all that there are.
func (s *search) rivals(d doubt) (rivals [][]int, complete bool) {
	blamesGood := func(shards []int) bool { return slices.ContainsFunc(shards, s.isGood) }
	if d.rival != nil {
		return slices.DeleteFunc([][]int{d.rival}, blamesGood), true
	}
	if d.reason == ForeignParity || d.reason == Exchanged {
		return nil, false
	}
	data, parity := s.split(s.Present)
	trustedParity := filter(parity, func(i int) bool { return !has(d.nearest, i) })
	blamedParity := filter(parity, func(i int) bool { return has(d.nearest, i) })
	if d.reason != BlankParity {
		s.run(d.nearest, d.errors, slices.Concat(trustedParity, blamedParity, data), s.checks()-1)
		fitted := len(s.found) > 0
		complete = !s.cut()
		rivals = slices.DeleteFunc(s.found, blamesGood)
		if len(rivals) > 0 || fitted && !blamesGood(d.nearest) {
			slices.SortStableFunc(rivals, func(a, b []int) int { return s.countData(a) - s.countData(b) })
			return rivals, complete
		}
	}
	if d.nearest[0] >= s.Data {
		return s.uncheckedRivals(d, trustedParity) // with the blamed too, they would be the nearest again
	}
	return s.uncheckedRivals(d, append(trustedParity, blamedParity...))
}

// uncheckedRivals returns explanations with as many shards as there are checks. There is no evidence for
// such, so they are only what disks do: lose the writes to some parity, and blank some data.
func (s *Stripe) uncheckedRivals(d doubt, parity []int) (rivals [][]int, complete bool) {
	parity = filter(parity, func(i int) bool { return !s.isGood(i) })
	if len(parity) > s.checks() {
		// Data is lost too, and so the truth may be beyond repair.
		return completions(parity[:s.checks()], nil, 0), false
	}
	data, _ := s.split(s.Present)
	blankData := filter(data, func(i int) bool { return s.blank(i, d.Extent) && !s.isGood(i) && !has(d.nearest, i) })
	return completions(parity, blankData, s.checks()-len(parity)), d.reason == BlankParity
}

func (s *Stripe) countData(shards []int) int {
	data, _ := s.split(shards)
	return len(data)
}

// completions returns the first MostRivals ways to add so many more shards to a story.
func completions(story, from []int, more int) (all [][]int) {
	if more == 0 {
		return [][]int{slices.Sorted(slices.Values(story))}
	}
	// Among very many shards, the first will do for all but the last few choices.
	if extra := more - MostRivals; extra > 0 && more <= len(from) {
		return completions(slices.Concat(story, from[:extra]), from[extra:], MostRivals)
	}
	for k := 0; k+more <= len(from) && len(all) < MostRivals; k++ {
		all = append(all, completions(append(slices.Clip(story), from[k]), from[k+1:], more-1)...)
	}
	return all[:min(len(all), MostRivals)]
}
