package shard

// Finding where bursts begin and end.
//
// Most columns of a burst fail on their own, but a few happen to lie within half
// the distance of a wrong codeword. And a few columns of unrelated damage happen
// to fit the burst's shards. Such a column has two explanations, so only its
// place can decide. Among the burst's failed columns it belongs to the burst. A
// solid burst, such as a sector, has sharp edges, and a column far from it does
// not belong. A sparse one has no edges, so only the column's company can tell.
// Any doubt refuses the stripe.

import (
	"fmt"
	"math/bits"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

const (
	// near is the most columns between two that count as neighbours.
	near = 32
	// maxBursts bounds the memory of a call.
	maxBursts = 1 << 14
)

// A burst is a range of columns in which only some shards are bad.
type burst struct {
	Extent
	shards set
}

type burstFinder struct {
	*worker
	size, mostBad int
	bursts        []burst

	bad       set    // the shards of the burst in hand
	territory Extent // the columns that they have been seen in

	tileAt             int // of the tile in scratch, or −1
	tile               grs.Columns
	foreign, contested uint64
	buffer             [maxShards]byte
}

// A sight is what one column looks like.
type sight struct {
	dirty     bool
	failed    bool // it cannot be repaired on its own
	foreign   bool // the bad shards do not explain it
	contested bool // they do, but on its own it is repaired differently
}

// findBursts explains every failed column, from the first, or returns an error.
func (c *Codec) findBursts(shards [][]byte, v *view, column, size int) ([]burst, error) {
	b := burstFinder{size: size, mostBad: min(v.checks-1, c.options.MaxErrors), tileAt: -1}
	if c.options.noBursts || b.mostBad <= v.checks/2 {
		return nil, refusal(column, "too many shards are corrupt")
	}
	b.worker = c.newWorker(shards, v)
	defer b.release()
	for column < size {
		if err := b.explain(column); err != nil {
			return nil, err
		}
		if len(b.bursts) > maxBursts {
			return nil, refusal(column, fmt.Sprint("there are more than ", maxBursts, " bursts"))
		}
		column = b.nextFailure(b.latest().End, size)
	}
	return b.bursts, nil
}

func refusal(column int, reason string) error {
	return fmt.Errorf("shard: at offset %d, %s: %w", column, reason, ErrUncorrectable)
}

// explain adds the burst that starts with a failed column.
func (b *burstFinder) explain(column int) error {
	// Shards that have been named explain the stragglers around them too.
	if column-b.territory.End >= b.territory.End-b.territory.Start || b.look(column).foreign {
		bad, last, ok := b.name(column)
		if b.bad, b.territory, b.tileAt = bad, (Extent{column, last + 1}), -1; !ok || b.look(column).foreign {
			return refusal(column, "too many shards are corrupt")
		}
	}
	last, failures := column, 1
	for x := column + 1; x < b.size && x-last <= near && !b.look(x).foreign; x++ {
		if b.look(x).failed {
			last, failures = x, failures+1
		}
		if last == x && x%vec.Lanes == 0 && b.foreign == 0 && vec.Count(b.tile.Failed) > vec.Lanes-near {
			// Nothing in this tile can break the chain.
			last, failures = x+bits.Len64(b.tile.Failed)-1, failures+vec.Count(b.tile.Failed)-1
			x = last
		}
	}

	previous, first := b.latest(), column
	solid := failures >= 3 && 2*failures > last+1-first
	var clearBefore, clearAfter bool
	if solid {
		first, clearBefore = b.edge(first, -1, previous.End-1)
		last, clearAfter = b.edge(last, +1, b.size)
		b.add(first, last)
	} else {
		clearBefore = b.sweep(previous.End, first)
		b.add(first, last)
		clearAfter = b.sweep(last+1, b.size)
	}
	if !clearBefore || !clearAfter || b.rivals(previous, first) {
		return refusal(column, "a burst has other damage near it, and its extent is in doubt")
	}
	return nil
}

func (b *burstFinder) latest() burst {
	if len(b.bursts) == 0 {
		return burst{}
	}
	return b.bursts[len(b.bursts)-1]
}

// add gives the columns from first to last to the bad shards.
func (b *burstFinder) add(first, last int) {
	b.territory.cover(Extent{first, last + 1})
	if previous := b.latest(); previous.shards == b.bad && b.uncontested(previous.End, first) {
		b.bursts[len(b.bursts)-1].End = last + 1
	} else if len(b.bursts) <= maxBursts {
		b.bursts = append(b.bursts, burst{Extent{first, last + 1}, b.bad})
	}
}

// sweep goes over the columns beside a sparse burst, as far as the next that
// fails. It takes in each contested column whose neighbours show damage to the
// bad shards and no others, and is certain if there are no other contested ones.
func (b *burstFinder) sweep(from, to int) (certain bool) {
	for x := from; x < to && !b.look(x).failed; x++ {
		if !b.look(x).contested {
			continue
		}
		company := 0
		for y := max(0, x-near); y < b.size && y-x <= near; y++ {
			if s := b.look(y); s.foreign {
				return false
			} else if s.dirty && !s.contested {
				company++
			}
		}
		if company < 2 {
			return false
		}
		b.add(x, x)
	}
	return true
}

// edge walks outward from a solid burst's outermost failed column, short of stop. It
// takes in contested columns that adjoin the burst with no other damage near.
func (b *burstFinder) edge(column, step, stop int) (outermost int, certain bool) {
	outermost, adjoining := column, true
	for x := column + step; x != stop && (x-outermost)*step <= near; x += step {
		switch s := b.look(x); {
		case s.foreign:
			return outermost, outermost == column
		case s.contested && !adjoining:
			return outermost, false
		case s.contested:
			outermost = x
		case !s.dirty:
			adjoining = false
		}
	}
	return outermost, true
}

// rivals reports whether the previous burst ends in a column that the new one,
// which starts at first, would repair differently.
func (b *burstFinder) rivals(previous burst, first int) bool {
	if previous.shards.plus(b.bad).size() <= b.checks {
		return false // two explanations would differ by a codeword of too little weight
	}
	shared := b.spanOf(previous.shards.within(b.bad))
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

// nextFailure returns the first failed column from from to to−1, or to.
func (b *burstFinder) nextFailure(from, to int) int {
	for ; from < to && from%vec.Lanes != 0; from++ {
		if b.look(from).failed {
			return from
		}
	}
	b.tileAt = -1
	column, _ := b.firstFailure(from, to)
	return column
}

func (b *burstFinder) look(column int) sight {
	lane := column & (vec.Lanes - 1)
	if b.tileAt != column-lane {
		b.load(column - lane)
	}
	return sight{b.tile.Dirty>>lane&1 != 0, b.tile.Failed>>lane&1 != 0, b.foreign>>lane&1 != 0, b.contested>>lane&1 != 0}
}

func (b *burstFinder) load(at int) {
	b.tileAt, b.tile = at, b.code().SolveColumns(b.scratch, b.present, at, b.size)
	b.foreign, b.contested = b.tile.Dirty, 0
	if b.tile.Dirty == 0 || b.bad.empty() {
		return
	}
	residues, _ := b.residues(b.checking(b.missing.plus(b.bad)), at, at+min(vec.Lanes, b.size-at))
	b.foreign = b.unit.Union(residues)
	for position, wrong := range b.tile.Wrong {
		if !b.bad.has(b.view.present[position]) {
			b.contested |= wrong &^ b.foreign
		}
	}
}

// syndromes returns those of a dirty column, until the next call.
func (b *burstFinder) syndromes(column int) []byte {
	b.look(column)
	b.code().Syndromes(b.scratch, b.buffer[:], column%vec.Lanes)
	return b.buffer[:b.checks]
}
