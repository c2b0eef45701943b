package burst

import (
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A chainer goes through the failed columns of a region in order, and gathers them into bursts.
//
// A chain is some failed columns, each near the last, with no foreign column among them. It
// becomes a burst with all the columns in between. The next chain extends that burst if it has
// the same shards, and nothing in the gap speaks against them.
type chainer struct {
	columns    *classifier // its suspects are the shards of the latest burst
	mostShards int         // that a burst may have

	bursts []stripe.Burst // ascending; they start and end with failed columns
	sets   []stripe.Set   // the different sets of shards among them, in the order of their first use

	seenIn    stripe.Columns // from where the suspects were named to the end of their latest chain
	triedUpTo int            // the columns before this have been through isDense
}

// explainFrom explains every failed column, given the first.
func (c *chainer) explainFrom(column int) *Refusal {
	size := c.columns.size()
	for column < size {
		if refusal := c.explain(column); refusal != nil {
			return refusal
		}
		column = c.columns.nextFailure(c.latest().Columns.End, size)
	}
	return nil
}

// latest returns the last burst, or a zero one.
func (c *chainer) latest() stripe.Burst {
	if len(c.bursts) == 0 {
		return stripe.Burst{}
	}
	return c.bursts[len(c.bursts)-1]
}

// explain takes the chain that starts with a failed column.
func (c *chainer) explain(column int) *Refusal {
	if !c.isStraggler(column) {
		if refusal := c.nameSuspects(column); refusal != nil {
			return refusal
		}
	}
	if !slices.Contains(c.sets, c.columns.suspects) {
		c.sets = append(c.sets, c.columns.suspects)
	}
	chain := interval.Of(column, c.chainEnd(column))
	c.seenIn = c.seenIn.Hull(chain)
	return c.record(chain)
}

// isStraggler reports whether a failed column can be put down to the suspects with no new
// evidence: they explain it, and have been seen over a longer stretch than lies in between.
func (c *chainer) isStraggler(column int) bool {
	return column-c.seenIn.End < c.seenIn.Len() && !c.columns.class(column).foreign
}

// nameSuspects makes the shards of the burst that starts with a failed column the suspects.
func (c *chainer) nameSuspects(column int) *Refusal {
	named, ok := nameShards(c.columns, column, c.mostShards)
	if !ok {
		return &Refusal{Column: column, Cause: TooManyShards}
	}
	c.columns.suspect(named.shards)
	c.seenIn = named.evidence
	if c.columns.class(column).foreign {
		return &Refusal{Column: column, Cause: TooManyShards}
	}
	return nil
}

// record adds a chain of the suspects to the latest burst, or makes it a new one.
func (c *chainer) record(chain stripe.Columns) *Refusal {
	previous := c.latest()
	gap := interval.Of(previous.Columns.End, chain.Start)
	if previous.Shards == c.columns.suspects {
		if c.isUncontested(gap) {
			c.bursts[len(c.bursts)-1].Columns.End = chain.End
			return nil
		}
		if c.isInterruption(gap) {
			return &Refusal{Column: chain.Start, Cause: Undecided}
		}
	}
	if c.competesWith(previous, chain.Start) {
		return &Refusal{Column: chain.Start, Cause: Undecided}
	}
	if len(c.bursts) == maxBursts || len(c.sets) > maxSets {
		return &Refusal{Column: chain.Start, Cause: TooManyBursts}
	}
	c.bursts = append(c.bursts, stripe.Burst{Columns: chain, Shards: c.columns.suspects})
	return nil
}

// isUncontested reports whether the suspects explain some columns just as each explains itself.
func (c *chainer) isUncontested(gap stripe.Columns) bool {
	for x := gap.Start; x < gap.End; x++ {
		class := c.columns.class(x)
		if class.foreign || class.contested {
			return false
		}
	}
	return true
}

// isInterruption reports whether the gap between two chains of the suspects is short, and all
// dirty. If the suspects do not explain a column there, it more likely has their errors and
// another shard's than a repair of its own.
func (c *chainer) isInterruption(gap stripe.Columns) bool {
	if gap.Len() > near {
		return false
	}
	for x := gap.Start; x < gap.End; x++ {
		if !c.columns.class(x).dirty {
			return false
		}
	}
	return true
}

// competesWith reports whether the previous burst ends in a column that the suspects, whose chain
// starts at first, would repair differently. Then it is not clear where one burst gives way to
// the other.
func (c *chainer) competesWith(previous stripe.Burst, first int) bool {
	region := &c.columns.region
	suspects := c.columns.suspects
	if previous.Shards.Union(suspects).Len() <= region.Checks() {
		return false // two repairs would differ by a codeword, and none is zero in so many shards
	}
	// Both repair a column alike if its errors are in the shards that they have in common.
	common := spanOfShards(region, previous.Shards.Intersect(suspects))
	for x := first - 1; x >= max(previous.Columns.Start, first-near); x-- {
		class := c.columns.class(x)
		if class.foreign {
			break
		}
		inPrevious := x < previous.Columns.End
		if inPrevious && class.dirty && !common.contains(c.columns.syndromes(x)) {
			return true
		}
	}
	return false
}

// chainEnd returns the end of the chain that starts with a failed column.
func (c *chainer) chainEnd(first int) int {
	last := first
	for x := first + 1; x < c.columns.size() && x-last <= near; x++ {
		class := c.columns.class(x)
		if class.foreign {
			break
		}
		if !class.failed {
			continue
		}
		if x%vec.Lanes == 0 && c.isSolid(x) {
			x = c.leap(x)
		}
		last = x
	}
	return last + 1
}

// leap is the short cut through long garbage. From a solid tile it goes on a sector at a time, for
// as long as the sector is dense and ends at another solid tile. It returns the last failed column
// of the tile where it stops.
//
// The columns in between need no decoding: any that did not fail would be claimed for the burst
// anyway, with dirty neighbours and no foreign one.
func (c *chainer) leap(at int) int {
	lastWholeTile := stripe.TileStart(c.columns.size()) - vec.Lanes
	for at < lastWholeTile {
		next := min(at+stripe.Sector, lastWholeTile)
		if !c.isDense(at, next) || !c.isSolid(next) {
			break
		}
		at = next
	}
	return at + bits.Len64(c.columns.tile(at).failed) - 1
}

// isSolid reports whether nothing in a column's tile can break a chain: no column is foreign, and
// too few do not fail to make a gap.
func (c *chainer) isSolid(column int) bool {
	tile := c.columns.tile(column)
	return tile.foreign == 0 && vec.Count(tile.failed) > vec.Lanes-near
}

// isDense reports whether some whole tiles are dirty in every column, and the suspects explain
// them all. It tries no column twice, or else each tile of a sector that is not dense would cost
// a sector's work.
func (c *chainer) isDense(from, to int) bool {
	if from < c.triedUpTo {
		return false
	}
	c.triedUpTo = to
	return c.columns.worker.WrongThroughout(c.columns.suspects, from, to)
}
