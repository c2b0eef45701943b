package grs

// Choosing how to decode each word. Damage is usually sparse, so the choice is
// made after the syndromes: a tile with many dirty lanes is solved where it is,
// the dirty lanes of other tiles are packed together, and a handful of words
// are solved one by one.

import "github.com/rsmend/rsmend/internal/vec"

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
	var solved uint32 // the tiles whose rows now hold errors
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
			b.unit.Discard(t.moments[:], 1, b.r, (*row)(firstLanes[lanes-g.done:]))
		}
		t.dirty = b.unit.Union(t.moments[:b.r]) &^ excessive
		switch {
		case t.dirty == 0:
		case b.op == verify:
			b.stats.Failed++
			return
		case vec.Count(t.dirty) < b.worthKeeping() || excessive != 0 || b.op == decodePositions || b.sugiyama:
			b.addToPack(&t, word)
		case b.solveInPlace(&t, word, symbols[first:]):
			solved |= 1 << i
		}
	}
	if solved == 0 {
		return
	}
	for i, first := range b.first {
		for p := 0; p < b.n && solved>>i&1 == 0; p++ {
			symbols[first+p*b.spacing.stride] = row{}
		}
	}
	b.add(b.Scratch, b.frames, g, 0)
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

// solveInPlace decodes a tile whose first word is word, and reports whether it
// replaced the symbols with errors that are still to be added.
func (b *batch) solveInPlace(t *tile, word int, symbols []row) bool {
	b.syndromes(t.moments)
	if b.solvePair(b.Scratch, t) {
		b.applyPair(t.dirty, func(lane int) int { return word + lane*b.tiles })
		return false
	}
	failed := b.solveTile(b.Scratch, t, symbols, &b.spacing)
	for rest := failed; rest != 0; rest &= rest - 1 {
		b.fail(word + vec.Lowest(rest)*b.tiles)
	}
	if failed == t.dirty {
		return false
	}
	changed := &b.state[vec.Changed]
	b.stats.Repaired += vec.Count(t.dirty &^ failed)
	b.stats.Changed += vec.Sum(changed)
	if b.counts != nil {
		for rest := t.dirty &^ failed; rest != 0; rest &= rest - 1 {
			lane := vec.Lowest(rest)
			b.counts[word+lane*b.tiles] = int(changed[lane])
		}
	}
	return true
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
	if b.solvePair(b.Scratch, &t) {
		b.applyPair(t.dirty, func(lane int) int { return words[lane] })
		return
	}
	errors := b.packedErrors[:]
	failed := b.solveTile(b.Scratch, &t, errors, &b.tile.adjacent)
	for lane, word := range words {
		if failed>>lane&1 != 0 {
			b.fail(word)
		} else {
			b.repaired(word, int(b.state[vec.Changed][lane]))
		}
	}
	if failed != t.dirty {
		b.addSparse(words, errors[:b.n])
	}
}

// addSparse adds the non-zero errors of each lane to its word.
func (b *batch) addSparse(words []int, errors []row) {
	var offsets, listed [lanes]int
	for lane, word := range words {
		offsets[lane] = b.offset(word)
	}
	if b.op == decodePositions {
		// Listing word by word leaves little or nothing to sort.
		end := len(b.positions)
		for lane := range words {
			listed[lane], end = end, end+int(b.state[vec.Changed][lane])
		}
		b.positions = append(b.positions, make([]int, end-len(b.positions))...)
	}
	b.unit.NonZero(b.masks[:], errors)
	for i, rest := range b.masks[:len(errors)] {
		for ; rest != 0; rest &= rest - 1 {
			lane := vec.Lowest(rest)
			at := offsets[lane] + i*b.depth
			b.frames[at] ^= errors[i][lane]
			if b.op == decodePositions {
				b.positions[listed[lane]] = at
				listed[lane]++
			}
		}
	}
}

// apply records one dirty word's outcome, and makes its fixes.
func (b *batch) apply(word int, fixes []fix, ok bool) {
	if !ok {
		b.fail(word)
		return
	}
	b.repaired(word, len(fixes))
	start := b.offset(word)
	for _, f := range fixes {
		at := start + int(f.position)*b.depth
		b.frames[at] ^= f.value
		if b.op == decodePositions {
			b.positions = append(b.positions, at)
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
