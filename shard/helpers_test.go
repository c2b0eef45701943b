package shard_test

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/shard"
)

var matrices = []shard.Matrix{shard.Vandermonde, shard.Cauchy, shard.Jerasure, shard.Zfec} // those that take any shape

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

// correct runs Locate and Correct on a copy of damaged, and holds them to
// everything but success: they agree, a refusal changes nothing, and the report
// describes the changes.
func correct(t testing.TB, c *shard.Codec, sent, damaged [][]byte) (outcome, shard.Report) {
	t.Helper()
	got := clone(damaged)
	located, locateErr := c.Locate(got)
	if !equal(got, damaged) {
		t.Fatal("Locate changed the stripe")
	}
	report, err := c.Correct(got)
	if !reflect.DeepEqual(report, located) || (err == nil) != (locateErr == nil) {
		t.Fatalf("Locate gave %+v, %v; Correct gave %+v, %v", located, locateErr, report, err)
	}
	if err != nil {
		if !errors.Is(err, shard.ErrUncorrectable) || !equal(got, damaged) {
			t.Fatalf("%v; untouched: %v", err, equal(got, damaged))
		}
		return refused, report
	}
	if ok, err := c.Verify(got); !ok {
		t.Fatalf("the repaired stripe does not verify (%v)", err)
	}
	checkReport(t, report, damaged, got)
	if !equal(got, sent) {
		return wrong, report
	}
	return repaired, report
}

func checkReport(t testing.TB, r shard.Report, before, after [][]byte) {
	t.Helper()
	var corrupt, rebuilt []int
	damage := r.Damage
	for i := range before {
		differs := func(at int) bool { return len(before[i]) == 0 || before[i][at] != after[i][at] }
		switch {
		case bytes.Equal(before[i], after[i]):
			continue
		case len(before[i]) == 0:
			rebuilt = append(rebuilt, i)
		default:
			corrupt = append(corrupt, i)
		}
		if len(damage) == 0 || damage[0].Shard != i || len(damage[0].Extents) > 256 {
			t.Fatalf("shard %d changed, but the report is %+v", i, r)
		}
		count, covered, last := 0, 0, -1
		for at := range after[i] {
			if differs(at) {
				count++
			}
		}
		for _, e := range damage[0].Extents {
			if !differs(e.Start) || !differs(e.End-1) || last >= 0 && e.Start-last <= 64 {
				t.Fatalf("shard %d: extent %v is loose or out of order", i, e)
			}
			for at := e.Start; at < e.End; at++ {
				if differs(at) {
					if at > e.Start && at-last > max(64, len(after[i])/128) {
						t.Fatalf("shard %d: extent %v spans a gap from %d to %d", i, e, last, at)
					}
					covered, last = covered+1, at
				}
			}
		}
		if count != damage[0].Bytes || covered != count {
			t.Fatalf("shard %d: %d bytes changed, %d reported, %d covered", i, count, damage[0].Bytes, covered)
		}
		damage = damage[1:]
	}
	if len(damage) > 0 || !slices.Equal(corrupt, r.Corrupt) || !slices.Equal(rebuilt, r.Rebuilt) {
		t.Fatalf("corrupt %v and rebuilt %v, but the report is %+v", corrupt, rebuilt, r)
	}
}

func mustRepair(t testing.TB, c *shard.Codec, sent, damaged [][]byte) shard.Report {
	t.Helper()
	got, report := correct(t, c, sent, damaged)
	if got != repaired {
		_, err := c.Locate(damaged)
		t.Fatalf("%d+%d on %v: not repaired: %v", c.DataShards(), c.ParityShards(), c.Backend(), err)
	}
	return report
}
