// Package stripetest makes stripes for the tests of the packages under shard.
package stripetest

import (
	"bytes"
	"testing"

	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// Options returns the defaults, resolved.
func Options(t testing.TB) settings.Options {
	t.Helper()
	o := settings.Default()
	if err := o.Resolve(); err != nil {
		t.Fatal(err)
	}
	return o
}

// Code returns a code of some shape, over GF(256).
func Code(t testing.TB, data, parity int) *stripe.Code {
	t.Helper()
	spec, err := cyclic.Params{N: data + parity, K: data}.Spec()
	if err != nil {
		t.Fatal(err)
	}
	return stripe.NewCode(spec, Options(t))
}

// An Encoder is a stripe.Code or an fftstripe.Code.
type Encoder interface {
	Encode(shards [][]byte, size int)
}

// Encoded returns an intact stripe of so many shards in all. Its data is random, and the same each time.
func Encoded(code Encoder, total, size int) [][]byte {
	rng := rstest.NewRand(1)
	shards := make([][]byte, total)
	for i := range shards {
		shards[i] = rng.Bytes(size)
	}
	code.Encode(shards, size)
	return shards
}

// Garble makes every byte of some shards wrong, in some columns.
func Garble(shards [][]byte, columns stripe.Columns, which ...int) {
	rng := rstest.NewRand(uint64(2 + columns.Start))
	for _, i := range which {
		for x := columns.Start; x < columns.End; x++ {
			shards[i][x] ^= byte(1 + rng.IntN(255))
		}
	}
}

// Clone returns a deep copy.
func Clone(shards [][]byte) [][]byte {
	copied := make([][]byte, len(shards))
	for i, shard := range shards {
		copied[i] = bytes.Clone(shard)
	}
	return copied
}

// WantShards fails the test unless two stripes of one shape are equal.
func WantShards(t testing.TB, got, want [][]byte) {
	t.Helper()
	for i := range want {
		if !bytes.Equal(got[i], want[i]) {
			t.Errorf("shard %d is\n%x, want\n%x", i, got[i], want[i])
		}
	}
}
