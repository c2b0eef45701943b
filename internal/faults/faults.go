// Package faults makes stripes with the data and the damage that disks have, for
// tests and for the trial in bench/cmd/miscorrection.
package faults

import (
	"bytes"
	"math/rand/v2"
	"slices"
)

// Sector is the size of a sector.
const Sector = 4096

// A Kind is a way for shards to go wrong.
type Kind int

// The first four hit from one shard to as many as there is parity.
const (
	Zeroed Kind = iota
	Filled      // with 0xff
	Garbled
	Flipped // one bit
	Stale   // from one to parity−1 writes of an update are lost
	Rebuilt // from one to parity−2 shards are rebuilt from a rotten one
	Kinds   // how many there are
)

func (k Kind) String() string {
	return [...]string{"zeroed", "filled", "garbled", "flipped", "stale", "rebuilt"}[k]
}

// A Codec is what wrote a stripe.
type Codec interface {
	DataShards() int
	ParityShards() int
	Encode(shards [][]byte) error
	Reconstruct(shards [][]byte) error
}

// A Stripe is what was written, and what is read back.
type Stripe struct {
	Want, Found [][]byte
	codec       Codec
	rng         *rand.Rand
}

// New returns an intact stripe with the given data shards.
func New(c Codec, rng *rand.Rand, data [][]byte) *Stripe {
	s := &Stripe{Want: Clone(data), codec: c, rng: rng}
	for range c.ParityShards() {
		s.Want = append(s.Want, make([]byte, len(data[0])))
	}
	must(c.Encode(s.Want))
	s.Found = Clone(s.Want)
	return s
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// Clone returns a deep copy.
func Clone(shards [][]byte) [][]byte {
	shards = slices.Clone(shards)
	for i := range shards {
		shards[i] = bytes.Clone(shards[i])
	}
	return shards
}

// A Place chooses the bytes of a shard that a fault covers.
type Place func() (from, to int)

// Hit damages shards in one of the first four ways, and returns how many.
func (s *Stripe) Hit(k Kind, place Place) int {
	count := 1 + s.rng.IntN(s.codec.ParityShards())
	for _, i := range s.rng.Perm(len(s.Found))[:count] {
		from, to := place()
		s.spoil(k, s.Found[i][from:to])
	}
	return count
}

func (s *Stripe) spoil(k Kind, b []byte) {
	switch k {
	case Zeroed:
		clear(b)
	case Filled:
		fill(b, 0xff)
	case Garbled:
		random(s.rng, b)
	default:
		b[s.rng.IntN(len(b))] ^= 1 << s.rng.IntN(8)
	}
}

// Update writes new data shards over some columns, and loses some of the writes.
func (s *Stripe) Update(data [][]byte, from, to int) {
	var written []int
	for i := range data {
		copy(s.Want[i][from:to], data[i][from:to])
	}
	must(s.codec.Encode(s.Want))
	for i := range s.Want {
		if !bytes.Equal(s.Want[i][from:to], s.Found[i][from:to]) {
			written = append(written, i)
		}
	}
	s.rng.Shuffle(len(written), func(a, b int) { written[a], written[b] = written[b], written[a] })
	lost := 1 + s.rng.IntN(s.codec.ParityShards()-1)
	for _, i := range written[min(lost, len(written)):] {
		copy(s.Found[i][from:to], s.Want[i][from:to])
	}
}

// Rebuild rots a shard over some columns, and rebuilds others there with its help.
// It needs three parity shards.
func (s *Stripe) Rebuild(from, to int) {
	order, part := s.rng.Perm(len(s.Found)), make([][]byte, len(s.Found))
	lost := 1 + s.rng.IntN(s.codec.ParityShards()-2)
	var inputs []int
	for i, shard := range s.Found {
		if part[i] = shard[from:to:to]; slices.Contains(order[:lost], i) {
			part[i] = part[i][:0]
		} else if len(inputs) < s.codec.DataShards() {
			inputs = append(inputs, i)
		}
	}
	s.spoil(Garbled+Kind(s.rng.IntN(2)), part[inputs[s.rng.IntN(len(inputs))]])
	must(s.codec.Reconstruct(part))
}
