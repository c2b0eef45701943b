package stream

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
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
	wantEqual(t, "the count of Write", must(w.Write(data)), len(data))
	mustSucceed(t, "Close", w.Close())
	return out.Bytes()
}

// flushed returns a stream with blocks of the given lengths, and a last one with the rest.
func flushed(t testing.TB, data []byte, lengths ...int) []byte {
	t.Helper()
	var out bytes.Buffer
	w := must(NewWriter(&out))
	for _, n := range lengths {
		must(w.Write(data[:n]))
		mustSucceed(t, "Flush", w.Flush())
		data = data[n:]
	}
	must(w.Write(data))
	mustSucceed(t, "Close", w.Close())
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

// ignoreLosses salvages, and keeps no list.
var ignoreLosses = WithSalvage(func(*DamageError) {})

func mustSucceed(t testing.TB, what string, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%s: got error %v, want none", what, err)
	}
}

func wantEqual[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func wantAtMost[T cmp.Ordered](t testing.TB, what string, got, limit T) {
	t.Helper()
	if got > limit {
		t.Errorf("%s: got %v, want at most %v", what, got, limit)
	}
}

func wantAtLeast[T cmp.Ordered](t testing.TB, what string, got, least T) {
	t.Helper()
	if got < least {
		t.Errorf("%s: got %v, want at least %v", what, got, least)
	}
}

// wantError checks that got matches want, which may be nil.
func wantError(t testing.TB, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: got error %v, want %v", what, got, want)
	}
}

func wantSomeError(t testing.TB, what string, got error) {
	t.Helper()
	if got == nil {
		t.Errorf("%s: got no error, want one", what)
	}
}

func wantMention(t testing.TB, got error, want string) {
	t.Helper()
	if got == nil || !strings.Contains(got.Error(), want) {
		t.Errorf("got error %v, want one that mentions %q", got, want)
	}
}

// wantCause checks that err is damage with some cause, and returns it.
func wantCause(t testing.TB, err error, cause Cause) DamageError {
	t.Helper()
	damage, ok := errors.AsType[*DamageError](err)
	if !ok {
		t.Fatalf("got error %v, want damage with cause %v", err, cause)
	}
	wantEqual(t, "the cause of the damage", damage.Cause, cause)
	wantError(t, "the damage", err, rsmend.ErrUncorrectable)
	return *damage
}

func wantBytes(t testing.TB, what string, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		t.Errorf("%s: got %d bytes, want %d; they part at byte %d", what, len(got), len(want), sharedLength(got, want))
	}
}

// wantPrefix checks that got is the beginning of whole.
func wantPrefix(t testing.TB, what string, got, whole []byte) {
	t.Helper()
	if !bytes.HasPrefix(whole, got) {
		t.Errorf("%s: got %d bytes, want a prefix of %d; they part at byte %d",
			what, len(got), len(whole), sharedLength(got, whole))
	}
}

func sharedLength(a, b []byte) int {
	n := 0
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

// wantClean checks that stored decodes to data, with nothing to repair.
func wantClean(t *testing.T, stored, data []byte) {
	t.Helper()
	got := decode(stored)
	mustSucceed(t, "decoding", got.err)
	wantBytes(t, "the data", got.data, data)
	wantEqual(t, "blocks repaired", got.stats.Repaired, 0)
}

// wantRepaired checks that damaged decodes to data and that the damage is noticed.
func wantRepaired(t *testing.T, damaged, data []byte, opts ...Option) Stats {
	t.Helper()
	got := decode(damaged, opts...)
	mustSucceed(t, "decoding", got.err)
	wantBytes(t, "the data", got.data, data)
	wantAtLeast(t, "blocks repaired", got.stats.Repaired, 1)
	wantEqual(t, "blocks failed", got.stats.Failed, 0)
	return got.stats
}

// wantDamage checks that damaged yields exactly prefix and then such damage.
func wantDamage(t *testing.T, damaged, prefix []byte, cause Cause) DamageError {
	t.Helper()
	got := decode(damaged)
	damage := wantCause(t, got.err, cause)
	wantBytes(t, "the data before the damage", got.data, prefix)
	wantEqual(t, "the offset of the damage", damage.Offset, int64(len(prefix)))
	return damage
}

// wantSalvaged checks that salvage gives data, but for zeros in the ranges that
// it lists, and returns the size of those.
func wantSalvaged(t *testing.T, damaged, data []byte) (lost int64) {
	t.Helper()
	got := salvage(damaged)
	wantAtLeast(t, "losses reported", len(got.losses), 1)
	wantError(t, "salvage", got.err, rsmend.ErrUncorrectable)
	if len(got.data) != len(data) {
		t.Fatalf("salvage gave %d bytes, want %d; losses %+v", len(got.data), len(data), got.losses)
	}
	want := bytes.Clone(data)
	var end int64
	for _, e := range got.losses {
		if e.Offset < end {
			t.Fatalf("got losses %+v, want them in order and apart", got.losses)
		}
		end = e.Offset + e.Length
		clear(want[e.Offset:end])
		lost += e.Length
	}
	wantBytes(t, "the salvaged data", got.data, want)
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
	rng := newRand(seed)
	out := bytes.Clone(b)
	for left := int(rate * float64(len(b))); left > 0; {
		i := rng.IntN(len(b))
		if out[i] == b[i] {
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
