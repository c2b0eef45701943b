package shard

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// Reconstruct rebuilds the missing shards. A missing shard has length 0, and its
// capacity is reused if it is enough. The other shards are trusted: if they may
// be corrupt, use [Codec.Repair].
func (c *Codec) Reconstruct(shards [][]byte) error {
	return c.reconstruct(shards, anyShard)
}

// ReconstructData is [Codec.Reconstruct] for the data shards alone.
func (c *Codec) ReconstructData(shards [][]byte) error {
	return c.reconstruct(shards, c.isData)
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
	isWanted := func(i int) bool { return len(shards[i]) == 0 && required(i) }
	wanted := 0
	for i := range shards {
		if isWanted(i) {
			wanted++
		}
	}
	if wanted == 0 {
		return nil
	}
	if err := c.checkRecoverable(shards, missing); err != nil {
		return err
	}
	if err := checkApart(shards, size, isWanted); err != nil {
		return err
	}
	if c.usesFFT(wanted) {
		c.rebuildByFFT(shards, size, required)
	} else {
		c.rebuildByMatrix(shards, size, required)
	}
	return nil
}

// rebuildByMatrix rebuilds those of the missing shards that are required.
func (c *Codec) rebuildByMatrix(shards [][]byte, size int, required func(shard int) bool) {
	var missing, wanted stripe.Set
	for i, s := range shards {
		if len(s) > 0 {
			continue
		}
		missing.Add(i)
		if required(i) {
			wanted.Add(i)
			shards[i] = withLength(s, size)
		}
	}
	c.code.Rebuild(shards, size, missing, wanted)
}

// rebuildByFFT does the same.
func (c *Codec) rebuildByFFT(shards [][]byte, size int, required func(shard int) bool) {
	found := slices.Clone(shards)
	for i, s := range found {
		if len(s) == 0 && required(i) {
			shards[i] = withLength(s, size)
		}
	}
	c.fft.Rebuild(shards, found, size)
}

// withLength returns room for a shard, in its own capacity if that is enough.
func withLength(shard []byte, size int) []byte { return slices.Grow(shard[:0], size)[:size] }
