package grs

// Sorting a batch's erasures into lanes. They first become keys, which number
// the bytes group by group: in shallow frames a key is the caller's offset, and
// in deep frames it is the offset that the byte would have without interleaving.

import (
	"fmt"
	"slices"
)

type erasureScratch struct {
	keys, sorted, starts []int

	locators []row   // by tile, then r rows and a spare one
	counts   []int32 // by tile, then lane
	bytes    row     // the counts of one tile
	seen     []byte  // by key within the group: stamp if it is erased
	stamp    byte
}

// erasureKeys checks offsets into size bytes of frames, and returns their keys
// in order of group.
func (f *Frames) erasureKeys(e *erasureScratch, offsets []int, size int) ([]int, error) {
	keys, ordered := offsets, true
	var start, length int // of the group that the last offset was in
	for _, offset := range offsets {
		if uint(offset-start) < uint(length) {
			continue
		}
		if offset < 0 || offset >= size {
			return nil, fmt.Errorf("erasure offset %d is outside the %d bytes given", offset, size)
		}
		ordered = ordered && offset >= start
		start = offset - offset%f.groupBytes()
		length = min(f.groupBytes(), size-start)
	}
	if f.deep {
		keys, ordered = f.deinterleave(e, offsets), false
	}
	if ordered || size <= f.groupBytes() {
		return keys, nil
	}
	return e.sortByGroup(keys, f.groupBytes(), size), nil
}

func (f *Frames) deinterleave(e *erasureScratch, offsets []int) []int {
	keys := sized(&e.keys, len(offsets))
	start, firstKey := 0, 0 // of the run of symbols that the last offset was in
	for i, offset := range offsets {
		if uint(offset-start) >= uint(f.depth) {
			run := offset / f.depth
			start, firstKey = run*f.depth, run/f.n*f.size+run%f.n
		}
		keys[i] = firstKey + (offset-start)*f.n
	}
	return keys
}

// sortByGroup is a counting sort.
func (e *erasureScratch) sortByGroup(keys []int, groupBytes, size int) []int {
	starts, sorted := sized(&e.starts, size/groupBytes+2), sized(&e.sorted, len(keys))
	clear(starts)
	for _, key := range keys {
		starts[key/groupBytes+1]++
	}
	for g := 1; g < len(starts); g++ {
		starts[g] += starts[g-1]
	}
	for _, key := range keys {
		start := &starts[key/groupBytes]
		sorted[*start] = key
		*start++
	}
	return sorted
}

// keysFrom drops the keys before the given word, which starts a group.
func (f *Frames) keysFrom(keys []int, word int) []int {
	i, _ := slices.BinarySearch(keys, word*f.n)
	return keys[i:]
}

// place takes the leading keys, those of g, into e, and returns the rest.
func (f *Frames) place(e *erasureScratch, g group, keys []int) []int {
	pitch := f.r + 1
	locators, counts, seen := sized(&e.locators, f.tiles*pitch), sized(&e.counts, f.groupWords()), sized(&e.seen, f.groupBytes())
	clear(locators)
	clear(counts)
	if e.stamp++; e.stamp == 0 {
		clear(seen[:cap(seen)])
		e.stamp = 1
	}
	base, stamp := g.first*f.n, e.stamp
	reciprocal := 1<<32/uint64(f.span) + 1 // exact for the keys of one group
	for i, key := range keys {
		key -= base
		if uint(key) >= uint(len(seen)) {
			return keys[i:]
		}
		if seen[key] == stamp {
			continue
		}
		seen[key] = stamp
		lane := int(uint64(key)*reciprocal>>32) & (lanes - 1)
		at := f.slots[key-lane*f.span]
		count := &counts[int(at.tile)*lanes+lane]
		locators[int(at.tile)*pitch+min(int(*count), f.r)][lane] = f.tile.workLocators[at.position]
		*count++
	}
	return nil
}

// placed returns the erasures of one tile after place, and the lanes that have
// more than the code can bear. Those are left with none.
func (f *Frames) placed(e *erasureScratch, tile int) (erased erasedRows, excessive uint64) {
	locators, most := e.locators[tile*(f.r+1):][:f.r], 0
	for l, count := range e.counts[tile*lanes:][:lanes] {
		if int(count) > f.r {
			count, excessive = 0, excessive|1<<l
			for k := range locators {
				locators[k][l] = 0
			}
		}
		e.bytes[l], most = byte(count), max(most, int(count))
	}
	return erasedRows{locators[:most], &e.bytes}, excessive
}
