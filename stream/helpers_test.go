package stream

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/rsmend/rsmend"
)

const (
	kib = 1 << 10
	mib = 1 << 20

	// These figures are from docs/stream-format.md.
	fullData   = 2_283_520
	fullStored = 2_624_024

	// The format allows blocks of any length, and short ones keep tests quick.
	shortData   = 223 * 128
	shortStored = 255*(128+4) + 5*64
)

func randomBytes(seed byte, n int) []byte {
	b := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

func newRand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func encode(t testing.TB, data []byte, opts ...Option) []byte {
	t.Helper()
	return encodeInBlocks(t, data, 0, opts...)
}

// encodeInBlocks uses blocks of full bytes, or the usual ones if full is 0.
func encodeInBlocks(t testing.TB, data []byte, full int, opts ...Option) []byte {
	t.Helper()
	var out bytes.Buffer
	w := must(NewWriter(&out, opts...))
	if full > 0 {
		w.fullLength = full
	}
	if n, err := w.Write(data); n != len(data) || err != nil {
		t.Fatalf("Write of %d bytes = %d, %v", len(data), n, err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// shortBlocks returns the data and the stored form of each block of a stream.
func shortBlocks(t testing.TB, data []byte) (parts, blocks [][]byte) {
	t.Helper()
	stored := encodeInBlocks(t, data, shortData)
	for i := range len(data) / shortData {
		parts = append(parts, data[i*shortData:][:shortData])
		blocks = append(blocks, stored[i*shortStored:][:shortStored])
	}
	return parts, blocks
}

func join(parts ...[]byte) []byte { return bytes.Join(parts, nil) }

type result struct {
	data   []byte
	err    error
	stats  Stats
	losses []DamageError
}

func decode(stored []byte, opts ...Option) result {
	r := must(NewReader(bytes.NewReader(stored), opts...))
	out := bytes.NewBuffer(make([]byte, 0, len(stored)))
	_, err := io.Copy(out, r)
	return result{data: out.Bytes(), err: err, stats: r.Stats()}
}

func salvage(stored []byte) result {
	var losses []DamageError
	r := decode(stored, WithSalvage(func(e *DamageError) { losses = append(losses, *e) }))
	r.losses = losses
	return r
}

// wantRepaired checks that damaged decodes to data and that the damage is noticed.
func wantRepaired(t *testing.T, damaged, data []byte, opts ...Option) Stats {
	t.Helper()
	got := decode(damaged, opts...)
	if got.err != nil || !bytes.Equal(got.data, data) {
		t.Fatalf("got %d bytes and error %v; want the original %d", len(got.data), got.err, len(data))
	}
	if got.stats.Repaired == 0 || got.stats.Failed != 0 {
		t.Fatalf("stats %+v do not show a repair", got.stats)
	}
	return got.stats
}

// wantDamage checks that damaged yields exactly prefix and then such damage.
func wantDamage(t *testing.T, damaged, prefix []byte, cause Cause) DamageError {
	t.Helper()
	got := decode(damaged)
	e, ok := errors.AsType[*DamageError](got.err)
	if !ok || e.Cause != cause || !errors.Is(got.err, rsmend.ErrUncorrectable) {
		t.Fatalf("error %v; want damage with cause %v", got.err, cause)
	}
	if !bytes.Equal(got.data, prefix) || e.Offset != int64(len(prefix)) {
		t.Fatalf("got %d bytes before %v; want the first %d", len(got.data), e, len(prefix))
	}
	return *e
}

// wantSalvaged checks that salvage gives data, but for zeros in the ranges that
// it lists, and returns the size of those.
func wantSalvaged(t *testing.T, damaged, data []byte) (lost int64) {
	t.Helper()
	got := salvage(damaged)
	if len(got.losses) == 0 || !errors.Is(got.err, rsmend.ErrUncorrectable) {
		t.Fatalf("salvage lists %d losses and ends with %v", len(got.losses), got.err)
	}
	if len(got.data) != len(data) {
		t.Fatalf("salvage gave %d bytes, want %d; losses %+v", len(got.data), len(data), got.losses)
	}
	want := bytes.Clone(data)
	var end int64
	for _, e := range got.losses {
		if e.Offset < end {
			t.Fatalf("losses overlap or are out of order: %+v", got.losses)
		}
		end = e.Offset + e.Length
		clear(want[e.Offset:end])
		lost += e.Length
	}
	if !bytes.Equal(got.data, want) {
		t.Fatalf("salvage gave wrong bytes outside its losses %+v", got.losses)
	}
	return lost
}

// spoil changes every byte of a range, as far as b goes.
func spoil(b []byte, start, n int) []byte {
	rng := newRand(start)
	for i := max(start, 0); i < min(start+n, len(b)); i++ {
		b[i] ^= byte(1 + rng.IntN(255))
	}
	return b
}

func spoiled(b []byte, start, n int) []byte { return spoil(bytes.Clone(b), start, n) }

// withNoise changes exactly the given share of the bytes.
func withNoise(b []byte, rate float64, seed int) []byte {
	rng, out := newRand(seed), bytes.Clone(b)
	for left := int(rate * float64(len(b))); left > 0; {
		if i := rng.IntN(len(b)); out[i] == b[i] {
			out[i] ^= byte(1 + rng.IntN(255))
			left--
		}
	}
	return out
}

// slow skips, under -short, a test that needs megabytes.
func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("needs blocks of full size")
	}
}
