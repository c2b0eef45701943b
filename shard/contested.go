package shard

// Columns with two explanations.
//
// Most columns of a burst fail on their own, but some lie within half the distance
// of a wrong codeword: about one in a thousand of garbage, and many more where sparse
// data has been zeroed or is stale. And a few columns of unrelated damage happen to
// fit a burst's shards. Only the damage around such a column can tell which it is, so
// every one in the stripe is weighed, and any doubt refuses the stripe.

import (
	"cmp"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

type verdict int

const (
	claimed  verdict = iota // the bad shards are wrong all around it, and no others
	disowned                // other shards are
	isolated                // there is too little around it to tell
	doubtful
)

// weigh judges the contested columns from from to to−1 by their neighbours.
func (b *burstFinder) weigh(from, to int) verdict {
	var before, after, failures, rivals, flanks int
	adjoins := false
	for _, side := range [...]Extent{{max(0, from-near), from}, {to, to + min(near, b.size-to)}} {
		for x := side.Start; x < side.End; x++ {
			s, next := b.look(x), x == from-1 || x == to
			if s.foreign {
				if rivals++; next {
					flanks++
				}
			}
			if !s.dirty || s.foreign || s.contested {
				continue
			}
			if adjoins = adjoins || next; x < from {
				before++
			} else {
				after++
			}
			if s.failed {
				failures++
			}
		}
	}
	switch own := before + after; {
	case rivals == 0 && (adjoins || before > 0 && after > 0):
		return claimed
	case failures == 0 && rivals >= 2*(1+own+to-from), flanks == 2 && rivals >= near/2*(to-from):
		return disowned
	case own == 0:
		return isolated
	}
	return doubtful
}

// settle gives the bad shards the contested columns between bursts that are theirs,
// or returns an error.
func (b *burstFinder) settle() error {
	var claims []burst
	var lone, firstLone, precedents int
	x := 0
	for k := 0; k <= len(b.bursts); k++ {
		next := Extent{b.size, b.size}
		if k < len(b.bursts) {
			next = b.bursts[k].Extent
		}
		for x = b.nextDirty(x, next.Start); x < next.Start; x = b.nextDirty(x, next.Start) {
			start := x
			for x < next.Start && b.look(x).contested {
				x++
			}
			if x == start {
				if b.isPrecedent(x) {
					precedents++
				}
				x++
				continue
			}
			switch b.weigh(start, x) {
			case claimed:
				if claims = append(claims, burst{Extent: Extent{start, x}, shards: b.bad}); len(b.bursts)+len(claims) > maxBursts {
					return b.tooManyBursts(start)
				}
			case isolated:
				if lone == 0 {
					firstLone = start
				}
				lone += x - start
			case doubtful:
				return b.inDoubt(start)
			}
		}
		x = next.End
	}
	if precedents < 2*lone {
		return b.inDoubt(firstLone)
	}
	b.bursts = append(b.bursts, claims...)
	slices.SortFunc(b.bursts, func(p, q burst) int { return cmp.Compare(p.Start, q.Start) })
	return nil
}

// isPrecedent reports whether a column shows that the stripe has scattered damage of
// its own, in several shards at once. Only then can that explain an isolated column.
func (b *burstFinder) isPrecedent(column int) bool {
	return b.look(column).foreign && b.multiple>>(column%vec.Lanes)&1 != 0 && vec.Count(b.tile.Dirty) <= vec.Lanes/4
}

func (b *burstFinder) inDoubt(column int) error {
	return b.refusal(column, "the damage could be part of a burst or not, and the repair depends on which")
}
