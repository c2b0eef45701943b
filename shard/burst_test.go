package shard_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

func TestWholeShardsPastHalfTheDistance(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		rng := rstest.NewRand(1)
		for k, s := range [][3]int{
			{10, 4, 0}, {5, 3, 0}, {12, 8, 0}, {12, 8, 3}, {10, 4, 1}, {252, 4, 0}, {224, 32, 0}, {224, 32, 20},
		} {
			data, parity, missing := s[0], s[1], s[2]
			opts := []shard.Option{shard.WithMatrix(matrices[k%4]), shard.WithBackend(b)}
			c := newCodec(t, data, parity, opts...)
			sent, order := newStripe(t, c, rng, 700, 256), rng.Perm(data+parity)
			damaged := clone(sent)
			garble(rng, damaged, 0, 700, order[missing:parity-1]...)
			for _, i := range order[:missing] {
				damaged[i] = nil
			}
			report := mustRepair(t, c, sent, damaged)
			if !report.BurstRepair {
				t.Errorf("%v: BurstRepair is false, want true", s)
			}
			plain := newCodec(t, data, parity, append(opts, shard.WithoutBurstRepair())...)
			mustRefuse(t, "without burst repair", plain, sent, damaged)
			garble(rng, damaged, 0, 700, order[parity-1])
			mustRefuse(t, "with one more bad shard", c, sent, damaged)
		}
	})
}

// Each pattern is tried often enough to meet columns with two explanations.
func TestBurstPatterns(t *testing.T) {
	const size = 1500
	type stripe = [][]byte
	for name, pattern := range map[string]struct {
		refusals int // per thousand, at most
		damage   func(rng rstest.Rand, s stripe, order []int)
	}{
		"sector with unrelated damage elsewhere": {0, func(rng rstest.Rand, s stripe, order []int) {
			garble(rng, s, 500, 700, order[:3]...)
			garble(rng, s, 100, 400, order[3:5]...)
			for column := 800; column < size; column += 3 {
				flip(rng, s, column, rng.Perm(14)[:2]...)
			}
		}},
		"two sectors of the same shards": {15, func(rng rstest.Rand, s stripe, order []int) {
			garble(rng, s, 0, 200, order[:3]...)
			garble(rng, s, 350, size, order[:3]...)
			flip(rng, s, 270, order[3:5]...)
		}},
		"staggered": {5, func(rng rstest.Rand, s stripe, order []int) {
			garble(rng, s, 0, size, order[0])
			garble(rng, s, 100, 900, order[1])
			garble(rng, s, 300, 500, order[2])
			garble(rng, s, 500, 1200, order[3])
		}},
		"four bytes amid two bad shards": {2, func(rng rstest.Rand, s stripe, order []int) {
			garble(rng, s, 0, size, order[:2]...)
			garble(rng, s, 700, 704, order[2])
		}},
		"sectors side by side": {25, func(rng rstest.Rand, s stripe, order []int) {
			garble(rng, s, 300, 512, order[:3]...)
			garble(rng, s, 512, 700, order[3:6]...)
		}},
		"sector amid dense damage": {25, func(rng rstest.Rand, s stripe, order []int) {
			garble(rng, s, 0, 500, order[3:5]...)
			garble(rng, s, 500, 700, order[:3]...)
			garble(rng, s, 700, size, order[5:7]...)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			c, rng := newCodec(t, 10, 4), rstest.NewRand(2)
			sent, rounds := newStripe(t, c, rng, size, 256), rstest.Rounds(rstest.Rounds(1000))
			var counts [3]int
			for range rounds {
				damaged := clone(sent)
				pattern.damage(rng, damaged, rng.Perm(14))
				got, _ := correct(t, c, sent, damaged)
				counts[got]++
			}
			if counts[wrong] > 0 {
				t.Errorf("%d of %d were repaired wrongly, want none", counts[wrong], rounds)
			}
			if most := (pattern.refusals*rounds + 999) / 1000; counts[refused] > most {
				t.Errorf("%d of %d were refused, want at most %d", counts[refused], rounds, most)
			}
		})
	}
}

// Here hundreds of columns have three errors, each far from the next, and on
// their own some of them would be repaired wrongly.
func TestSparseDamageToThreeShards(t *testing.T) {
	c, rng := newCodec(t, 10, 4), rstest.NewRand(5)
	sent := newStripe(t, c, rng, 100_000, 256)
	for range rstest.Rounds(20) {
		damaged := clone(sent)
		for _, i := range rng.Perm(14)[:3] {
			for column := range sent[i] {
				if rng.IntN(6) == 0 {
					flip(rng, damaged, column, i)
				}
			}
		}
		mustRepair(t, c, sent, damaged)
	}
}

// Zeroing the one data shard that holds anything, and two of parity, leaves a column
// two errors away from all zeros. Only the rest of the sector shows otherwise.
func TestZeroedSectorOfSparseData(t *testing.T) {
	c, rng := newCodec(t, 10, 4), rstest.NewRand(6)
	for gap, want := range map[int]outcome{0: repaired, 1000: refused} {
		sent := newStripe(t, c, rng, 4096, 1)
		garble(rng, sent, 0, 2000, 0, 1, 2, 3)
		copy(sent[0][2000+gap:], "text that only the first shard holds")
		if err := c.Encode(sent); err != nil {
			t.Fatal(err)
		}
		damaged := clone(sent)
		for _, i := range []int{0, 10, 11} {
			clear(damaged[i])
		}
		if got, report := correct(t, c, sent, damaged); got != want {
			t.Errorf("gap %d: the stripe was %v, want it %v; %+v", gap, got, want, report)
		}
	}
}

