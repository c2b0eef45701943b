package shard

import (
	"fmt"
	"io"
	"math"

	"github.com/rsmend/rsmend/internal/leopard"
)

// Split divides data, which must not be empty, into a stripe that is ready for
// [Codec.Encode]. The last data shards are padded with zeros, so keep the length
// for [Codec.Join].
//
// The shards share memory with data. Any capacity of data beyond its length is
// cleared and used for the padding and parity; pass data[:n:n] to prevent that.
func (c *Codec) Split(data []byte) ([][]byte, error) {
	if len(data) == 0 {
		return nil, fmt.Errorf("shard: %w: there is nothing to split", ErrShortData)
	}
	size := (len(data)-1)/c.data + 1
	if c.fft != nil {
		size += -size & (leopard.Granule - 1) // up to the next multiple
	}
	if size > math.MaxInt/c.total() {
		return nil, fmt.Errorf("shard: %d shards of %d bytes are too many for memory", c.total(), size)
	}
	// As many whole shards as fit lie in data's own memory, and the others in fresh memory.
	shared := min(cap(data)/size, c.total()) * size
	fresh := make([]byte, c.total()*size-shared)
	if shared < len(data) {
		copy(fresh, data[shared:])
	} else {
		clear(data[len(data):shared])
	}
	shards := make([][]byte, 0, c.total())
	for _, memory := range [...][]byte{data[:shared], fresh} {
		for at := 0; at < len(memory); at += size {
			shards = append(shards, memory[at:at+size:at+size])
		}
	}
	return shards, nil
}

// Join writes the first size bytes of the data shards to dst. It writes nothing if
// one that it needs is missing. The parity shards may be left off.
func (c *Codec) Join(dst io.Writer, shards [][]byte, size int) error {
	if len(shards) < c.data {
		return fmt.Errorf("shard: %w: %d given, but a stripe has %d of data", ErrTooFewShards, len(shards), c.data)
	}
	if size < 0 {
		return fmt.Errorf("shard: the size to join, %d, is negative", size)
	}
	needed, err := c.shardsToJoin(shards, size)
	if err != nil {
		return err
	}
	for _, s := range needed {
		s = s[:min(len(s), size)]
		if _, err := dst.Write(s); err != nil {
			return err
		}
		size -= len(s)
	}
	return nil
}

// shardsToJoin returns the data shards that hold the first size bytes.
func (c *Codec) shardsToJoin(shards [][]byte, size int) ([][]byte, error) {
	count := 0
	for left := size; left > 0; count++ {
		switch {
		case count == c.data:
			return nil, fmt.Errorf("shard: %w: the data shards hold %d bytes, not %d", ErrShortData, size-left, size)
		case len(shards[count]) == 0:
			return nil, fmt.Errorf("shard: %w: shard %d is missing; reconstruct it first", ErrTooFewShards, count)
		case len(shards[count]) != len(shards[0]):
			return nil, sizeError(shards)
		}
		left -= len(shards[count])
	}
	return shards[:count], nil
}
