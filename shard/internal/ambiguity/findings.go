package ambiguity

import "slices"

// Findings are what Weighers have found in some sector rows: doubts, and the evidence that may settle
// them. That evidence can come from any row, so nothing is settled until all have been merged. The
// zero value is empty.
type Findings struct {
	doubts []rowDoubt // those of one row are in the order of the rules

	// There is one kind of evidence for each field of a settlement.
	proved         []run
	blanked        []int // the shards of which some row shows that they were, ascending
	isolatedErrors int   // see sectorRow.countIsolatedErrors; in noise, every dirty column counts
}

// Merge adds the findings in other rows of the stripe, and may take over their memory.
func (f *Findings) Merge(other Findings) {
	if f.doubts == nil && f.proved == nil {
		f.doubts = other.doubts
		f.proved = other.proved
	} else {
		f.doubts = append(f.doubts, other.doubts...)
		f.proved = append(f.proved, other.proved...)
	}
	for _, shard := range other.blanked {
		f.blanked = with(f.blanked, shard)
	}
	f.isolatedErrors += other.isolatedErrors
}

// InDoubt reports whether any doubt was raised, though it may yet be settled. It is false for almost every stripe.
func (f Findings) InDoubt() bool { return f.doubts != nil }

// standing returns the first doubt of each row that the rest of the stripe does not settle, in order. A
// shard has so many symbols. It overwrites f's lists.
func (f *Findings) standing(symbols int) []rowDoubt {
	parts := f.proved
	for _, d := range f.doubts {
		parts = append(parts, d.settledBy.provedRuns...)
	}
	all := evidence{
		runs:        joinRuns(parts),
		blanked:     f.blanked,
		frequentRot: mayCoincide(f.isolatedErrors, symbols),
	}
	doubts := slices.DeleteFunc(f.doubts, func(d rowDoubt) bool { return all.meets(d.settledBy) })
	slices.SortStableFunc(doubts, func(a, b rowDoubt) int { return a.row() - b.row() })
	return slices.CompactFunc(doubts, func(a, b rowDoubt) bool { return a.row() == b.row() })
}

// mayCoincide reports whether it is likely enough that two of so many errors, scattered over so many
// columns, fall in one. The expected number of such pairs is errors²/2 over the columns.
func mayCoincide(errors, columns int) bool {
	pairs := float64(errors) * float64(errors) / 2
	return pairs > float64(columns)/coincidenceOdds
}

// evidence is what a whole stripe shows.
type evidence struct {
	runs        []run // whole, proved or not, and with every part that a settlement names
	blanked     []int // ascending
	frequentRot bool
}

func (e *evidence) meets(s settlement) bool {
	proved := s.provedRuns != nil && e.provesAll(s.provedRuns)
	blanked := s.blankedShards != nil && hasAll(e.blanked, s.blankedShards)
	coincidence := s.frequentRot && e.frequentRot
	return proved || blanked || coincidence
}

func (e *evidence) provesAll(parts []run) bool {
	return !slices.ContainsFunc(parts, func(part run) bool { return !wholeRunOf(e.runs, part).proved })
}
