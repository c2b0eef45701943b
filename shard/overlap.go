package shard

// Refusing shards that share memory with one that is to be written.

import (
	"fmt"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

var addresses = sync.Pool{New: func() any { return new([]uint64) }}

// checkApart counts the capacity that a missing shard would be rebuilt in.
func checkApart(shards [][]byte, size int, written func(shard int) bool) error {
	if vec.Ascending(shards, size) {
		return nil
	}
	// The low bit of each says that it is written.
	starts := addresses.Get().(*[]uint64)
	defer addresses.Put(starts)
	key := func(i int) uint64 {
		if written(i) {
			return uint64(vec.Address(shards[i]))<<1 | 1
		}
		return uint64(vec.Address(shards[i])) << 1
	}
	*starts = (*starts)[:0]
	for i, s := range shards {
		if cap(s) >= size && (len(s) > 0 || written(i)) {
			*starts = append(*starts, key(i))
		}
	}
	slices.Sort(*starts)
	// They have one length, so a shard that meets any other meets a neighbour in memory.
	for n := 1; n < len(*starts); n++ {
		if a, b := (*starts)[n-1], (*starts)[n]; (a|b)&1 != 0 && b>>1-a>>1 < uint64(size) {
			return overlapError(shards, size, written)
		}
	}
	return nil
}

func overlapError(shards [][]byte, size int, written func(shard int) bool) error {
	for i, target := range shards {
		for k := 0; k < len(shards) && written(i) && cap(target) >= size; k++ {
			if other := shards[k]; cap(other) >= size && vec.Overlap(target[:size], other[:size]) && k != i && (len(other) > 0 || written(k)) {
				return fmt.Errorf("shard: shards %d and %d share memory", i, k)
			}
		}
	}
	return nil // a stack has moved
}

func anyShard(int) bool { return true }

func (c *Codec) isParity(shard int) bool { return shard >= c.data }

// checkUpdate refuses parity that shares memory with anything that Update reads.
func (c *Codec) checkUpdate(shards, newData [][]byte, size int) error {
	for i := c.data; i < c.total(); i++ {
		for k, other := range newData {
			if vec.Overlap(shards[i], other) {
				return fmt.Errorf("shard: shard %d and new shard %d share memory", i, k)
			}
		}
	}
	return checkApart(shards, size, c.isParity)
}
