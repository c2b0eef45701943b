package shard

// Checking that some shards are a stripe of the Codec's. See also overlap.go.

import (
	"errors"
	"fmt"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// measure returns the length of a stripe's shards, and how many are missing. If all are, the
// length is 0.
func (c *Codec) measure(shards [][]byte) (size, missing int, err error) {
	if len(shards) != c.total() {
		return 0, 0, c.countError(len(shards))
	}
	for _, s := range shards {
		switch {
		case len(s) == 0:
			missing++
		case size == 0:
			size = len(s)
		case len(s) != size:
			return 0, 0, sizeError(shards)
		}
	}
	if c.fft != nil && size%leopard.Granule != 0 {
		return 0, 0, fmt.Errorf("shard: %w: the shards have %d bytes, and Leopard needs a multiple of %d",
			ErrShardSize, size, leopard.Granule)
	}
	return size, missing, nil
}

func (c *Codec) countError(given int) error {
	detail := fmt.Sprintf("%d shards given, but a %d+%d stripe has %d", given, c.data, c.parity, c.total())
	if given < c.total() {
		return fmt.Errorf("shard: %w: %s", ErrTooFewShards, detail)
	}
	return errors.New("shard: " + detail)
}

// sizeError blames the first shard that is present and lacks the commonest length. There must be one.
func sizeError(shards [][]byte) error {
	usual := commonestLength(shards)
	odd := 0
	for len(shards[odd]) == usual || len(shards[odd]) == 0 {
		odd++
	}
	return fmt.Errorf("shard: %w: shard %d has %d bytes, not %d", ErrShardSize, odd, len(shards[odd]), usual)
}

// commonestLength ignores missing shards. In a tie, the length that got there first wins.
func commonestLength(shards [][]byte) (commonest int) {
	votes := map[int]int{}
	for _, s := range shards {
		if len(s) == 0 {
			continue
		}
		votes[len(s)]++
		if votes[len(s)] > votes[commonest] {
			commonest = len(s)
		}
	}
	return commonest
}

// measureComplete returns the length of a stripe's shards, if none is missing and the first so
// many hold symbols.
func (c *Codec) measureComplete(shards [][]byte, inputs int) (size int, err error) {
	size, missing, err := c.measure(shards)
	if err != nil {
		return 0, err
	}
	if missing > 0 {
		return 0, fmt.Errorf("shard: %w: shards %v are empty, so %w",
			ErrTooFewShards, stripe.Missing(shards), ErrShardSize)
	}
	return size, c.checkSymbols(shards[:inputs])
}

// checkRecoverable returns an error unless the shards that are present can give the rest, of which
// there are so many.
func (c *Codec) checkRecoverable(shards [][]byte, missing int) error {
	if missing > c.parity {
		return fmt.Errorf("shard: %w: shards %v are missing, with only %d of parity: %w",
			ErrTooFewShards, stripe.Missing(shards), c.parity, ErrUncorrectable)
	}
	return c.checkSymbols(shards)
}

// checkSymbols returns an error if some byte is too large for the field.
func (c *Codec) checkSymbols(shards [][]byte) error {
	if c.smallField == nil {
		return nil
	}
	for i, s := range shards {
		if err := grs.CheckSymbols(c.smallField, s, 0); err != nil {
			return fmt.Errorf("shard: shard %d: %w", i, err)
		}
	}
	return nil
}
