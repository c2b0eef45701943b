package shard_test

import (
	"fmt"
	"reflect"
	"runtime"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

// scatter damages a stripe within the bound, in stretches that are clean, sparse,
// bad in fixed shards or bad in changing ones.
func scatter(rng rstest.Rand, sent [][]byte, parity, bound int) [][]byte {
	const clean, sparse, fixed = 0, 1, 2
	damaged, order := clone(sent), rng.Perm(len(sent))
	missing := rng.IntN(2) * rng.IntN(parity+1)
	for _, i := range order[:missing] {
		damaged[i] = damaged[i][: 0 : rng.IntN(2)*len(sent[i])]
	}
	order = order[missing:]
	shuffle := func() { rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] }) }
	for column := 0; column < len(sent[0]); {
		kind := rng.IntN(4)
		errors := max(rng.IntN(parity), parity/2) % ((parity-missing)/2 + 1)
		shuffle()
		for end := min(len(sent[0]), column+1+rng.IntN(1500)); column < end; column++ {
			if kind == clean || kind == sparse && rng.IntN(100) > 0 {
				continue
			}
			if kind != fixed {
				shuffle()
			}
			for _, i := range order[:errors] {
				damaged[i][column] = byte(rng.IntN(bound))
			}
		}
	}
	return damaged
}

func TestCorrectWithinTheBound(t *testing.T) {
	shapes := [][2]int{
		{1, 1}, {1, 2}, {4, 2}, {5, 3}, {10, 4}, {12, 8}, {3, 9}, {252, 4}, {255, 1}, {224, 32}, {100, 50}, {1, 255},
	}
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		rng := rstest.NewRand(1)
		for k, shape := range shapes {
			c := newCodec(t, shape[0], shape[1], shard.WithMatrix(matrices[k%4]), shard.WithBackend(b))
			sizes := []int{1, 15, 63, 64, 65, 300, 9000}
			if shape[0]+shape[1] > 100 {
				sizes = []int{1, 130}
			}
			for range rstest.Rounds(4) {
				for _, size := range sizes {
					sent := newStripe(t, c, rng, size, 256)
					report := mustRepair(t, c, sent, scatter(rng, sent, shape[1], 256))
					if report.BurstRepair {
						t.Fatalf("%v: BurstRepair is true, want false within the bound", shape)
					}
				}
			}
		}
	})
}

// With 256 shards the locator 0 cannot be moved away.
func TestEveryShardCanBeFound(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		rng := rstest.NewRand(2)
		for _, m := range matrices {
			for _, parity := range []int{4, 32} {
				c := newCodec(t, 256-parity, parity, shard.WithMatrix(m), shard.WithBackend(b))
				sent := newStripe(t, c, rng, 512, 256)
				damaged := clone(sent)
				for i := range 256 {
					flip(rng, damaged, i, i)
					flip(rng, damaged, 256+i, i, (i+1+rng.IntN(255))%256)
				}
				mustRepair(t, c, sent, damaged)
			}
		}
	})
}

func TestCyclic(t *testing.T) {
	ccsds, _ := rsmend.Lookup("ccsds")
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		rng := rstest.NewRand(3)
		for bound, p := range map[int]rsmend.Params{
			256: ccsds,
			8:   {N: 7, K: 3, Poly: 0xb, FirstRoot: 1},
			16:  {N: 12, K: 7, Poly: 0x13},
		} {
			c, err := shard.NewCyclic(p, shard.WithBackend(b))
			if err != nil {
				t.Fatal(err)
			}
			sent := newStripe(t, c, rng, 100, bound)
			oracle := rstest.NewCyclicOracle(p.Poly, p.N, p.K, p.FirstRoot, max(p.RootStep, 1), p.DualBasis)
			for column := range sent[0] {
				var word []byte
				for _, s := range sent {
					word = append(word, s[column])
				}
				if !oracle.IsCodeword(word) {
					t.Fatalf("%+v: column %d is %x, want a codeword", p, column, word)
				}
			}
			for range 5 {
				mustRepair(t, c, sent, scatter(rng, sent, p.N-p.K, bound))
			}
		}
	})
}

func TestAllOrNothing(t *testing.T) {
	rng := rstest.NewRand(4)
	c := newCodec(t, 12, 8, shard.WithConcurrency(3))
	sent := newStripe(t, c, rng, 60_000, 256)
	for _, column := range []int{0, 30_000, 59_999} {
		damaged := clone(sent)
		damaged[19] = damaged[19][:0]
		garble(rng, damaged, 0, 60_000, 2)
		flip(rng, damaged, column, 3, 4, 5, 6, 7, 8, 9)
		mustRefuse(t, fmt.Sprint("a hopeless column at ", column), c, sent, damaged)
	}
}

