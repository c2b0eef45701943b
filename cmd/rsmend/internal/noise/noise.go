// Package noise damages a stream of bytes, for experiments.
//
// The damage depends only on a seed. It does not depend on how the stream is cut into batches,
// because each kind has a generator of its own and draws from it in the order of the stream.
// Users repeat an experiment by its seed, so the order of the draws must not change.
package noise

import (
	"bytes"
	"crypto/subtle"
	"math/rand/v2"
)

// A Damager is one kind of damage.
type Damager interface {
	// Apply harms the next batch of the stream, in place.
	Apply(batch []byte)
}

// A Source makes damagers.
type Source struct {
	Seed       uint64
	SymbolBits int // from 2 to 8; the higher bits of a byte are left alone
}

// The second half of the seed of each kind's generator.
const (
	wordSequence    = 1
	scatterSequence = 2
	burstSequence   = 3
)

// A generator makes the random choices of one damager.
type generator struct {
	rng     *rand.Rand
	symbols int // the size of the field
}

func (s Source) generator(sequence uint64) generator {
	return generator{rng: rand.New(rand.NewPCG(s.Seed, sequence)), symbols: 1 << s.SymbolBits}
}

// change makes b some other symbol.
func (g generator) change(b *byte) { *b ^= byte(1 + g.rng.IntN(g.symbols-1)) }

// A Channel applies some damagers in turn, and counts the bytes that come out changed. That is
// less than the sum of their changes, since two may strike one byte.
type Channel struct {
	Damagers []Damager
	Changed  int64

	scratch []byte
}

// Apply harms the next batch of the stream, in place.
func (c *Channel) Apply(batch []byte) {
	c.scratch = append(c.scratch[:0], batch...)
	for _, d := range c.Damagers {
		d.Apply(batch)
	}
	subtle.XORBytes(c.scratch, c.scratch, batch)
	unchanged := bytes.Count(c.scratch, []byte{0})
	c.Changed += int64(len(batch) - unchanged)
}
