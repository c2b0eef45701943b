package shard_test

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/enum"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/shard"
)

// matrices are those that take any shape of up to 256 shards, and any length.
var matrices = []shard.Matrix{shard.Vandermonde, shard.Cauchy, shard.Jerasure, shard.Zfec}

// everyMatrix returns all that have a name, so that a new one is tested without being listed.
func everyMatrix() []shard.Matrix { return enum.All(shard.ParseMatrix) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("got the error %q, want none", err)
	}
}

func wantError(t testing.TB, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("%s: got the error %v, want %v", what, got, want)
	}
}

// wantShards requires two stripes to be equal, and names the first difference.
func wantShards(t testing.TB, what string, got, want [][]byte) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %d shards, want %d", what, len(got), len(want))
	}
	for i := range want {
		if bytes.Equal(got[i], want[i]) {
			continue
		}
		if len(got[i]) != len(want[i]) {
			t.Fatalf("%s: shard %d has %d bytes, want %d", what, i, len(got[i]), len(want[i]))
		}
		at := 0
		for got[i][at] == want[i][at] {
			at++
		}
		t.Fatalf("%s: shard %d has %#02x at offset %d, want %#02x", what, i, got[i][at], at, want[i][at])
	}
}

func wantVerify(t testing.TB, what string, c *shard.Codec, shards [][]byte, want bool) {
	t.Helper()
	got, err := c.Verify(shards)
	if got != want || err != nil {
		t.Fatalf("%s: Verify gave %v, %v; want %v, nil", what, got, err, want)
	}
}

// describe names a codec in a failure.
func describe(c *shard.Codec) string {
	return fmt.Sprintf("%v %d+%d on %v", c.Matrix(), c.DataShards(), c.ParityShards(), c.Backend())
}

