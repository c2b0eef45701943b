package grs

// Sorting a batch's erasures into lanes. They first become keys, which number
// the bytes group by group: in shallow frames a key is the caller's offset, and
// in deep frames it is the offset that the byte would have without interleaving.

import (
	"fmt"
	"slices"
)

type erasureScratch struct {
	keys, sorted, starts, kept []int

	locators []row   // by tile, then r rows and a spare one
	counts   []int32 // by tile, then lane
	bytes    row     // the counts of one tile
	seen     []byte  // by key within the group: stamp if it is erased
	stamp    byte
}

// A keyList is erasure keys in order of group.
type keyList struct {
	keys      []int
	ascending bool // strictly, so that none repeats
}

// erasureKeys checks offsets into size bytes of frames, and returns their keys.
func (f *Frames) erasureKeys(e *erasureScratch, offsets []int, size int) (keyList, error) {
	ascending := isAscending(offsets)
	if len(offsets) == 0 || ascending && !f.deep && offsets[0] >= 0 && offsets[len(offsets)-1] < size {
		return keyList{offsets, true}, nil
	}
	keys, ordered := offsets, true
	var start, length int // of the group that the last offset was in
	for _, offset := range offsets {
		if uint(offset-start) < uint(length) {
			continue
		}
		if offset < 0 || offset >= size {
			return keyList{}, fmt.Errorf("erasure offset %d is outside the %d bytes given", offset, size)
		}
		ordered = ordered && offset >= start
		start = offset - offset%f.groupBytes()
		length = min(f.groupBytes(), size-start)
	}
	if f.deep {
		keys, ordered = f.deinterleave(e, offsets), false
	}
	if !ordered && size > f.groupBytes() {
		keys = e.sortByGroup(keys, f.groupBytes(), size)
	}
	return keyList{keys: keys}, nil
}

func isAscending(list []int) bool {
	for ; len(list) > 4; list = list[4:] {
		if list[0] >= list[1] || list[1] >= list[2] || list[2] >= list[3] || list[3] >= list[4] {
			return false
		}
	}
	for i := 1; i < len(list); i++ {
		if list[i-1] >= list[i] {
			return false
		}
	}
	return true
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

// from drops the keys below one that starts a group.
func (l keyList) from(key int) keyList {
	i, _ := slices.BinarySearch(l.keys, key)
	return keyList{l.keys[i:], l.ascending}
}

// place takes the leading keys, those of g, into e, and returns the rest.
func (f *Frames) place(e *erasureScratch, g group, l keyList) keyList {
	base := g.first * f.n
	taken, _ := slices.BinarySearchFunc(l.keys, f.groupBytes(), func(key, size int) int { return key - base - size })
	keys := l.keys[:taken]
	e.locators, e.counts = sized(&e.locators, f.tiles*(f.r+1)), sized(&e.counts, f.groupWords())
	clear(e.locators)
	clear(e.counts)
	if !l.ascending {
		keys = e.distinct(keys, base, f.groupBytes())
	}
	if l.ascending && f.tiles == 1 {
		f.placeWords(e, keys, base)
	} else {
		f.placeAny(e, keys, base)
	}
	return keyList{l.keys[taken:], l.ascending}
}

// distinct returns the keys of one group without repeats.
func (e *erasureScratch) distinct(keys []int, base, groupBytes int) []int {
	seen, kept := sized(&e.seen, groupBytes), sized(&e.kept, groupBytes)[:0]
	if e.stamp++; e.stamp == 0 {
		clear(seen[:cap(seen)])
		e.stamp = 1
	}
	for stamp, i := e.stamp, 0; i < len(keys); i++ {
		if mark := &seen[keys[i]-base]; *mark != stamp {
			*mark, kept = stamp, append(kept, keys[i])
		}
	}
	return kept
}

func (f *Frames) placeAny(e *erasureScratch, keys []int, base int) {
	locators, counts, slots, span, r := e.locators, e.counts, f.slots, f.span, f.r
	reciprocal := 1<<32/uint64(span) + 1 // exact for the keys of one group
	for _, key := range keys {
		lane := int(uint64(key-base)*reciprocal>>32) & (lanes - 1)
		at := slots[key-base-lane*span]
		count := &counts[int(at.tile)*lanes+lane]
		locators[int(at.tile)*(r+1)+min(int(*count), r)][lane] = at.locator
		*count++
	}
}

// placeWords is placeAny for keys that ascend.
func (f *Frames) placeWords(e *erasureScratch, keys []int, start int) {
	count := 0 // words tend to have as many as the last
	for lane := 0; len(keys) > 0; lane, start = lane+1, start+f.n {
		for count = min(count, len(keys)); count > 0 && keys[count-1] >= start+f.n; {
			count--
		}
		for count < len(keys) && keys[count] < start+f.n {
			count++
		}
		placeWord(e.locators, lane, keys[:min(count, f.r)], (*[maxWord]byte)(f.twice[byte(-start):]))
		e.counts[lane], keys = int32(count), keys[count:]
	}
}

// placeWord stays out of line to have the registers to itself.
//
//go:noinline
func placeWord(dst []row, lane int, keys []int, locators *[maxWord]byte) {
	_, lane = locators[0], lane&(lanes-1)
	for ; len(keys) >= 8 && len(dst) > 8; keys, dst = keys[8:], dst[8:] {
		dst[0][lane] = locators[byte(keys[0])]
		dst[1][lane] = locators[byte(keys[1])]
		dst[2][lane] = locators[byte(keys[2])]
		dst[3][lane] = locators[byte(keys[3])]
		dst[4][lane] = locators[byte(keys[4])]
		dst[5][lane] = locators[byte(keys[5])]
		dst[6][lane] = locators[byte(keys[6])]
		dst[7][lane] = locators[byte(keys[7])]
	}
	for k, key := range keys {
		dst[k][lane] = locators[byte(key)]
	}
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