func TestMaxErrors(t *testing.T) {
	rng := rstest.NewRand(5)
	for limit := range 5 {
		c := newCodec(t, 10, 4, shard.WithMaxErrors(limit))
		sent := newStripe(t, c, rng, 3000, 256)
		for bad := 1; bad <= 4; bad++ {
			damaged, want := clone(sent), refused
			garble(rng, damaged, 0, 3000, rng.Perm(14)[:bad]...)
			if bad <= min(limit, 3) {
				want = repaired
			}
			if got, _ := correct(t, c, sent, damaged); got != want {
				t.Errorf("cap %d, %d bad shards: the stripe was %v, want it %v", limit, bad, got, want)
			}
		}
	}
}

func TestConcurrencyChangesNothing(t *testing.T) {
	rng := rstest.NewRand(6)
	alone, shared := newCodec(t, 10, 4), newCodec(t, 10, 4, shard.WithConcurrency(4))
	sent := newStripe(t, shared, rng, 100_001, 256)
	for round := range rstest.Rounds(10) + 1 {
		damaged := scatter(rng, sent, 4, 256)
		if round%2 == 0 {
			damaged = clone(sent)
			garble(rng, damaged, 7000, 50_001, 1, 5, 13)
			flip(rng, damaged, 90_000, 2)
		}
		want := mustRepair(t, alone, sent, damaged)
		got := mustRepair(t, shared, sent, damaged)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("four goroutines report\n%+v, want what one does:\n%+v", got, want)
		}
	}
}

func TestRepetitiveData(t *testing.T) {
	c, rng := newCodec(t, 10, 4), rstest.NewRand(7)
	sent := newStripe(t, c, rng, 5000, 1) // all zeros
	damaged := clone(sent)
	for at := range 5000 {
		damaged[0][at], damaged[12][at] = 0xff, 0xff
	}
	mustRepair(t, c, sent, damaged)
}

func TestSwappedShardsAreNeverRepairedWrongly(t *testing.T) {
	rng := rstest.NewRand(10)
	for _, m := range matrices {
		for _, shape := range [][3]int{{4, 2, 0}, {10, 2, 0}, {5, 3, 0}, {5, 3, 1}, {10, 4, 2}} {
			c := newCodec(t, shape[0], shape[1], shard.WithMatrix(m))
			sent := newStripe(t, c, rng, 100, 256)
			for i := range len(sent) - shape[2] {
				for k := range i {
					damaged := clone(sent)
					damaged[i], damaged[k] = damaged[k], damaged[i]
					clear(damaged[len(sent)-shape[2]:])
					mustRefuse(t, fmt.Sprintf("%d missing, %d and %d swapped", shape[2], k, i), c, sent, damaged)
				}
			}
		}
	}
}

func TestReadOnlyStripes(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		rng := rstest.NewRand(8)
		for _, shape := range [][2]int{{10, 4}, {200, 32}} {
			c := newCodec(t, shape[0], shape[1], shard.WithBackend(b))
			for _, size := range []int{1, 100, 1000} {
				shards := newStripe(t, c, rng, size, 256)
				for i := range shards {
					shards[i] = rstest.ReadOnly(t, shards[i])
				}
				wantVerify(t, "an intact stripe", c, shards, true)
				report, err := c.Correct(shards)
				must(t, err)
				if report.Damage != nil {
					t.Fatalf("an intact stripe has the damage %+v, want none", report.Damage)
				}

				shards[1] = rstest.ReadOnly(t, make([]byte, size))
				shards[2] = nil
				report, err = c.Locate(shards)
				must(t, err)
				if len(report.Damage) != 2 {
					t.Fatalf("the damage is %+v, want it in shards 1 and 2", report.Damage)
				}
			}
		}
	})
}

func TestMemoryDoesNotGrowWithLength(t *testing.T) {
	if rstest.Race || testing.Short() {
		t.Skip("needs pools that keep their contents, and time")
	}
	c, rng := newCodec(t, 10, 4), rstest.NewRand(9)
	damaged := newStripe(t, c, rng, 2<<20, 256)
	garble(rng, damaged, 0, 1<<20, 0, 1, 2)
	for column := 1<<20 + 100; column < 2<<20; column += 3 {
		flip(rng, damaged, column, column%14)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := c.Correct(damaged)
	runtime.ReadMemStats(&after)
	must(t, err)
	if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20 {
		t.Errorf("allocated %d bytes for a stripe of 28 MiB, want at most 1 MiB", used)
	}
}
