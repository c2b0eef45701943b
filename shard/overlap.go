package shard

// Refusing shards that share memory with one that is to be written.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// checkApart counts the capacity that a missing shard would be rebuilt in.
func checkApart(shards [][]byte, size int, written func(shard int) bool) error {
	if vec.Ascending(shards, size) {
		return nil
	}
	var few [maxShards]int
	order := few[:0]
	for i, s := range shards {
		if cap(s) >= size && size > 0 && (len(s) > 0 || written(i)) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, k int) int { return cmp.Compare(vec.Address(shards[i]), vec.Address(shards[k])) })
	// They have one length, so a shard that meets any other meets a neighbour in memory.
	for n := 1; n < len(order); n++ {
		if i, k := order[n-1], order[n]; (written(i) || written(k)) && vec.Overlap(shards[i][:size], shards[k][:size]) {
			if !written(i) || written(k) && k < i {
				i, k = k, i
			}
			return fmt.Errorf("shard: shards %d and %d share memory", i, k)
		}
	}
	return nil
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
