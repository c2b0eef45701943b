package shard

import (
	"cmp"
	"fmt"
	"slices"
)

// Reconstruct rebuilds the missing shards. A missing shard has length 0, and its
// capacity is reused if it is enough. The other shards are trusted: if they may
// be corrupt, use [Codec.Repair].
func (c *Codec) Reconstruct(shards [][]byte) error {
	return c.reconstruct(shards, anyShard)
}

// ReconstructData is [Codec.Reconstruct] for the data shards alone.
func (c *Codec) ReconstructData(shards [][]byte) error {
	return c.reconstruct(shards, func(i int) bool { return i < c.data })
}

// ReconstructSome is [Codec.Reconstruct] for the shards marked in required, which
// has an entry for each shard, or for each data shard.
func (c *Codec) ReconstructSome(shards [][]byte, required []bool) error {
	if len(required) != c.data && len(required) != c.total() {
		return fmt.Errorf("shard: required has %d entries, not %d or %d", len(required), c.data, c.total())
	}
	return c.reconstruct(shards, func(i int) bool { return i < len(required) && required[i] })
}

func (c *Codec) reconstruct(shards [][]byte, required func(shard int) bool) error {
	size, missing, err := c.measure(shards)
	if err != nil {
		return err
	}
	wanted, count := func(i int) bool { return len(shards[i]) == 0 && required(i) }, 0
	var outputs set
	for i := range shards {
		if wanted(i) {
			outputs.add(i % maxShards) // which only the matrices read
			count++
		}
	}
	if count == 0 {
		return nil
	} else if err := cmp.Or(c.recoverable(shards), checkApart(shards, size, wanted)); err != nil {
		return err
	} else if c.transforming(count) {
		c.rebuildByFFT(shards, size, required)
	} else {
		c.rebuild(shards, size, missing, outputs)
	}
	return nil
}

func (c *Codec) rebuild(shards [][]byte, size int, missing, wanted set) {
	for i := range wanted.all {
		shards[i] = slices.Grow(shards[i], size)[:size]
	}
	c.apply(c.rebuilding(missing, wanted), shards, size)
}
