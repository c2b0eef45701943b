package grs

// Gathering the dirty words of many tiles into one, so that the solver works on no clean lanes.

import "github.com/rsmend/rsmend/internal/vec"

// A pack is a tile that is filled a lane at a time. It holds only what the solver needs, and
// the words stay in their frames until they are patched.
//
// Its rows are in the aligned part of the Scratch: the moments in packed[:r], and the erasures
// in packedErased[:mostErased]. Unless the pack is empty, whatever is unused there is zero.
type pack struct {
	count        int        // the lanes in use; less than 64 between calls
	mostErased   int        // the greatest of erasedCounts
	words        [lanes]int // by lane, the number of its word in the batch
	erasedCounts row
}

// addToPack moves the dirty lanes of a tile to the pack, and decodes that whenever it is full.
// The word in lane 0 of the tile has the number firstWord.
func (b *batch) addToPack(t *tile, firstWord int) {
	s, p := b.scratch, &b.scratch.pack
	moments := s.packed[:b.layout.code.r]
	for rest := t.dirty; rest != 0; rest &= rest - 1 {
		if p.count == 0 {
			clear(moments)
			p.mostErased = 0
			p.erasedCounts = row{}
		}
		from, to := vec.Lowest(rest), p.count
		copyLane(moments, to, t.moments[:], from)
		if len(t.erased.locators) > 0 {
			erased := int(t.erased.counts[from])
			if erased > p.mostErased {
				clear(s.packedErased[p.mostErased:erased])
				p.mostErased = erased
			}
			copyLane(s.packedErased[:erased], to, t.erased.locators, from)
			p.erasedCounts[to] = byte(erased)
		}
		p.words[to] = firstWord + from*b.layout.tiles
		p.count++
		if p.count == lanes {
			b.flushPack()
		}
	}
}

// copyLane sets one lane of dst to one of src.
func copyLane(dst []row, to int, src []row, from int) {
	// These three lines take the bounds checks out of the loop.
	to &= lanes - 1
	from &= lanes - 1
	src = src[:len(dst)]
	for i := range dst {
		dst[i][to] = src[i][from]
	}
}

// flushPack decodes and empties the pack.
func (b *batch) flushPack() {
	s, p := b.scratch, &b.scratch.pack
	if p.count == 0 {
		return
	}
	words := p.words[:p.count]
	t := tile{
		moments: &s.packed,
		dirty:   firstLanes(p.count),
		erased:  erasedRows{s.packedErased[:p.mostErased], &p.erasedCounts},
	}
	p.count = 0

	c := b.layout.code
	c.toSyndromes(t.moments)
	if len(words) < c.worthSolving() || c.sugiyama {
		for lane, word := range words {
			fixes, ok := c.solveLane(s, &t, lane)
			b.finishWord(word, fixes, ok)
		}
		return
	}
	e := c.solveTile(s, &t)
	wordIn := func(lane int) int { return words[lane] }
	if e.values != nil {
		b.patch(e, len(words), wordIn)
	}
	b.recordTile(e, t.dirty, wordIn)
}
