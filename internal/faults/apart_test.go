package faults

import (
	"math/rand/v2"
	"testing"

	"github.com/rsmend/rsmend/shard"
)

func TestWhatIsCountedApart(t *testing.T) {
	// Each stripe has three rows. The first two data shards use the middle one.
	const size = 3 * Sector
	// update changes data shard 2, and leaves the old parity.
	update := func(s *Stripe, change func(shard []byte)) {
		change(s.Want[2])
		must(s.codec.Encode(s.Want))
		copy(s.Found[2], s.Want[2])
	}
	tests := []struct {
		name   string
		matrix shard.Matrix
		data   int // as written, of six shards that are read as 4+2
		kind   Kind
		damage func(s *Stripe) // or nil
		want   Apart
	}{
		{
			name: "garbage in an empty row", matrix: shard.Cauchy, data: 4, kind: Garbled, want: InEmptyRows,
			damage: func(s *Stripe) { s.damage(Garbled, run{1, rowColumns(0)}) },
		},
		{
			name: "garbage that goes on into a used row", matrix: shard.Cauchy, data: 4, kind: Garbled, want: Counted,
			damage: func(s *Stripe) {
				s.damage(Garbled, run{1, rowColumns(1)})
				s.damage(Garbled, run{1, rowColumns(0)})
			},
		},
		{
			name: "a flip in an empty row", matrix: shard.Cauchy, data: 4, kind: Flipped, want: Counted,
			damage: func(s *Stripe) { s.damage(Flipped, run{1, rowColumns(0)}) },
		},
		{
			name: "new data under old parity", matrix: shard.Cauchy, data: 4, kind: Stale, want: LikeRot,
			damage: func(s *Stripe) { update(s, func(b []byte) { random(s.rng, sector(b, 1)) }) },
		},
		{
			name: "new data under blank parity", matrix: shard.Cauchy, data: 4, kind: Stale, want: Counted,
			damage: func(s *Stripe) { update(s, func(b []byte) { random(s.rng, sector(b, 0)) }) },
		},
		{
			name: "a copy of other data under old parity", matrix: shard.Cauchy, data: 4, kind: Stale, want: Counted,
			damage: func(s *Stripe) { update(s, func(b []byte) { copy(b, s.Want[0]) }) },
		},
		{name: "parity read as data", matrix: shard.Vandermonde, data: 3, kind: WrongSplit, want: Codeword},
		{name: "blank data read as parity", matrix: shard.Cauchy, data: 5, kind: WrongSplit, want: Counted},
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
		if test.damage != nil {
			test.damage(s)
		}
		withinCapacity := test.kind.spoilsInPlace() // each hits one shard
		got := Trial{Kind: test.kind, Writer: writer, Reader: reader}.classify(s, withinCapacity)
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
		"one zeroed sector": {
			damage: func(found [][]byte) { clear(found[0]) },
			want:   true,
		},
		"more than capacity": {
			damage: func(found [][]byte) { clear(found[0]); clear(found[4]) },
		},
		"two flipped bits": {
			damage: func(found [][]byte) { found[0][9] ^= 1; found[0][99] ^= 1 },
		},
		"data that is repeated": {
			repeated: true,
			damage:   func(found [][]byte) { clear(found[0]) },
		},
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		data := newShards(4, Sector)
		random(rng, data[0])
		if test.repeated {
			copy(data[1], data[0])
		}
		s := New(c, rng, data)
		test.damage(s.Found)
		other := s.Want
		s.Want = newShards(6, Sector)
		got := s.IsBlanked(c, other)
		if got != test.want {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}
