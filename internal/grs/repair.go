package grs

// Choosing how to decode each word. Damage is usually sparse, so the choice is
// made after the syndromes: a tile with many dirty lanes is solved where it is,
// the dirty lanes of other tiles are packed together, and a handful of words
// are solved one by one.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// The fewest words for which a tile beats single words.
func (c *Code) worthLoading() int { return 5 + min(c.unit.Cost(), 8) }
func (c *Code) worthSolving() int { return min(2+c.unit.Cost()*3/2, 32) }

// worthKeeping is the fewest dirty lanes for which packing them does not pay.
func (c *Code) worthKeeping() int { return min(20+4*c.unit.Cost(), 52) }

// A pack collects dirty words. Their moments and erasures are in the scratch
// rows packed and packedX.
type pack struct {
	count, mostErased int
	words             [lanes]int
	erased            row
}

func (b *batch) decodeGroup(g group, erasures bool) {
	singly := g.words < b.worthLoading()*b.tiles
	var symbols []row
	if !singly {
		symbols = b.load(b.Scratch, b.frames, g)
	}
	for i, first := range b.first {
		t, word := tile{moments: &b.current}, g.first+i
		var excessive uint64
		if erasures {
			t.erased, excessive = b.placed(&b.erasures, i)
			for rest := excessive; rest != 0; rest &= rest - 1 {
				b.fail(word + vec.Lowest(rest)*b.tiles)
			}
		}
		if singly {
			b.decodeSingly(word, g.first+g.words, t.erased, excessive)
			continue
		}
		b.moments(b.Scratch, symbols[first:], &b.spacing, b.upcoming(b.frames, g, i))
		if g.done > 0 {
			b.unit.Discard(t.moments[:b.r], (*row)(firstLanes[lanes-g.done:]))
		}
		t.dirty = b.unit.Union(t.moments[:b.r]) &^ excessive
		switch {
		case t.dirty == 0:
		case b.op == verify:
			b.stats.Failed++
			return
		case vec.Count(t.dirty) < b.worthKeeping() || excessive != 0 || b.sugiyama:
			b.addToPack(&t, word)
		default:
			b.solveInPlace(&t, g, i)
		}
	}
}

// decodeSingly decodes the words of one tile, which start at word, without it.
func (b *batch) decodeSingly(word, end int, erased erasedRows, skip uint64) {
	for lane := 0; word < end; lane, word = lane+1, word+b.tiles {
		if skip>>lane&1 != 0 {
			continue
		}
		switch syndromes := b.syndromesOf(b.Scratch, b.frames[b.offset(word):], b.depth); {
		case syndromes == nil:
		case b.op == verify:
			b.stats.Failed++
		default:
			fixes, ok := b.solveWord(b.Scratch, syndromes, b.erasedIn(b.Scratch, erased, lane))
			b.apply(word, fixes, ok)
		}
	}
}

// solveInPlace decodes tile i of a group.
func (b *batch) solveInPlace(t *tile, g group, i int) {
	b.syndromes(t.moments)
	e := b.solveTile(b.Scratch, t)
	word := func(lane int) int { return g.first + i + lane*b.tiles }
	if b.deep || g.words < b.groupWords() {
		b.patch(e, (g.words-i+b.tiles-1)/b.tiles, word)
	} else if e.values != nil {
		b.unit.Patch(b.frames[g.first*b.n:], &b.Frames.starts[i], &b.places, e.locators, e.values)
	}
	b.record(e, t.dirty, word)
}

// patch adds errata to the words of the first so many lanes.
func (b *batch) patch(e errata, used int, word func(lane int) int) {
	if e.values == nil {
		return
	}
	list := b.Scratch.starts[:used]
	for lane := range list {
		list[lane] = b.offset(word(lane))
	}
	starts := vec.NewOffsets(list)
	b.unit.Patch(b.frames, &starts, &b.places, e.locators, e.values)
}

