package shard

// Finding bursts: chains of failed columns, each near the last, that one set of
// shards explains. kapturowski.go names the shards, and contested.go deals with the
// columns that did not fail.

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

const (
	// near is the most columns between two that count as neighbours.
	near = 32
	// maxBursts bounds the memory of a call.
	maxBursts = 1 << 14
	// maxSets bounds its time: each set of bad shards takes a pass over the stripe.
	maxSets = 64
)

// A burst is a range of columns in which only some shards are bad.
type burst struct {
	Extent
	shards set
	errors []vec.Row // of each of them in turn, if a keeper has them
}

type burstFinder struct {
	worker        *worker
	origin        int // the offset in the stripe of column 0
	size, mostBad int
	bursts        []burst
	named         []set

	bad       set    // the shards of the burst in hand
	territory Extent // the columns that they have been seen in

	examined int // by dense, up to here

	tileAt             int // of the tile in scratch, or −1
	tile               grs.Columns
	foreign, contested uint64
	multiple           uint64 // the columns that are repaired in more than one shard
	buffer             [maxShards]byte
}

// findBursts explains every failed column, from the first, or returns an error.
func (c *Codec) findBursts(shards [][]byte, v *view, column int, within Extent) ([]burst, error) {
	size := within.length()
	b := burstFinder{origin: within.Start, size: size, mostBad: min(v.checks-1, c.options.MaxErrors), tileAt: -1}
	if c.options.noBursts || b.mostBad <= v.checks/2 {
		return nil, b.refusal(column, "too many shards are corrupt")
	}
	b.worker = c.newWorker(shards, v)
	defer b.worker.release()
	for column < size {
		if err := b.explain(column); err != nil {
			return nil, err
		}
		column = b.nextFailure(b.latest().End, size)
	}

	// Shards that are bad in different places may all be bad in another.
	var all set
	for _, bad := range b.named {
		all = all.plus(bad)
	}
	if all.size() <= b.mostBad && !slices.Contains(b.named, all) {
		b.named = append(b.named, all)
	}
	for _, bad := range b.named {
		b.bad, b.tileAt = bad, -1
		if err := b.settle(); err != nil {
			return nil, err
		}
	}
	return b.bursts, nil
}

func (b *burstFinder) tooManyBursts(column int) error {
	return b.refusal(column, fmt.Sprintf("there are more than %d bursts, or they are in more than %d sets of shards", maxBursts, maxSets))
}

func (b *burstFinder) refusal(column int, reason string) error {
	return fmt.Errorf("shard: at offset %d, %s: %w", b.origin+column, reason, ErrUncorrectable)
}

// explain adds the burst that starts with a failed column.
func (b *burstFinder) explain(column int) error {
	// Shards that have been named explain the stragglers around them too.
	if column-b.territory.End >= b.territory.End-b.territory.Start || b.look(column).foreign {
		bad, last, ok := b.name(column)
		if b.bad, b.territory, b.tileAt = bad, (Extent{column, last + 1}), -1; !ok || b.look(column).foreign {
			return b.refusal(column, "too many shards are corrupt")
		}
	}
	if !slices.Contains(b.named, b.bad) {
		b.named = append(b.named, b.bad)
	}
	found, previous := burst{Extent: Extent{column, b.chainEnd(column)}, shards: b.bad}, b.latest()
	b.territory.cover(found.Extent)
	switch same := previous.shards == b.bad; {
	case same && b.uncontested(previous.End, column):
		b.bursts[len(b.bursts)-1].End = found.End
	case same && b.interrupted(previous.End, column), b.rivals(previous, column):
		return b.inDoubt(column)
	case len(b.bursts) == maxBursts || len(b.named) > maxSets:
		return b.tooManyBursts(column)
	default:
		b.bursts = append(b.bursts, found)
	}
	return nil
}

// chainEnd returns the end of the chain that starts with a failed column.
func (b *burstFinder) chainEnd(last int) int {
	for x := last + 1; x < b.size && x-last <= near && !b.look(x).foreign; x++ {
		if !b.look(x).failed {
			continue
		}
		if x%vec.Lanes == 0 && b.solid(x) {
			lastTile := b.size&^(vec.Lanes-1) - vec.Lanes
			for next := min(x+sector, lastTile); next > x && b.dense(x, next) && b.solid(next); next = min(x+sector, lastTile) {
				x = next
			}
			b.look(x)
			x += bits.Len64(b.tile.Failed) - 1
		}
		last = x
	}
	return last + 1
}

// solid reports whether nothing in the tile that starts at a column can break a chain.
func (b *burstFinder) solid(at int) bool {
	b.look(at)
	return b.foreign == 0 && vec.Count(b.tile.Failed) > vec.Lanes-near
}

// dense reports whether some whole tiles are dirty in every column, and the bad shards
// explain them all. Between solid tiles they need no decoding: a column that did not fail
// would be claimed for the burst anyway. No column is examined twice.
func (b *burstFinder) dense(from, to int) bool {
	w, each := b.worker, tiles(to-from)
	if from < b.examined {
		return false
	}
	b.examined = to
	rows := w.rows(each * w.view.checks)
	if w.examine(rows, b.bad, from, to) < to {
		return false
	}
	var dirty [len(w.masks)]uint64
	for j := range b.bad.size() {
		w.codec.unit.NonZero(w.masks[:], rows[j*each:][:each])
		for i, wrong := range w.masks[:each] {
			dirty[i] |= wrong
		}
	}
	return !slices.ContainsFunc(dirty[:each], func(columns uint64) bool { return ^columns != 0 })
}

// interrupted reports whether the columns between two chains of the same shards are
// few, and all dirty. If those shards do not explain one, it more likely has their
// errors and another's than a repair of its own.
func (b *burstFinder) interrupted(from, to int) bool {
	for x := from; x < to; x++ {
		if to-from > near || !b.look(x).dirty {
			return false
		}
	}
	return true
}

func (b *burstFinder) latest() burst {
	if len(b.bursts) == 0 {
		return burst{}
	}
	return b.bursts[len(b.bursts)-1]
}

// rivals reports whether the previous burst ends in a column that the new one,
// which starts at first, would repair differently.
func (b *burstFinder) rivals(previous burst, first int) bool {
	if previous.shards.plus(b.bad).size() <= b.worker.view.checks {
		return false // two explanations would differ by a codeword of too little weight
	}
	shared := b.worker.spanOf(previous.shards.within(b.bad))
	for x := first - 1; x >= max(previous.Start, first-near) && !b.look(x).foreign; x-- {
		if x < previous.End && b.look(x).dirty && !shared.contains(b.syndromes(x)) {
			return true
		}
	}
	return false
}

// uncontested reports whether the bad shards explain some columns just as each
// explains itself.
func (b *burstFinder) uncontested(from, to int) bool {
	for x := from; x < to; x++ {
		if s := b.look(x); s.foreign || s.contested {
			return false
		}
	}
	return true
}
