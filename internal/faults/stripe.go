package faults

import (
	"bytes"
	"math/rand/v2"
	"slices"
)

// A Codec is what wrote a stripe.
type Codec interface {
	DataShards() int
	ParityShards() int
	Encode(shards [][]byte) error
	Reconstruct(shards [][]byte) error
}

// A Stripe is what was written, and what is read back. It starts intact, and the methods in
// damage.go change Found. Only an update changes Want.
type Stripe struct {
	Want, Found [][]byte
	Lost        []int // the missing shards, ascending; only a Trial has any

	codec Codec
	rng   *rand.Rand

	overwritten []run // where zeros, a fill or garbage changed something
}

// A run is some bytes of one shard.
type run struct {
	shard   int
	columns columnRange
}

// New returns an intact stripe with the given data shards.
func New(c Codec, rng *rand.Rand, data [][]byte) *Stripe {
	return adopt(c, rng, Clone(data))
}

// adopt is New without the copy: the stripe owns the data.
func adopt(c Codec, rng *rand.Rand, data [][]byte) *Stripe {
	parity := newShards(c.ParityShards(), len(data[0]))
	want := slices.Concat(data, parity)
	must(c.Encode(want))
	return &Stripe{Want: want, Found: Clone(want), codec: c, rng: rng}
}

// must is for a codec's errors, which only a mistake in a test can cause.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

// Wrong returns the surviving shards that are not as they were written, ascending.
func (s *Stripe) Wrong() []int { return s.survivorsThatDiffer(s.Found, s.Want) }

func (s *Stripe) survivorsThatDiffer(a, b [][]byte) (shards []int) {
	for i := range a {
		if !s.isLost(i) && !bytes.Equal(a[i], b[i]) {
			shards = append(shards, i)
		}
	}
	return shards
}

func (s *Stripe) allColumns() columnRange { return columnRange{End: len(s.Want[0])} }

func (s *Stripe) rows() int { return len(s.Want[0]) / Sector }

// checks returns how many parity shards are left over once the missing shards are rebuilt.
func (s *Stripe) checks() int { return s.codec.ParityShards() - len(s.Lost) }

func (s *Stripe) isLost(shard int) bool { return slices.Contains(s.Lost, shard) }

// drawSurvivors returns so many of the shards that are not missing, at random.
func (s *Stripe) drawSurvivors(count int) []int {
	return slices.DeleteFunc(s.rng.Perm(len(s.Found)), s.isLost)[:count]
}
