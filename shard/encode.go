package shard

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/vec"
)

// Encode overwrites the parity shards, which must be as long as the data shards
// and share no memory with another shard. It only reads the data, and does not allocate once warm.
func (c *Codec) Encode(shards [][]byte) error {
	size, err := c.measureComplete(shards, c.data)
	if err != nil {
		return err
	}
	if err := checkApart(shards, size, c.isParity); err != nil {
		return err
	}
	if c.usesFFT(c.parity) {
		c.fft.Encode(shards, size)
	} else {
		c.code.Encode(shards, size)
	}
	return nil
}

// Verify reports whether the parity of a stripe with no missing shards is right.
// It writes nothing, and does not allocate once warm.
func (c *Codec) Verify(shards [][]byte) (bool, error) {
	size, err := c.measureComplete(shards, c.total())
	if err != nil {
		return false, err
	}
	if c.usesFFT(c.parity) {
		return c.fft.Verify(shards, size), nil
	}
	return c.code.Verify(shards, size), nil
}

// Update brings the parity in shards up to date with changes to a few data
// shards, without reading the others. newData has an entry for each data shard:
// its new contents, or nil if it has not changed. shards must hold the parity,
// and the old contents of those that have. Only the parity is written.
func (c *Codec) Update(shards, newData [][]byte) error {
	size, _, err := c.measure(shards)
	if err != nil {
		return err
	}
	if err := c.checkUpdateLengths(shards, newData, size); err != nil {
		return err
	}
	if err := c.checkSymbols(shards); err != nil {
		return err
	}
	if err := c.checkSymbols(newData); err != nil {
		return err
	}
	if err := c.checkUpdateApart(shards, newData, size); err != nil {
		return err
	}
	if c.isWide() {
		c.fft.Update(shards, newData, size)
	} else {
		c.code.Update(shards, newData, size)
	}
	return nil
}

// checkUpdateLengths returns an error unless Update has every shard that it needs, all of one size.
func (c *Codec) checkUpdateLengths(shards, newData [][]byte, size int) error {
	if len(newData) != c.data {
		return fmt.Errorf("shard: newData has %d shards, but the stripe has %d of data", len(newData), c.data)
	}
	for i, s := range newData {
		if len(s) > 0 && size > 0 && len(s) != size {
			return fmt.Errorf("shard: %w: new shard %d has %d bytes, not %d", ErrShardSize, i, len(s), size)
		}
	}
	var lacking []int
	for i, s := range shards {
		needed := c.isParity(i) || len(newData[i]) > 0
		if needed && len(s) == 0 {
			lacking = append(lacking, i)
		}
	}
	if lacking != nil {
		return fmt.Errorf("shard: %w: Update needs shards %v", ErrTooFewShards, lacking)
	}
	return nil
}

// checkUpdateApart refuses parity that shares memory with anything that Update reads.
func (c *Codec) checkUpdateApart(shards, newData [][]byte, size int) error {
	for i := c.data; i < c.total(); i++ {
		for k, other := range newData {
			if vec.Overlap(shards[i], other) {
				return fmt.Errorf("shard: shard %d and new shard %d share memory", i, k)
			}
		}
	}
	return checkApart(shards, size, c.isParity)
}
