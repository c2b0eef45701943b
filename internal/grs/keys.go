package grs

// Sorting a batch's erasures by group. The caller gives offsets, in any order. They become keys,
// which number the bytes so that group g has those from g·groupBytes on. In shallow frames a key
// is the offset itself. In deep frames it is the offset that the byte would have without
// interleaving, word·n + position.

import (
	"fmt"
	"slices"
)

// A keyList is erasure keys in order of group. Within a group they may have any order, and repeat.
type keyList struct {
	keys      []int // perhaps the caller's own offsets, and so never written
	ascending bool  // they are known to ascend strictly, which allows a quicker placing
}

// keyScratch is the memory of a keyList that could not use the caller's offsets as they were.
type keyScratch struct {
	deinterleaved, sorted []int
	starts                []int // by group, where its next key goes in sorted
}

// erasureKeys checks offsets into size bytes of frames, and returns their keys.
func (f *Frames) erasureKeys(k *keyScratch, offsets []int, size int) (keyList, error) {
	if len(offsets) == 0 {
		return keyList{ascending: true}, nil
	}
	endsInRange := offsets[0] >= 0 && offsets[len(offsets)-1] < size
	if endsInRange && !f.deep && isAscending(offsets) {
		return keyList{keys: offsets, ascending: true}, nil
	}

	byGroup, err := f.checkOffsets(offsets, size)
	if err != nil {
		return keyList{}, err
	}
	keys := offsets
	if f.deep {
		keys = f.deinterleave(k, offsets)
		byGroup = false
	}
	if !byGroup && size > f.groupBytes() {
		keys = k.sortByGroup(keys, f.groupBytes(), size)
	}
	return keyList{keys: keys}, nil
}

// isAscending reports whether each number is greater than the one before it. It runs for every
// erasure, so it is unrolled.
func isAscending(list []int) bool {
	for ; len(list) > 4; list = list[4:] {
		if list[0] >= list[1] || list[1] >= list[2] {
			return false
		}
		if list[2] >= list[3] || list[3] >= list[4] {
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

// checkOffsets returns an error unless all are within size bytes. It reports whether, taken as
// keys, they are in order of group.
func (f *Frames) checkOffsets(offsets []int, size int) (byGroup bool, err error) {
	byGroup = true
	var start, length int // of the group that the last offset was in
	for _, offset := range offsets {
		if uint(offset-start) < uint(length) {
			continue // the same group again, which is the usual case, and needs no division
		}
		if offset < 0 || offset >= size {
			return false, fmt.Errorf("erasure offset %d is outside the %d bytes given", offset, size)
		}
		if offset < start {
			byGroup = false
		}
		start = offset - offset%f.groupBytes()
		length = min(f.groupBytes(), size-start)
	}
	return byGroup, nil
}

// deinterleave returns the keys of offsets into deep frames. Those are runs of depth bytes, each
// with one position of all the words of a frame. It divides only when it comes to another run.
func (f *Frames) deinterleave(k *keyScratch, offsets []int) []int {
	n := f.code.n
	keys := sized(&k.deinterleaved, len(offsets))
	var start, firstKey int // of the run that the last offset was in
	for i, offset := range offsets {
		if uint(offset-start) >= uint(f.depth) {
			run := offset / f.depth
			frame, position := run/n, run%n
			start = run * f.depth
			firstKey = frame*f.size + position
		}
		keys[i] = firstKey + (offset-start)*n
	}
	return keys
}

// sortByGroup is a counting sort, of keys below size.
func (k *keyScratch) sortByGroup(keys []int, groupBytes, size int) []int {
	starts := sized(&k.starts, size/groupBytes+2)
	clear(starts)
	for _, key := range keys {
		starts[key/groupBytes+1]++
	}
	for g := 1; g < len(starts); g++ {
		starts[g] += starts[g-1]
	}
	sorted := sized(&k.sorted, len(keys))
	for _, key := range keys {
		start := &starts[key/groupBytes]
		sorted[*start] = key
		*start++
	}
	return sorted
}

// from drops the keys below one that starts a group. Order by group is enough for that search.
func (l keyList) from(key int) keyList {
	i, _ := slices.BinarySearch(l.keys, key)
	return keyList{l.keys[i:], l.ascending}
}
