package grs

// Choosing how to decode each word of a batch, and recording what came of it. Damage is usually
// sparse, so the choice is made after the moments:
//
//	a group of very few words       each is decoded by itself     decodeWords
//	a tile with no dirty lane       is done
//	a tile with many dirty lanes    is solved where it is         solveInPlace
//	any other tile                  gives those to the pack       pack.go

import (
	"bytes"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// decodeWords decodes a group without moving it into tiles. If it has erasures, they have been placed.
func (b *batch) decodeWords(g group, hasErasures bool) {
	f, s := b.layout, b.scratch
	for i := range f.tiles {
		var erased erasedRows
		var excessive uint64
		if hasErasures {
			erased, excessive = b.takeErasures(g, i)
		}
		for lane := 0; i+lane*f.tiles < g.words; lane++ {
			if excessive>>lane&1 != 0 {
				continue
			}
			word := g.first + i + lane*f.tiles
			syndromes := f.code.syndromesOf(s, b.frames[f.offset(word):], f.depth)
			switch {
			case syndromes == nil:
			case b.op == verify:
				b.stats.Failed++
			default:
				fixes, ok := f.code.solveWord(s, syndromes, f.code.erasedIn(s, erased, lane))
				b.finishWord(word, fixes, ok)
			}
		}
	}
}

// decodeTiles decodes a group, or leaves its dirty words in the pack. If it has erasures, they
// have been placed.
func (b *batch) decodeTiles(g group, hasErasures bool) {
	f, s := b.layout, b.scratch
	c := f.code
	symbols := f.load(s, b.frames, g)
	for i, top := range f.topRows {
		t := tile{moments: &s.current}
		var excessive uint64
		if hasErasures {
			t.erased, excessive = b.takeErasures(g, i)
		}
		c.moments(s, symbols[top:], &f.spacing, f.upcoming(b.frames, g, i))
		if g.doneLanes > 0 {
			c.unit.Discard(t.moments[:c.r], markFirstLanes(g.doneLanes))
		}
		t.dirty = c.unit.Union(t.moments[:c.r]) &^ excessive

		// solveTile needs zeros in the lanes that it is not to solve, and knows only Berlekamp-Massey.
		solvable := excessive == 0 && !c.sugiyama
		switch {
		case t.dirty == 0:
		case b.op == verify:
			b.stats.Failed++
			return
		case solvable && vec.Count(t.dirty) >= c.worthKeeping():
			b.solveInPlace(&t, g, i)
		default:
			b.addToPack(&t, g.first+i)
		}
	}
}

// markFirstLanes returns a row, not to be written, that has 1 in the lanes below n and 0 in the rest.
func markFirstLanes(n int) *row { return (*row)(onesThenZeros[lanes-n:]) }

var onesThenZeros = append(bytes.Repeat([]byte{1}, lanes), make([]byte, lanes)...)

// takeErasures returns the erasures of tile i of a group, and the lanes that have more of them
// than the code has checks. It records those words as failed, even if they are codewords.
func (b *batch) takeErasures(g group, i int) (erased erasedRows, excessive uint64) {
	erased, excessive = b.scratch.erasures.ofTile(i, b.layout.code.r)
	for rest := excessive; rest != 0; rest &= rest - 1 {
		b.recordFailure(g.first + i + vec.Lowest(rest)*b.layout.tiles)
	}
	return erased, excessive
}

// solveInPlace decodes t, which is tile i of a group.
func (b *batch) solveInPlace(t *tile, g group, i int) {
	f := b.layout
	c := f.code
	c.toSyndromes(t.moments)
	e := c.solveTile(b.scratch, t)
	wordIn := func(lane int) int { return g.first + i + lane*f.tiles }
	switch {
	case e.values == nil:
	case f.deep || g.words < f.groupWords():
		usedLanes := (g.words - i + f.tiles - 1) / f.tiles
		b.patch(e, usedLanes, wordIn)
	default: // where the words start is known beforehand
		c.unit.Patch(b.frames[g.first*c.n:], &f.starts[i], &f.places, e.locators, e.values)
	}
	b.recordTile(e, t.dirty, wordIn)
}

// patch adds errata, which have values, to the words of the first so many lanes.
func (b *batch) patch(e errata, usedLanes int, wordIn func(lane int) int) {
	f := b.layout
	list := b.scratch.starts[:usedLanes]
	for lane := range list {
		list[lane] = f.offset(wordIn(lane))
	}
	starts := vec.NewOffsets(list)
	f.code.unit.Patch(b.frames, &starts, &f.places, e.locators, e.values)
}

// recordTile counts the outcome in each dirty lane.
func (b *batch) recordTile(e errata, dirty uint64, wordIn func(lane int) int) {
	for rest := e.failed; rest != 0; rest &= rest - 1 {
		b.recordFailure(wordIn(vec.Lowest(rest)))
	}
	if e.values == nil {
		return
	}
	repaired := dirty &^ e.failed
	changed := &b.scratch.state[vec.Changed]
	b.stats.Repaired += vec.Count(repaired)
	b.stats.Changed += vec.Sum(changed)
	if b.counts != nil {
		for rest := repaired; rest != 0; rest &= rest - 1 {
			lane := vec.Lowest(rest)
			b.counts[wordIn(lane)] = int(changed[lane])
		}
	}
	if b.op == decodePositions {
		for rest := repaired; rest != 0; rest &= rest - 1 {
			lane := vec.Lowest(rest)
			b.recordPositions(&e, lane, wordIn(lane))
		}
	}
}

// recordPositions lists the offsets that errata change in the word of one lane.
func (b *batch) recordPositions(e *errata, lane, word int) {
	f, s := b.layout, b.scratch
	start := f.offset(word)
	before := len(s.positions)
	for k := range e.values {
		if e.values[k][lane] != 0 {
			position := f.code.tile.position[e.locators[k][lane]]
			s.positions = append(s.positions, start+int(position)*f.depth)
		}
	}
	// Sorting word by word leaves little or nothing to sort at the end.
	slices.Sort(s.positions[before:])
}

// finishWord takes what solveWord returned for a word. It makes the fixes, and counts the outcome.
func (b *batch) finishWord(word int, fixes []Fix, ok bool) {
	if !ok {
		b.recordFailure(word)
		return
	}
	b.stats.Repaired++
	b.stats.Changed += len(fixes)
	if b.counts != nil {
		b.counts[word] = len(fixes)
	}
	frames := b.frames
	start, stride := b.layout.offset(word), b.layout.depth
	for _, f := range fixes {
		frames[start+int(f.Position)*stride] ^= f.Value
	}
	if b.op == decodePositions {
		for _, f := range fixes {
			b.scratch.positions = append(b.scratch.positions, start+int(f.Position)*stride)
		}
	}
}

func (b *batch) recordFailure(word int) {
	b.stats.Failed++
	if b.counts != nil {
		b.counts[word] = -1
	}
}