// record counts the outcome in each dirty lane.
func (b *batch) record(e errata, dirty uint64, word func(lane int) int) {
	for rest := e.failed; rest != 0; rest &= rest - 1 {
		b.fail(word(vec.Lowest(rest)))
	}
	if e.values == nil {
		return
	}
	repaired, changed := dirty&^e.failed, &b.state[vec.Changed]
	b.stats.Repaired += vec.Count(repaired)
	b.stats.Changed += vec.Sum(changed)
	for rest := repaired; rest != 0 && (b.counts != nil || b.op == decodePositions); rest &= rest - 1 {
		lane := vec.Lowest(rest)
		if b.counts != nil {
			b.counts[word(lane)] = int(changed[lane])
		}
		if b.op != decodePositions {
			continue
		}
		// Sorting word by word leaves little or nothing to sort at the end.
		start, before := b.offset(word(lane)), len(b.positions)
		for k := range e.values {
			if e.values[k][lane] != 0 {
				b.positions = append(b.positions, start+int(b.tile.position[e.locators[k][lane]])*b.depth)
			}
		}
		slices.Sort(b.positions[before:])
	}
}

// addToPack moves the dirty lanes of a tile, whose first word is word, to the pack.
func (b *batch) addToPack(t *tile, word int) {
	p := &b.pack
	for rest := t.dirty; rest != 0; rest &= rest - 1 {
		if p.count == 0 {
			clear(b.packed[:b.r])
			p.mostErased, p.erased = 0, row{}
		}
		from, to := vec.Lowest(rest), p.count
		copyLane(b.packed[:b.r], to, t.moments[:], from)
		if len(t.erased.locators) > 0 {
			erased := int(t.erased.counts[from])
			if erased > p.mostErased {
				clear(b.packedX[p.mostErased:erased])
				p.mostErased = erased
			}
			copyLane(b.packedX[:erased], to, t.erased.locators, from)
			p.erased[to] = byte(erased)
		}
		p.words[to] = word + from*b.tiles
		if p.count++; p.count == lanes {
			b.flush()
		}
	}
}

func copyLane(dst []row, to int, src []row, from int) {
	to, from, src = to&(lanes-1), from&(lanes-1), src[:len(dst)]
	for i := range dst {
		dst[i][to] = src[i][from]
	}
}

// flush decodes and empties the pack.
func (b *batch) flush() {
	p := &b.pack
	if p.count == 0 {
		return
	}
	words := p.words[:p.count]
	t := tile{&b.packed, ^uint64(0) >> (lanes - p.count), erasedRows{b.packedX[:p.mostErased], &p.erased}}
	p.count = 0
	b.syndromes(t.moments)
	if len(words) < b.worthSolving() || b.sugiyama {
		for lane, word := range words {
			fixes, ok := b.lone(b.Scratch, &t, lane)
			b.apply(word, fixes, ok)
		}
		return
	}
	e, word := b.solveTile(b.Scratch, &t), func(lane int) int { return words[lane] }
	b.patch(e, len(words), word)
	b.record(e, t.dirty, word)
}

// apply records one dirty word's outcome, and makes its fixes.
func (b *batch) apply(word int, fixes []fix, ok bool) {
	if !ok {
		b.fail(word)
		return
	}
	b.repaired(word, len(fixes))
	frames, start, depth := b.frames, b.offset(word), b.depth
	for _, f := range fixes {
		frames[start+int(f.position)*depth] ^= f.value
	}
	if b.op == decodePositions {
		for _, f := range fixes {
			b.positions = append(b.positions, start+int(f.position)*depth)
		}
	}
}

func (b *batch) repaired(word, changed int) {
	b.stats.Repaired++
	b.stats.Changed += changed
	if b.counts != nil {
		b.counts[word] = changed
	}
}

func (b *batch) fail(word int) {
	b.stats.Failed++
	if b.counts != nil {
		b.counts[word] = -1
	}
}