func newCodec(t testing.TB, data, parity int, opts ...shard.Option) *shard.Codec {
	t.Helper()
	c, err := shard.New(data, parity, opts...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// newStripe returns an encoded stripe of random symbols below the given bound.
func newStripe(t testing.TB, c *shard.Codec, rng rstest.Rand, size, bound int) [][]byte {
	t.Helper()
	shards := make([][]byte, c.DataShards()+c.ParityShards())
	for i := range shards {
		shards[i] = rng.Symbols(size, bound)
	}
	if err := c.Encode(shards); err != nil {
		t.Fatal(err)
	}
	return shards
}

func clone(shards [][]byte) [][]byte {
	shards = slices.Clone(shards)
	for i := range shards {
		shards[i] = bytes.Clone(shards[i])
	}
	return shards
}

func equal(a, b [][]byte) bool { return slices.EqualFunc(a, b, bytes.Equal) }

// garble overwrites a range of some shards.
func garble(rng rstest.Rand, shards [][]byte, from, to int, which ...int) {
	for _, i := range which {
		copy(shards[i][from:to], rng.Bytes(to-from))
	}
}

// flip changes one column of some shards.
func flip(rng rstest.Rand, shards [][]byte, column int, which ...int) {
	for _, i := range which {
		shards[i][column] ^= byte(1 + rng.IntN(255))
	}
}

type outcome int

const (
	repaired outcome = iota
	refused
	wrong
)

func (o outcome) String() string { return [...]string{"repaired", "refused", "repaired wrongly"}[o] }

// correct runs Locate and Correct on a copy of damaged, and holds them to
// everything but success: they agree, a refusal changes nothing, and the report
// describes the changes.
func correct(t testing.TB, c *shard.Codec, sent, damaged [][]byte) (outcome, shard.Report) {
	t.Helper()
	got := clone(damaged)
	located, locateErr := c.Locate(got)
	wantShards(t, "after Locate", got, damaged)
	report, err := c.Correct(got)
	if (err == nil) != (locateErr == nil) {
		t.Fatalf("Locate gave the error %v, want Correct's, %v", locateErr, err)
	}
	if !reflect.DeepEqual(located, report) {
		t.Fatalf("Locate gave %+v, want Correct's report, %+v", located, report)
	}
	if err != nil {
		wantError(t, "a refusal", err, shard.ErrUncorrectable)
		wantShards(t, "after a refusal", got, damaged)
		return refused, report
	}
	wantVerify(t, "after Correct", c, got, true)
	checkReport(t, report, damaged, got)
	if !equal(got, sent) {
		return wrong, report
	}
	return repaired, report
}

// checkReport requires a report to describe the changes from one stripe to another.
func checkReport(t testing.TB, r shard.Report, before, after [][]byte) {
	t.Helper()
	var corrupt, rebuilt, changed, described []int
	for i := range before {
		switch {
		case bytes.Equal(before[i], after[i]):
			continue
		case len(before[i]) == 0:
			rebuilt = append(rebuilt, i)
		default:
			corrupt = append(corrupt, i)
		}
		changed = append(changed, i)
	}
	for _, d := range r.Damage {
		described = append(described, d.Shard)
	}
	if !slices.Equal(r.Corrupt, corrupt) {
		t.Fatalf("Corrupt is %v, want %v", r.Corrupt, corrupt)
	}
	if !slices.Equal(r.Rebuilt, rebuilt) {
		t.Fatalf("Rebuilt is %v, want %v", r.Rebuilt, rebuilt)
	}
	if !slices.Equal(described, changed) {
		t.Fatalf("Damage has shards %v, want %v", described, changed)
	}
	for _, d := range r.Damage {
		checkDamage(t, d, before[d.Shard], after[d.Shard])
	}
}

// checkDamage holds the description of one shard to the comment on shard.Damage.
func checkDamage(t testing.TB, d shard.Damage, before, after []byte) {
	t.Helper()
	differs := func(at int) bool { return len(before) == 0 || before[at] != after[at] }
	changed := 0
	for at := range after {
		if differs(at) {
			changed++
		}
	}
	if d.Bytes != changed {
		t.Fatalf("shard %d: %d bytes are reported, want %d", d.Shard, d.Bytes, changed)
	}
	if len(d.Extents) > 256 {
		t.Fatalf("shard %d: got %d extents, want at most 256", d.Shard, len(d.Extents))
	}
	maxGap := max(64, len(after)/128)
	covered := 0
	last := -1 // the last changed byte that has been covered
	for _, e := range d.Extents {
		if !differs(e.Start) || !differs(e.End-1) {
			t.Fatalf("shard %d: got the extent %v, want one that begins and ends with a wrong byte", d.Shard, e)
		}
		if last >= 0 && e.Start-last <= 64 {
			t.Fatalf("shard %d: got the extent %v, want one more than 64 bytes after %d", d.Shard, e, last)
		}
		for at := e.Start; at < e.End; at++ {
			if !differs(at) {
				continue
			}
			if at > e.Start && at-last > maxGap {
				t.Fatalf("shard %d: extent %v has a gap from %d to %d, want at most %d", d.Shard, e, last, at, maxGap)
			}
			covered++
			last = at
		}
	}
	if covered != changed {
		t.Fatalf("shard %d: the extents cover %d wrong bytes, want %d", d.Shard, covered, changed)
	}
}

func mustRepair(t testing.TB, c *shard.Codec, sent, damaged [][]byte) shard.Report {
	t.Helper()
	got, report := correct(t, c, sent, damaged)
	if got != repaired {
		_, err := c.Locate(damaged)
		t.Fatalf("%s: the stripe was %v (error: %v), want it repaired", describe(c), got, err)
	}
	return report
}

func mustRefuse(t testing.TB, what string, c *shard.Codec, sent, damaged [][]byte) {
	t.Helper()
	got, report := correct(t, c, sent, damaged)
	if got != refused {
		t.Fatalf("%s, %s: the stripe was %v with %+v, want it refused", describe(c), what, got, report)
	}
}
