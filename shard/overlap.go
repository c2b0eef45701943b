package shard

// Refusing shards that share memory with one that is to be written.

import (
	"fmt"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

func anyShard(int) bool { return true }

// A place is the address of a shard, shifted left, with a low bit that says that it is to be
// written. It is one number so that a list of them sorts quickly.
type place uint64

const placeWritten place = 1

func (p place) address() uint64 { return uint64(p >> 1) }
func (p place) isWritten() bool { return p&placeWritten != 0 }

var placeLists = sync.Pool{New: func() any { return new([]place) }}

// checkApart returns an error if a shard that is to be written overlaps another.
func checkApart(shards [][]byte, size int, written func(shard int) bool) error {
	if vec.Ascending(shards, size) {
		return nil
	}
	list := placeLists.Get().(*[]place)
	defer placeLists.Put(list)
	places := (*list)[:0]
	for i, s := range shards {
		isWritten := written(i)
		if !usesItsMemory(s, size, isWritten) {
			continue
		}
		p := place(vec.Address(s)) << 1
		if isWritten {
			p |= placeWritten
		}
		places = append(places, p)
	}
	*list = places
	slices.Sort(places)

	// They have one length, so a shard that overlaps any other overlaps a neighbour in memory.
	for n := 1; n < len(places); n++ {
		low, high := places[n-1], places[n]
		overlap := high.address()-low.address() < uint64(size)
		if overlap && (low.isWritten() || high.isWritten()) {
			return overlapError(shards, size, written)
		}
	}
	return nil
}

// usesItsMemory reports whether size bytes from the start of a shard will be read or written. That
// is so for a missing one too, if it is to be rebuilt and has the capacity.
func usesItsMemory(shard []byte, size int, written bool) bool {
	return cap(shard) >= size && (len(shard) > 0 || written)
}

// overlapError names the first two shards that overlap. It returns nil if there are none after all,
// as when a stack moved while checkApart was reading their addresses.
func overlapError(shards [][]byte, size int, written func(shard int) bool) error {
	for i, target := range shards {
		if !written(i) || cap(target) < size {
			continue
		}
		for k, other := range shards {
			if k == i || !usesItsMemory(other, size, written(k)) {
				continue
			}
			if vec.Overlap(target[:size], other[:size]) {
				return fmt.Errorf("shard: shards %d and %d share memory", i, k)
			}
		}
	}
	return nil
}
