package faults

import (
	"math/rand/v2"
	"testing"

	"github.com/rsmend/rsmend/shard"
)

func TestWhatIsCountedApart(t *testing.T) {
	// Each stripe has three rows. The first two data shards use the middle one.
	const size = 3 * Sector
	tests := []struct {
		name   string
		matrix shard.Matrix
		data   int // as written, of six shards that are read as 4+2
		kind   Kind
		within bool
		damage func(s *Stripe)
		want   Apart
	}{
		{"garbage in an empty row", shard.Cauchy, 4, Garbled, true, func(s *Stripe) {
			s.damage(Garbled, run{1, 0, Sector})
		}, InEmptyRows},
		{"garbage that goes on into a used row", shard.Cauchy, 4, Garbled, true, func(s *Stripe) {
			s.damage(Garbled, run{1, Sector, 2 * Sector})
			s.damage(Garbled, run{1, 0, Sector})
		}, Counted},
		{"a flip in an empty row", shard.Cauchy, 4, Flipped, true, func(s *Stripe) {
			s.damage(Flipped, run{1, 0, Sector})
		}, Counted},
		{"new data under old parity", shard.Cauchy, 4, Stale, false, func(s *Stripe) {
			random(s.rng, sector(s.Want[2], 1))
			must(s.codec.Encode(s.Want))
			copy(s.Found[2], s.Want[2])
		}, LikeRot},
		{"new data under blank parity", shard.Cauchy, 4, Stale, false, func(s *Stripe) {
			random(s.rng, sector(s.Want[2], 0))
			must(s.codec.Encode(s.Want))
			copy(s.Found[2], s.Want[2])
		}, Counted},
		{"a copy of other data under old parity", shard.Cauchy, 4, Stale, false, func(s *Stripe) {
			copy(s.Want[2], s.Want[0])
			must(s.codec.Encode(s.Want))
			copy(s.Found[2], s.Want[2])
		}, Counted},
		{"parity read as data", shard.Vandermonde, 3, WrongSplit, false, func(*Stripe) {}, Codeword},
		{"blank data read as parity", shard.Cauchy, 5, WrongSplit, false, func(*Stripe) {}, Counted},
	}
	for _, test := range tests {
		writer, err := shard.New(test.data, 6-test.data, shard.WithMatrix(test.matrix))
		must(err)
		reader, err := shard.New(4, 2, shard.WithMatrix(test.matrix))
		must(err)
		rng := rand.New(rand.NewPCG(1, 2))
		data := newShards(test.data, size)
		random(rng, sector(data[0], 1))
		random(rng, sector(data[1], 1))
		s := New(writer, rng, data)
		test.damage(s)
		got := Trial{Kind: test.kind, Writer: writer, Reader: reader}.classify(s, test.within)
		if got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestIsBlanked(t *testing.T) {
	c, err := shard.New(4, 2)
	must(err)
	for name, test := range map[string]struct {
		repeated bool
		damage   func(found [][]byte)
		want     bool
	}{
		"one zeroed sector":     {false, func(found [][]byte) { clear(found[0]) }, true},
		"more than capacity":    {false, func(found [][]byte) { clear(found[0]); clear(found[4]) }, false},
		"two flipped bits":      {false, func(found [][]byte) { found[0][9] ^= 1; found[0][99] ^= 1 }, false},
		"data that is repeated": {true, func(found [][]byte) { clear(found[0]) }, false},
	} {
		rng, data := rand.New(rand.NewPCG(1, 2)), newShards(4, Sector)
		random(rng, data[0])
		if test.repeated {
			copy(data[1], data[0])
		}
		s := New(c, rng, data)
		test.damage(s.Found)
		other := s.Want
		s.Want = newShards(6, Sector)
		if got := s.IsBlanked(c, other); got != test.want {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}
