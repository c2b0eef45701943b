package ambiguity

// Finding the explanations other than the nearest. Two explanations differ by a codeword, so together
// they blame more shards than there are checks. As many shards as there are checks explain anything, and
// leave nothing to check the result with, so those are offered last.

import "slices"

// alternatives returns the other explanations that blame no good shard, and whether they are all that there are.
// That decides whether hints can settle the doubt, and it is claimed in three cases only: the rule has named the
// one alternative; the search has found some with a check to spare, and tried them all; or see onlyGoodDataIsAtStake.
func (e *explainer) alternatives(d rowDoubt) (alternatives [][]int, complete bool) {
	s := e.stripe
	if d.alternative != nil {
		return slices.DeleteFunc([][]int{d.alternative}, s.anyGood), true
	}
	if d.reason.skipsSearch {
		return nil, false
	}
	parity := s.parityAmong(s.Present)
	trustedParity := without(parity, d.blamed)
	blamedParity := filter(parity, func(i int) bool { return has(d.blamed, i) })

	// Where the parity may have been wiped, it has no checks left to search with.
	if d.reason != BlankParity {
		likeliestFirst := slices.Concat(trustedParity, blamedParity, s.dataAmong(s.Present))
		found, complete := e.searchWithCheckToSpare(d, likeliestFirst)
		anyFitted := len(found) > 0
		found = slices.DeleteFunc(found, s.anyGood)
		goodShardsLeaveNearest := anyFitted && !s.anyGood(d.blamed)
		if len(found) > 0 || goodShardsLeaveNearest {
			s.sortByLeastData(found)
			return found, complete
		}
	}
	onlyParityIsBlamed := d.blamed[0] >= s.Data
	if onlyParityIsBlamed {
		return s.uncheckedAlternatives(d, trustedParity) // with the blamed too, they would be the nearest again
	}
	return s.uncheckedAlternatives(d, append(trustedParity, blamedParity...))
}

// searchWithCheckToSpare returns alternatives of fewer shards than there are checks, and whether it tried them all.
func (e *explainer) searchWithCheckToSpare(d rowDoubt, candidates []int) (found [][]int, complete bool) {
	s := search{stripe: e.stripe, nearest: d.blamed, budget: e.budget}
	s.run(d.blamed, d.errorBasis, candidates, e.stripe.checks()-1)
	e.budget = s.budget
	return s.found, !s.gaveUp()
}

func (s *Stripe) sortByLeastData(explanations [][]int) {
	slices.SortStableFunc(explanations, func(a, b []int) int { return len(s.dataAmong(a)) - len(s.dataAmong(b)) })
}

// uncheckedAlternatives returns explanations with as many shards as there are checks. There is no evidence
// for such, so they are only what disks do: lose the writes to the given parity, and blank some data.
func (s *Stripe) uncheckedAlternatives(d rowDoubt, parity []int) (alternatives [][]int, complete bool) {
	parity = without(parity, s.Good)
	if len(parity) > s.checks() {
		// Data is lost too, and so the truth may be beyond repair.
		return completions(parity[:s.checks()], nil, 0), false
	}
	mayBeBlanked := func(i int) bool { return s.isBlank(i, d.columns) && !s.isGood(i) && !has(d.blamed, i) }
	blankData := filter(s.dataAmong(s.Present), mayBeBlanked)
	return completions(parity, blankData, s.checks()-len(parity)), s.onlyGoodDataIsAtStake(d)
}

// onlyGoodDataIsAtStake reports whether blank parity speaks against data that is all known to be good. Then the
// parity must be wrong.
//
// No other hint is enough to choose among unchecked explanations, because their list leaves much out. The truth
// may blame other shards in each column, as when three copies have each lost a different part.
func (s *Stripe) onlyGoodDataIsAtStake(d rowDoubt) bool {
	blamedData := s.dataAmong(d.blamed)
	return d.reason == BlankParity && len(blamedData) > 0 && hasAll(s.Good, blamedData)
}

// completions returns the first MaxAlternatives ways to add so many more of some candidates to the chosen
// shards. Each is ascending.
func completions(chosen, candidates []int, more int) (all [][]int) {
	if more == 0 {
		return [][]int{slices.Sorted(slices.Values(chosen))}
	}
	// Those ways differ only in their last few choices, so the others need no recursion.
	if more > MaxAlternatives && more <= len(candidates) {
		fixed := more - MaxAlternatives
		return completions(slices.Concat(chosen, candidates[:fixed]), candidates[fixed:], MaxAlternatives)
	}
	for k := 0; k+more <= len(candidates) && len(all) < MaxAlternatives; k++ {
		longer := append(slices.Clip(chosen), candidates[k])
		all = append(all, completions(longer, candidates[k+1:], more-1)...)
	}
	return all[:min(len(all), MaxAlternatives)]
}
