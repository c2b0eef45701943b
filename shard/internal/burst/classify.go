package burst

import (
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A class says how one column stands to the suspects: the shards of the burst in hand.
type class struct {
	dirty     bool // it is not a codeword; each of the others implies this
	failed    bool // it cannot be repaired on its own
	foreign   bool // errors in the suspects cannot explain it
	contested bool // they can, but on its own it would be repaired in some other shard
}

// tileClasses are the classes of a tile's 64 columns, a bit for each.
type tileClasses struct {
	dirty, failed, foreign, contested uint64

	multiple uint64 // the columns that on their own are repaired in more than one shard
}

// A classifier tells the class of any column of a region. It decodes a tile at a time and
// remembers only the last, so it is quick for columns that are asked about in order.
type classifier struct {
	region   stripe.Region
	worker   *stripe.Worker
	suspects stripe.Set

	tileAt  int // the first column of the tile that the worker has just solved, or noTile
	classes tileClasses
	buffer  [stripe.MaxShards]byte // for syndromes
}

const noTile = -1

// newClassifier returns a classifier with no suspects, to be released.
func newClassifier(region stripe.Region) *classifier {
	return &classifier{region: region, worker: region.NewWorker(), tileAt: noTile}
}

func (c *classifier) release() { c.worker.Release() }

// size returns the number of columns.
func (c *classifier) size() int { return c.region.Size() }

// suspect replaces the suspects.
func (c *classifier) suspect(shards stripe.Set) {
	c.suspects = shards
	c.tileAt = noTile
}

func (c *classifier) class(column int) class {
	tile := c.tile(column)
	bit := laneBit(column)
	return class{
		dirty:     tile.dirty&bit != 0,
		failed:    tile.failed&bit != 0,
		foreign:   tile.foreign&bit != 0,
		contested: tile.contested&bit != 0,
	}
}

// laneBit returns the bit that stands for a column in its tile.
func laneBit(column int) uint64 { return 1 << (column & (vec.Lanes - 1)) }

// tile returns the classes of a column's tile, which last until another tile is asked about.
func (c *classifier) tile(column int) *tileClasses {
	if c.tileAt != stripe.TileStart(column) {
		c.load(column)
	}
	return &c.classes
}

func (c *classifier) load(column int) {
	at := stripe.TileStart(column)
	solved := c.worker.SolveTile(at, c.size())
	c.tileAt = at
	c.classes = tileClasses{dirty: solved.Dirty, failed: solved.Failed, foreign: solved.Dirty}
	if solved.Dirty == 0 || c.suspects.Empty() {
		return
	}
	tile := &c.classes
	tile.foreign = c.worker.Unexplained(c.suspects, at, at+min(vec.Lanes, c.size()-at))
	present := c.region.Present()
	var repaired uint64 // in any shard so far
	for position, wrong := range solved.Wrong {
		tile.multiple |= repaired & wrong
		repaired |= wrong
		if !c.suspects.Has(present[position]) {
			tile.contested |= wrong &^ tile.foreign
		}
	}
}

// syndromes returns those of a dirty column, which last until the next call.
func (c *classifier) syndromes(column int) []byte {
	c.tile(column)
	c.worker.Syndromes(c.buffer[:], column%vec.Lanes)
	return c.buffer[:c.region.Checks()]
}

// nextDirty returns the first dirty column from from to to−1, or to.
func (c *classifier) nextDirty(from, to int) int {
	for from < to {
		tile := c.tile(from)
		if tile.dirty&laneBit(from) != 0 {
			break
		}
		from++
		leftCleanTile := from%vec.Lanes == 0 && tile.dirty == 0
		if leftCleanTile && from < to {
			c.tileAt = noTile
			from = c.worker.SkipClean(from, to)
		}
	}
	return from
}

// nextFailure returns the first failed column from from to to−1, or to.
func (c *classifier) nextFailure(from, to int) int {
	for ; from < to && from%vec.Lanes != 0; from++ {
		if c.class(from).failed {
			return from
		}
	}
	c.tileAt = noTile
	return c.worker.FirstFailure(from, to)
}
