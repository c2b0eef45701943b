package shard

// Refusing shards that share memory with one that is to be written.

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/vec"
)

// checkApart counts the capacity that a missing shard would be rebuilt in.
func checkApart(shards [][]byte, size int, written set) error {
	if vec.Ascending(shards, size) {
		return nil
	}
	for i := range written.all {
		if cap(shards[i]) < size {
			continue
		}
		target := shards[i][:size]
		for k, other := range shards {
			if cap(other) >= size && vec.Overlap(target, other[:size]) && k != i && (len(other) > 0 || written.has(k)) {
				return fmt.Errorf("shard: shards %d and %d share memory", i, k)
			}
		}
	}
	return nil
}

// checkUpdate refuses parity that shares memory with anything that Update reads.
func (c *Codec) checkUpdate(shards, newData [][]byte, size int) error {
	for i := c.data; i < c.total(); i++ {
		for k, other := range newData {
			if vec.Overlap(shards[i], other) {
				return fmt.Errorf("shard: shard %d and new shard %d share memory", i, k)
			}
		}
	}
	return checkApart(shards, size, between(c.data, c.total()))
}