func TestZeroedRecordsAreNeverRepairedWrongly(t *testing.T) {
	c, rng := newCodec(t, 10, 4), rstest.NewRand(7)
	var counts [3]int
	for range rstest.Rounds(400) {
		sent := newStripe(t, c, rng, 2048, 1)
		for _, s := range sent[:10] {
			for at := 0; at < len(s); at += 128 {
				copy(s[at:], rng.Bytes(rng.IntN(90)))
			}
		}
		if err := c.Encode(sent); err != nil {
			t.Fatal(err)
		}
		damaged := clone(sent)
		for _, i := range rng.Perm(14)[:3] {
			clear(damaged[i])
		}
		got, _ := correct(t, c, sent, damaged)
		counts[got]++
	}
	if counts[wrong] > 0 {
		t.Errorf("%d were repaired wrongly, want none", counts[wrong])
	}
	if counts[repaired] < 4*counts[refused] {
		t.Errorf("%d were repaired and %d refused, want at least four to one", counts[repaired], counts[refused])
	}
}

// The column is two errors from a wrong codeword, but it lies inside a burst.
func TestFourthShardInsideABurst(t *testing.T) {
	c, rng := newCodec(t, 10, 4), rstest.NewRand(8)
	sent := newStripe(t, c, rng, 200, 256)
	damaged := clone(sent)
	garble(rng, damaged, 0, 200, 0, 1, 2)
	for i := range 3 {
		damaged[i][100] = sent[i][100]
	}
	flip(rng, damaged, 100, 7, 8)
	mustRefuse(t, "other shards in one column", c, sent, damaged)
}

func TestLimitOnSetsOfShards(t *testing.T) {
	c, rng := newCodec(t, 70, 4), rstest.NewRand(9)
	sent := newStripe(t, c, rng, 65*100, 256)
	damaged := clone(sent)
	for k := range 64 {
		garble(rng, damaged, 100*k, 100*k+50, k, 70, 71)
	}
	mustRepair(t, c, sent, damaged)
	garble(rng, damaged, 6400, 6450, 64, 70, 71)
	_, err := c.Locate(damaged)
	wantError(t, "65 sets", err, shard.ErrUncorrectable)
	if !strings.Contains(err.Error(), "64 sets") {
		t.Errorf("65 sets: got the error %q, want one that gives the limit of 64", err)
	}
}

func TestSectorInLongShards(t *testing.T) {
	c, rng := newCodec(t, 10, 4), rstest.NewRand(3)
	sent := newStripe(t, c, rng, 256<<10, 256)
	damaged := clone(sent)
	garble(rng, damaged, 40<<10, 44<<10, 0, 7)
	clear(damaged[12][40<<10 : 44<<10])
	garble(rng, damaged, 100<<10, 104<<10, 1, 2, 3)
	flip(rng, damaged, 5, 4, 5)
	flip(rng, damaged, 256<<10-1, 13)
	mustRepair(t, c, sent, damaged)
}

// One column with one check to spare would be explained by luck one time in
// twenty, so the span of its neighbours must not be enough.
func TestLoneColumnIsNotEvidence(t *testing.T) {
	c, rng := newCodec(t, 10, 4), rstest.NewRand(4)
	sent := newStripe(t, c, rng, 200, 256)
	for range rstest.Rounds(500) {
		damaged, order := clone(sent), rng.Perm(14)
		garble(rng, damaged, 0, 200, order[:2]...)
		flip(rng, damaged, 100, order[2:4]...)
		if _, report := correct(t, c, sent, damaged); report.BurstRepair {
			t.Fatalf("got %+v, want no burst", report)
		}
	}
}

// Long damage takes two short cuts: errors are kept from the first pass, until there is no
// room, and dense sectors of a burst are not decoded. A stray error must interrupt both.
func TestLongDamageWithAStray(t *testing.T) {
	const size = 600<<10 + 37
	c, rng := newCodec(t, 4, 4), rstest.NewRand(7)
	sent := encode(t, c, slices.Collect(slices.Chunk(rng.Bytes(8*size), size)))
	for _, bad := range [][]int{{1, 6}, {0, 2, 5}} {
		isBurst := len(bad) == 3
		for _, stray := range []int{-1, 3*4096 + 100, size - 200} {
			got := clone(sent)
			for _, i := range bad {
				for x := 10; x < size; x++ {
					if i == 1 && x == stray {
						continue // so that this column has two errors too
					}
					got[i][x] ^= byte(1 + rng.IntN(255))
				}
			}
			if stray >= 0 {
				got[3][stray]++
			}
			what := fmt.Sprintf("shards %v, stray %d", bad, stray)
			before := clone(got)
			report, err := c.Correct(got)
			if stray >= 0 && isBurst {
				wantError(t, what, err, shard.ErrUncorrectable)
				wantShards(t, what, got, before)
				continue
			}
			wantError(t, what, err, nil)
			wantShards(t, what, got, sent)
			if last := report.Damage[len(report.Damage)-1]; last.Bytes != size-10 {
				t.Errorf("%s: shard %d had %d wrong bytes, want %d", what, last.Shard, last.Bytes, size-10)
			}
		}
	}
}
