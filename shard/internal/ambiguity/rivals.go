package ambiguity

// Explaining a doubt. Two explanations differ by a codeword, so together they blame more shards than
// there are checks. As many shards as there are checks explain anything, and leave nothing to check
// the result with, so those are offered last.

import (
	"iter"
	"slices"
)

// A Dispute is some neighbouring rows whose damage has more than one explanation.
type Dispute struct {
	Extent
	Reason  Reason
	Nearest []int // the shards that the nearest codewords blame

	// Each explanation lists wrong shards, of which none is known to be good. Nearest is the first, if it is one.
	Explanations [][]int
	Likeliest    int  // which of them; −1 for none, but the wrong settings
	Exhaustive   bool // no other fits as well
}

// InDoubt reports whether there may be a dispute. It is false for almost every stripe.
func (f Findings) InDoubt() bool { return f.doubts != nil }

// Disputes yields them in order, as if the stripe's first column were at origin. It can be used once.
func (f Findings) Disputes(s Stripe, origin int) iter.Seq[Dispute] {
	return func(yield func(Dispute) bool) {
		size := s.Columns.length()
		doubts := f.standing(size / s.Field.bytes)
		budget := searchProducts + size/searchBytes*len(s.Present)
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
			dispute.Extent = Extent{origin + d.Start, origin + d.End}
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
	nearestStands := !slices.ContainsFunc(d.nearest, s.isGood)
	if nearestStands {
		result.Explanations = [][]int{d.nearest}
	}
	rivals, complete := s.rivals(d)
	result.Explanations = append(result.Explanations, rivals...)

	// The settings may be wrong, and then no shard is.
	misplaced := d.reason == Combination || d.reason == DependentData || d.reason == ForeignParity
	result.Exhaustive = complete && !misplaced

	// Every rule but one has found a mark that rot does not leave. Blank parity is only the lack
	// of a witness, and one bad shard is likelier than all the parity, if that is in use at all.
	switch {
	case misplaced:
		result.Likeliest = -1
	case nearestStands && len(rivals) > 0 && (d.reason != BlankParity || s.parityIsUnused(d.nearest)):
		result.Likeliest = 1
	}
	return result
}

// parityIsUnused reports whether all the parity, but for some shards, is blank from end to end.
func (s *Stripe) parityIsUnused(but []int) bool {
	_, parity := s.split(s.Present)
	return !slices.ContainsFunc(parity, func(i int) bool {
		return !has(but, i) && !s.blank(i, s.Columns)
	})
}

// rivals returns the other explanations that blame no good shard, those with less data first, and
// whether they are all that there are.
func (s *search) rivals(d doubt) (rivals [][]int, complete bool) {
	blamesGood := func(shards []int) bool { return slices.ContainsFunc(shards, s.isGood) }
	if d.rival != nil {
		return slices.DeleteFunc([][]int{d.rival}, blamesGood), true
	}
	if d.reason == ForeignParity {
		return nil, false
	}
	isBlank := func(i int) bool { return s.blank(i, d.Extent) }
	data, parity := s.split(s.Present)
	trustedParity := filter(parity, func(i int) bool { return !has(d.nearest, i) })
	blamedParity := filter(parity, func(i int) bool { return has(d.nearest, i) })

	if d.reason != BlankParity {
		s.run(d.nearest, d.errors, slices.Concat(trustedParity, blamedParity, data), s.checks()-1)
		rivals = s.found
		fitted := len(rivals) > 0
		rivals = slices.DeleteFunc(rivals, blamesGood)
		if fitted && (len(rivals) > 0 || !blamesGood(d.nearest)) {
			slices.SortStableFunc(rivals, func(a, b []int) int { return s.countData(a) - s.countData(b) })
			return rivals, !s.cut()
		}
	}

	// Without a check there is no evidence, so these are only what disks do: they lose parity that
	// was to be written, and they blank sectors.
	if d.nearest[0] >= s.Data {
		blamedParity = nil
	}
	notGood := func(i int) bool { return !s.isGood(i) }
	story := filter(slices.Concat(trustedParity, blamedParity), notGood)
	story = story[:min(len(story), s.checks())]
	blankData := filter(data, func(i int) bool { return isBlank(i) && notGood(i) && !has(d.nearest, i) })
	rivals = completions(story, blankData, s.checks()-len(story))
	return rivals, d.reason == BlankParity || len(filter(s.Present, notGood)) <= s.checks()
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
	for k := 0; k+more <= len(from) && len(all) < MostRivals; k++ {
		all = append(all, completions(append(slices.Clip(story), from[k]), from[k+1:], more-1)...)
	}
	return all[:min(len(all), MostRivals)]
}
