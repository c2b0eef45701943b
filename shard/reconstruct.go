package shard

import (
	"fmt"
	"slices"
)

// Reconstruct rebuilds the missing shards. A missing shard has length 0, and its
// capacity is reused if it is enough. The other shards are trusted: if they may
// be corrupt, use [Codec.Repair].
func (c *Codec) Reconstruct(shards [][]byte) error {
	return c.reconstruct(shards, between(0, c.total()))
}

// ReconstructData is [Codec.Reconstruct] for the data shards alone.
func (c *Codec) ReconstructData(shards [][]byte) error {
	return c.reconstruct(shards, between(0, c.data))
}

// ReconstructSome is [Codec.Reconstruct] for the shards marked in required, which
// has an entry for each shard, or for each data shard.
func (c *Codec) ReconstructSome(shards [][]byte, required []bool) error {
	if len(required) != c.data && len(required) != c.total() {
		return fmt.Errorf("shard: required has %d entries, not %d or %d", len(required), c.data, c.total())
	}
	var wanted set
	for i, yes := range required {
		if yes {
			wanted.add(i)
		}
	}
	return c.reconstruct(shards, wanted)
}

func (c *Codec) reconstruct(shards [][]byte, wanted set) error {
	size, missing, err := c.measure(shards)
	if wanted = wanted.within(missing); err != nil || wanted.empty() {
		return err
	}
	if err := c.recoverable(shards, missing); err != nil {
		return err
	}
	if err := checkApart(shards, size, wanted); err != nil {
		return err
	}
	c.rebuild(shards, size, missing, wanted)
	return nil
}

func (c *Codec) rebuild(shards [][]byte, size int, missing, wanted set) {
	for i := range wanted.all {
		shards[i] = slices.Grow(shards[i], size)[:size]
	}
	c.apply(c.rebuilding(missing, wanted), shards, size)
}
