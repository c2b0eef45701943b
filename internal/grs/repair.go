package grs

// Choosing how to decode each word. Damage is usually sparse, so the choice is
// made after the syndromes: a tile with many dirty lanes is solved where it is,
// the dirty lanes of other tiles are packed together, and a handful of words
// are solved one by one.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// The fewest words for which a tile beats single words, to find the syndromes and to solve
// them. BenchmarkBatchSize sets these, clean and with 16 errors.
func (c *Code) worthLoading() int { return 5 + c.unit.Cost()/2 }
func (c *Code) worthSolving() int { return min(5+c.unit.Cost(), 28) }

// worthKeeping is the fewest dirty lanes for which packing them does not pay.
// BenchmarkDirtyShare sets it.
func (c *Code) worthKeeping() int { return min(20+4*c.unit.Cost(), 52) }

// A pack collects dirty words. Their moments and erasures are in the scratch
// rows packed and packedX.
type pack struct {
	count, mostErased int
	words             [lanes]int
	erased            row
}

func (b *batch) decodeGroup(g group, erasures bool) {
	singly := g.words < b.code.worthLoading()*b.code.tiles
	var symbols []row
	if !singly {
		symbols = b.code.load(b.scratch, b.frames, g)
	}
	for i, first := range b.code.first {
		t, word := tile{moments: &b.scratch.current}, g.first+i
		var excessive uint64
		if erasures {
			t.erased, excessive = b.code.placed(&b.scratch.erasures, i)
			for rest := excessive; rest != 0; rest &= rest - 1 {
				b.fail(word + vec.Lowest(rest)*b.code.tiles)
			}
		}
		if singly {
			b.decodeSingly(word, g.first+g.words, t.erased, excessive)
			continue
		}
		b.code.moments(b.scratch, symbols[first:], &b.code.spacing, b.code.upcoming(b.frames, g, i))
		if g.done > 0 {
			b.code.unit.Discard(t.moments[:b.code.r], (*row)(firstLanes[lanes-g.done:]))
		}
		t.dirty = b.code.unit.Union(t.moments[:b.code.r]) &^ excessive
		switch {
		case t.dirty == 0:
		case b.op == verify:
			b.stats.Failed++
			return
		case vec.Count(t.dirty) < b.code.worthKeeping() || excessive != 0 || b.code.sugiyama:
			b.addToPack(&t, word)
		default:
			b.solveInPlace(&t, g, i)
		}
	}
}

// decodeSingly decodes the words of one tile, which start at word, without it.
func (b *batch) decodeSingly(word, end int, erased erasedRows, skip uint64) {
	for lane := 0; word < end; lane, word = lane+1, word+b.code.tiles {
		if skip>>lane&1 != 0 {
			continue
		}
		switch syndromes := b.code.syndromesOf(b.scratch, b.frames[b.code.offset(word):], b.code.depth); {
		case syndromes == nil:
		case b.op == verify:
			b.stats.Failed++
		default:
			fixes, ok := b.code.solveWord(b.scratch, syndromes, b.code.erasedIn(b.scratch, erased, lane))
			b.apply(word, fixes, ok)
		}
	}
}

// solveInPlace decodes tile i of a group.
func (b *batch) solveInPlace(t *tile, g group, i int) {
	b.code.syndromes(t.moments)
	e := b.code.solveTile(b.scratch, t)
	word := func(lane int) int { return g.first + i + lane*b.code.tiles }
	if b.code.deep || g.words < b.code.groupWords() {
		b.patch(e, (g.words-i+b.code.tiles-1)/b.code.tiles, word)
	} else if e.values != nil {
		b.code.unit.Patch(b.frames[g.first*b.code.n:], &b.code.starts[i], &b.code.places, e.locators, e.values)
	}
	b.record(e, t.dirty, word)
}

// patch adds errata to the words of the first so many lanes.
func (b *batch) patch(e errata, used int, word func(lane int) int) {
	if e.values == nil {
		return
	}
	list := b.scratch.starts[:used]
	for lane := range list {
		list[lane] = b.code.offset(word(lane))
	}
	starts := vec.NewOffsets(list)
	b.code.unit.Patch(b.frames, &starts, &b.code.places, e.locators, e.values)
}

// record counts the outcome in each dirty lane.
func (b *batch) record(e errata, dirty uint64, word func(lane int) int) {
	for rest := e.failed; rest != 0; rest &= rest - 1 {
		b.fail(word(vec.Lowest(rest)))
	}
	if e.values == nil {
		return
	}
	repaired, changed := dirty&^e.failed, &b.scratch.state[vec.Changed]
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
		start, before := b.code.offset(word(lane)), len(b.scratch.positions)
		for k := range e.values {
			if e.values[k][lane] != 0 {
				b.scratch.positions = append(b.scratch.positions, start+int(b.code.tile.position[e.locators[k][lane]])*b.code.depth)
			}
		}
		slices.Sort(b.scratch.positions[before:])
	}
}

// addToPack moves the dirty lanes of a tile, whose first word is word, to the pack.
func (b *batch) addToPack(t *tile, word int) {
	p := &b.scratch.pack
	for rest := t.dirty; rest != 0; rest &= rest - 1 {
		if p.count == 0 {
			clear(b.scratch.packed[:b.code.r])
			p.mostErased, p.erased = 0, row{}
		}
		from, to := vec.Lowest(rest), p.count
		copyLane(b.scratch.packed[:b.code.r], to, t.moments[:], from)
		if len(t.erased.locators) > 0 {
			erased := int(t.erased.counts[from])
			if erased > p.mostErased {
				clear(b.scratch.packedX[p.mostErased:erased])
				p.mostErased = erased
			}
			copyLane(b.scratch.packedX[:erased], to, t.erased.locators, from)
			p.erased[to] = byte(erased)
		}
		p.words[to] = word + from*b.code.tiles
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
	p := &b.scratch.pack
	if p.count == 0 {
		return
	}
	words := p.words[:p.count]
	t := tile{&b.scratch.packed, ^uint64(0) >> (lanes - p.count), erasedRows{b.scratch.packedX[:p.mostErased], &p.erased}}
	p.count = 0
	b.code.syndromes(t.moments)
	if len(words) < b.code.worthSolving() || b.code.sugiyama {
		for lane, word := range words {
			fixes, ok := b.code.lone(b.scratch, &t, lane)
			b.apply(word, fixes, ok)
		}
		return
	}
	e, word := b.code.solveTile(b.scratch, &t), func(lane int) int { return words[lane] }
	b.patch(e, len(words), word)
	b.record(e, t.dirty, word)
}

// apply records one dirty word's outcome, and makes its fixes.
func (b *batch) apply(word int, fixes []Fix, ok bool) {
	if !ok {
		b.fail(word)
		return
	}
	b.repaired(word, len(fixes))
	frames, start, depth := b.frames, b.code.offset(word), b.code.depth
	for _, f := range fixes {
		frames[start+int(f.Position)*depth] ^= f.Value
	}
	if b.op == decodePositions {
		for _, f := range fixes {
			b.scratch.positions = append(b.scratch.positions, start+int(f.Position)*depth)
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
