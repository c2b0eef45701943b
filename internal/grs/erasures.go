package grs

// Sorting the erasures of one group into lanes.

import "slices"

// groupErasures has the erasures of the group in hand, as the solver of tiles wants them: row k
// of a tile has the locator of each lane's k-th erasure, or 0 if it has no more.
type groupErasures struct {
	locators   []row   // r+1 rows for each tile; the last takes whatever a lane has past r
	counts     []int32 // by tile, then lane; they may exceed r
	tileCounts row     // those of the tile that ofTile last returned

	repeats repeatFilter
}

// place takes in hand the leading keys, which are those of g, and returns the rest.
func (e *groupErasures) place(f *Frames, g group, l keyList) keyList {
	base := g.first * f.code.n // the key of the group's first byte
	taken, _ := slices.BinarySearchFunc(l.keys, f.groupBytes(), func(key, size int) int {
		return key - base - size // base+size might overflow
	})
	keys := l.keys[:taken]

	e.locators = sized(&e.locators, f.tiles*(f.code.r+1))
	clear(e.locators)
	e.counts = sized(&e.counts, f.groupWords())
	clear(e.counts)
	if !l.ascending {
		keys = e.repeats.distinct(keys, base, f.groupBytes())
	}
	if l.ascending && f.tiles == 1 {
		e.placeByWord(f, keys, base)
	} else {
		e.placeByKey(f, keys, base)
	}
	return keyList{l.keys[taken:], l.ascending}
}

// placeByKey places distinct keys, in any order. Within the group, a key is lane·groupRows + row.
func (e *groupErasures) placeByKey(f *Frames, keys []int, base int) {
	// The loop would load a field again after every store.
	locators, counts := e.locators, e.counts
	slots, groupRows := f.slots, f.groupRows
	r := f.code.r

	// A product and a shift divide by groupRows. That is exact for the keys of one group.
	reciprocal := 1<<32/uint64(groupRows) + 1
	for _, key := range keys {
		lane := int(uint64(key-base)*reciprocal>>32) & (lanes - 1)
		slot := slots[key-base-lane*groupRows]
		tile := int(slot.tile)
		count := &counts[tile*lanes+lane]
		locators[tile*(r+1)+min(int(*count), r)][lane] = slot.locator
		*count++
	}
}

// placeByWord is placeByKey for keys that ascend, in words that lie back to back from start on.
// Then each word's keys are together, and it takes them at once.
func (e *groupErasures) placeByWord(f *Frames, keys []int, start int) {
	c := f.code
	count := 0
	for lane := 0; len(keys) > 0; lane++ {
		count = countBelow(keys, start+c.n, count) // words tend to have as many as the last

		// A key's position is key − start. Rotating the table saves that subtraction.
		byLowByte := (*[maxWord]byte)(f.locatorsTwice[byte(-start):])
		placeWord(e.locators, lane, keys[:min(count, c.r)], byLowByte)
		e.counts[lane] = int32(count)
		keys = keys[count:]
		start += c.n
	}
}

// countBelow returns how many of some ascending keys are below a limit. It steps from a guess.
func countBelow(keys []int, limit, guess int) int {
	count := min(guess, len(keys))
	for count > 0 && keys[count-1] >= limit {
		count--
	}
	for count < len(keys) && keys[count] < limit {
		count++
	}
	return count
}

// placeWord writes the locator of each key down one lane of dst. It runs for every erasure, so
// it is unrolled, and stays out of line to have the registers to itself.
//
//go:noinline
func placeWord(dst []row, lane int, keys []int, byLowByte *[maxWord]byte) {
	// These two lines take the checks for nil and of the lane out of the loops.
	_ = byLowByte[0]
	lane &= lanes - 1
	for len(keys) >= 8 && len(dst) > 8 {
		dst[0][lane] = byLowByte[byte(keys[0])]
		dst[1][lane] = byLowByte[byte(keys[1])]
		dst[2][lane] = byLowByte[byte(keys[2])]
		dst[3][lane] = byLowByte[byte(keys[3])]
		dst[4][lane] = byLowByte[byte(keys[4])]
		dst[5][lane] = byLowByte[byte(keys[5])]
		dst[6][lane] = byLowByte[byte(keys[6])]
		dst[7][lane] = byLowByte[byte(keys[7])]
		keys, dst = keys[8:], dst[8:]
	}
	for k, key := range keys {
		dst[k][lane] = byLowByte[byte(key)]
	}
}

// ofTile follows place, and returns the erasures of one tile, for a code of r checks. It also
// returns the excessive lanes, which have more than r. Those are left with none.
func (e *groupErasures) ofTile(tile, r int) (erased erasedRows, excessive uint64) {
	locators := e.locators[tile*(r+1):][:r]
	most := 0
	for l, count := range e.counts[tile*lanes:][:lanes] {
		if int(count) > r {
			excessive |= 1 << l
			count = 0
			for k := range locators {
				locators[k][l] = 0
			}
		}
		e.tileCounts[l] = byte(count)
		most = max(most, int(count))
	}
	return erasedRows{locators[:most], &e.tileCounts}, excessive
}

// A repeatFilter drops the keys that it has seen before in a group. Each group marks its keys
// with a new stamp, so the marks need clearing only when the stamps run out.
type repeatFilter struct {
	marks []byte // by key within the group; up to its capacity, none is above stamp
	stamp byte
	kept  []int
}

// distinct returns the keys of the group that starts at base, without repeats.
func (f *repeatFilter) distinct(keys []int, base, groupBytes int) []int {
	marks := sized(&f.marks, groupBytes)
	f.stamp++
	if f.stamp == 0 {
		clear(marks[:cap(marks)])
		f.stamp = 1
	}
	stamp := f.stamp
	kept := sized(&f.kept, groupBytes)[:0]
	for _, key := range keys {
		mark := &marks[key-base]
		if *mark != stamp {
			*mark = stamp
			kept = append(kept, key)
		}
	}
	return kept
}
