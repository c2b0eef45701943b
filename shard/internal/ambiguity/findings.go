package ambiguity

import (
	"cmp"
	"slices"
)

// A Reason is why the nearest codeword is in doubt.
type Reason int

// There is one for each rule.
const (
	Proportional Reason = iota
	Combination
	DependentData
	ForeignParity
	Exchanged
	BlankParity
	OtherBlanks
	AmidDamage
	BlamesGood
)

func (r Reason) String() string {
	return [...]string{
		Proportional:  "the errors are multiples of each other, as after a half-written update or a rebuild from a rotten shard",
		Combination:   "what would be overwritten is a combination of the other shards, as healthy bytes are in the wrong place, with the wrong counts, or under a matrix that is not known here",
		DependentData: "the repaired data would be a combination of itself, as when parity is taken for data",
		ForeignParity: "parity that is wrong wherever there is data may be right under a matrix that is not known here",
		Exchanged:     "two shards fit in each other's places",
		BlankParity:   "only blank parity speaks against what would be overwritten",
		OtherBlanks:   "shards that are all zeros or all ones may be the damaged ones",
		AmidDamage:    "the errors are found on the word of a shard that is damaged all around them",
		BlamesGood:    "the nearest codeword would change a shard that is known to be good",
	}[r]
}

// Findings are what a Weigher has found in some rows.
type Findings struct {
	doubts  []doubt
	runs    []run // those that are proved, and reach the edge of a row
	blanked []int // the shards of which some row shows that they were, ascending
	specks  int   // errors that are alone in their column, of shards that have few in their sector
}

// A doubt is about some columns of one row.
type doubt struct {
	Extent
	reason  Reason
	nearest []int      // the shards that are blamed in the row
	errors  [][]uint16 // a basis of their errors' columns; nil if they are too many
	rival   []int      // another explanation, if the rule found one

	// The rest of the stripe settles the doubt if
	runs    []run // there are runs, and it proves them all;
	blanked []int // there are shards, and it shows that all were blanked;
	chance  bool  // or this is set, and it is full of specks.
}

// A run is unbroken damage to one shard. It is one fault, so what proves any of it proves all: garbage
// that reaches a row in use is garbage in the empty rows too.
type run struct {
	Extent
	shard         int
	blank, proved bool
}

func (r run) adjoins(next run) bool {
	return r.shard == next.shard && r.blank == next.blank && next.Start-r.End <= runGap
}

// Merge adds the findings in other rows of the stripe.
func (f *Findings) Merge(other Findings) {
	if f.doubts == nil && f.runs == nil {
		f.doubts, f.runs = other.doubts, other.runs
	} else {
		f.doubts, f.runs = append(f.doubts, other.doubts...), append(f.runs, other.runs...)
	}
	f.noteBlanked(other.blanked)
	f.specks += other.specks
}

func (f *Findings) noteBlanked(shards []int) {
	for _, i := range shards {
		if k, known := slices.BinarySearch(f.blanked, i); !known {
			f.blanked = slices.Insert(f.blanked, k, i)
		}
	}
}

// standing returns the first doubt of each row that the rest of the stripe does not settle, in order.
func (f *Findings) standing(symbols int) []doubt {
	noisy := float64(f.specks)*float64(f.specks)/2 > float64(symbols)/noisyStripes
	whole := f.wholeRuns()
	unproved := func(r run) bool {
		k, starts := slices.BinarySearchFunc(whole, r, compareRuns)
		if !starts {
			k--
		}
		return !whole[k].proved
	}
	doubts := slices.DeleteFunc(f.doubts, func(d doubt) bool {
		proved := d.runs != nil && !slices.ContainsFunc(d.runs, unproved)
		blanked := d.blanked != nil && covers(f.blanked, d.blanked)
		return proved || blanked || d.chance && noisy
	})
	slices.SortStableFunc(doubts, func(a, b doubt) int { return a.Start/Sector - b.Start/Sector })
	return slices.CompactFunc(doubts, func(a, b doubt) bool { return a.Start/Sector == b.Start/Sector })
}

// wholeRuns joins the parts that the rows have seen.
func (f *Findings) wholeRuns() (whole []run) {
	parts := f.runs
	for _, d := range f.doubts {
		parts = append(parts, d.runs...)
	}
	slices.SortFunc(parts, compareRuns)
	for _, r := range parts {
		if last := len(whole) - 1; last >= 0 && whole[last].adjoins(r) {
			whole[last].End = max(whole[last].End, r.End)
			whole[last].proved = whole[last].proved || r.proved
		} else {
			whole = append(whole, r)
		}
	}
	return whole
}

func compareRuns(a, b run) int { return cmp.Or(a.shard-b.shard, a.Start-b.Start) }
