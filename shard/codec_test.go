package shard_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

func TestReconstructEveryPattern(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		for _, m := range matrices {
			c := newCodec(t, 4, 3, shard.WithMatrix(m), shard.WithBackend(b))
			checkEveryLoss(t, c, newStripe(t, c, rstest.NewRand(1), 77, 256))
		}
	})
}

// checkEveryLoss drops each subset of a few shards. Reconstruct must rebuild as many as there is
// parity, and refuse more.
func checkEveryLoss(t *testing.T, c *shard.Codec, sent [][]byte) {
	t.Helper()
	for pattern := range uint(1) << len(sent) {
		shards := clone(sent)
		for i := range shards {
			if pattern>>i&1 != 0 {
				shards[i] = nil
			}
		}
		what := fmt.Sprintf("%s, loss %b", describe(c), pattern)
		before := clone(shards)
		err := c.Reconstruct(shards)
		if bits.OnesCount(pattern) <= c.ParityShards() {
			wantError(t, what, err, nil)
			wantShards(t, what, shards, sent)
		} else {
			wantError(t, what, err, shard.ErrTooFewShards)
			wantError(t, what, err, shard.ErrUncorrectable)
			wantShards(t, what, shards, before)
		}
	}
}

func TestReconstructPart(t *testing.T) {
	c := newCodec(t, 4, 3)
	sent := newStripe(t, c, rstest.NewRand(2), 100, 256)
	// Each key says which shards are to be present afterwards.
	for present, call := range map[string]func([][]byte) error{
		"yyyyyny": c.ReconstructData,
		"ynyyyny": func(s [][]byte) error { return c.ReconstructSome(s, []bool{true, false, true, false}) },
		"ynnyyyy": func(s [][]byte) error { return c.ReconstructSome(s, []bool{5: true, 6: false}) },
	} {
		shards := clone(sent)
		spare := make([]byte, 100)
		shards[1] = nil
		shards[2] = spare[:0]
		shards[5] = nil
		must(t, call(shards))
		want := clone(sent)
		for i := range want {
			if present[i] == 'n' {
				want[i] = nil
			}
		}
		wantShards(t, present, shards, want)
		if present[2] == 'y' && &shards[2][0] != &spare[0] {
			t.Errorf("%s: shard 2 is at %p, want it in its own capacity at %p", present, shards[2], spare)
		}
	}
}

func TestVerifySeesEveryByte(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		for _, shape := range [][2]int{{3, 6}, {200, 32}} {
			c := newCodec(t, shape[0], shape[1], shard.WithBackend(b))
			shards := newStripe(t, c, rstest.NewRand(3), 131, 256)
			for column := range 131 {
				s := shards[column*7%len(shards)]
				s[column]++
				wantVerify(t, fmt.Sprintf("%v, column %d", shape, column), c, shards, false)
				s[column]--
			}
		}
	})
}

func TestUpdate(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		c, rng := newCodec(t, 5, 6, shard.WithBackend(b)), rstest.NewRand(4)
		for _, size := range []int{1, 100, 9000} {
			shards := newStripe(t, c, rng, size, 256)
			newData := [][]byte{nil, rng.Bytes(size), nil, nil, rng.Bytes(size)}
			want := clone(shards)
			want[1] = newData[1]
			want[4] = newData[4]
			must(t, c.Encode(want))

			shards[0] = nil // it has not changed, so it is not needed
			oldData := clone(shards[:5])
			must(t, c.Update(shards, newData))
			wantShards(t, fmt.Sprint("the parity of size ", size), shards[5:], want[5:])
			wantShards(t, fmt.Sprint("the data of size ", size), shards[:5], oldData)
		}
	})
}

func TestSplitAndJoin(t *testing.T) {
	c, rng := newCodec(t, 4, 2), rstest.NewRand(5)
	for size := 1; size < 30; size++ {
		for spare := range 30 {
			data := rng.Bytes(size + spare)[:size]
			want := bytes.Clone(data)
			shards, err := c.Split(data)
			if err != nil {
				t.Fatal(err)
			}
			padded := append(bytes.Clone(want), make([]byte, (size+3)/4*6-size)...)
			if got := bytes.Join(shards, nil); !bytes.Equal(got, padded) {
				t.Fatalf("%d bytes with %d spare: Split gave %x, want %x", size, spare, got, padded)
			}
			must(t, c.Encode(shards))
			var joined bytes.Buffer
			must(t, c.Join(&joined, shards, size))
			if !bytes.Equal(joined.Bytes(), want) {
				t.Fatalf("%d bytes with %d spare: Join gave %x, want %x", size, spare, joined.Bytes(), want)
			}
		}
	}
}

func second[T any](_ T, err error) error { return err }

func TestErrorsNameTheCause(t *testing.T) {
	c := newCodec(t, 2, 2)
	small, _ := shard.NewCyclic(rsmend.Params{N: 3, K: 1, Poly: 7})
	stripe := func(sizes ...int) (shards [][]byte) {
		for _, size := range sizes {
			shards = append(shards, make([]byte, size))
		}
		return shards
	}
	buffer := make([]byte, 11)
	twice := stripe(3, 3, 3, 3)
	twice[1][0] = 1
	twice[3] = twice[0]
	repairWith := func(first int, h shard.Hints) error { return second(c.Repair(stripe(first, 3, 3, 3), h)) }
	updateInBuffer := c.Update([][]byte{buffer[:3], nil, buffer[3:6], buffer[6:9]}, [][]byte{buffer[8:11], nil})
	var out bytes.Buffer
	for _, test := range []struct {
		err  error
		text string
		is   error
	}{
		{second(shard.New(0, 1)), "0 data", nil},
		{second(shard.New(1, 0)), "0 parity", nil},
		{second(shard.New(250, 7, shard.WithMatrix(shard.Cauchy))), "at most 256", nil},
		{second(shard.New(math.MaxInt, math.MaxInt)), "at most 65536", nil},
		{second(shard.New(2, 2, shard.WithMatrix(9))), "Matrix(9)", nil},
		{second(shard.New(2, 2, shard.WithBackend(99))), "not available", nil},
		{second(shard.New(2, 2, shard.WithMaxErrors(-1))), "WithMaxErrors", nil},
		{second(shard.NewCyclic(rsmend.Params{N: 256, K: 2})), "invalid N", nil},
		{second(shard.NewCyclic(rsmend.Params{N: 5, K: 2}, shard.WithMatrix(shard.Cauchy))), "WithMatrix", nil},
		{second(shard.ParseMatrix("par1")), `"par1"`, nil},
		{c.Encode(stripe(3, 3, 3)), "3 shards given", shard.ErrTooFewShards},
		{c.Encode(stripe(3, 3, 3, 3, 3)), "5 shards given", nil},
		{c.Encode(stripe(2, 3, 3, 3)), "shard 0 has 2 bytes, not 3", shard.ErrShardSize},
		{c.Encode(stripe(0, 0, 0, 0)), "[0 1 2 3] are empty", shard.ErrShardSize},
		{second(c.Verify(stripe(3, 3, 0, 3))), "[2] are empty", shard.ErrTooFewShards},
		{second(c.Correct(stripe(3, 0, 3, 4))), "shard 3 has 4 bytes", shard.ErrShardSize},
		{second(c.Correct(stripe(0, 3, 0, 0))), "[0 2 3] are missing", shard.ErrUncorrectable},
		{second(c.Correct(nil)), "0 shards given", nil},
		{second(c.Correct(twice)), "shards 0 and 3 share memory", nil},
		{c.Encode(twice), "shards 3 and 0 share memory", nil},
		{c.Encode([][]byte{buffer[3:6], buffer[6:9], buffer[:3], buffer[8:11]}), "shards 3 and 1 share memory", nil},
		{c.Update(twice, stripe(3, 0)), "shards 3 and 0 share memory", nil},
		{updateInBuffer, "shard 3 and new shard 0 share memory", nil},
		{second(c.Repair(twice, shard.Hints{Check: func([][]byte) bool { return true }})), "share memory", nil},
		{repairWith(3, shard.Hints{Good: []int{4}}), "good shard 4", nil},
		{second(c.Repair(stripe(3, 0, 3, 3), shard.Hints{Good: []int{1}})), "good shard 1", nil},
		{repairWith(3, shard.Hints{Bad: []shard.Range{{1, 2, 4}}}), "not within 4 shards of 3 bytes", nil},
		{repairWith(3, shard.Hints{Bad: []shard.Range{{1, 0, 1}}, Good: []int{1}}), "both good and bad", nil},
		{repairWith(0, shard.Hints{Bad: []shard.Range{{1, 0, 2}, {2, 1, 3}}}),
			"at offset 1, shards [0 1 2]", shard.ErrUncorrectable},
		{second(shard.New(4, 3, shard.WithMatrix(shard.RAID6))), "at most 2 parity", nil},
		{second(shard.New(252, 2, shard.WithMatrix(shard.SnapRAID))), "at most 251 data", nil},
		{c.Reconstruct([][]byte{twice[0], twice[1], twice[1][:0], twice[2]}), "shards 2 and 1 share memory", nil},
		{second(small.Correct([][]byte{{0, 0}, {0, 4}, {0, 0}})), "shard 1: the byte at offset 1 is 4", nil},
		{c.ReconstructSome(stripe(3, 3, 3, 3), []bool{true}), "required has 1", nil},
		{c.Update(stripe(0, 3, 3, 3), stripe(3, 0)), "needs shards [0]", shard.ErrTooFewShards},
		{c.Update(stripe(3, 3, 3, 3), stripe(0, 4)), "new shard 1 has 4", shard.ErrShardSize},
		{c.Update(stripe(3, 3, 3, 3), nil), "newData has 0", nil},
		{second(c.Split(nil)), "nothing to split", shard.ErrShortData},
		{c.Join(&out, stripe(3, 0), 4), "shard 1 is missing", shard.ErrTooFewShards},
		{c.Join(&out, stripe(3, 3), 7), "hold 6 bytes", shard.ErrShortData},
		{c.Join(&out, stripe(3, 2), 5), "shard 1 has 2", shard.ErrShardSize},
		{c.Join(&out, stripe(3, 3), -1), "negative", nil},
	} {
		if test.err == nil || !strings.Contains(test.err.Error(), test.text) {
			t.Errorf("got the error %v, want one that says %q", test.err, test.text)
		}
		if test.is != nil && !errors.Is(test.err, test.is) {
			t.Errorf("got the error %v, want one that matches %v", test.err, test.is)
		}
	}
	if out.Len() > 0 {
		t.Errorf("failed calls to Join wrote %d bytes, want none", out.Len())
	}
}

func TestNoAllocation(t *testing.T) {
	for _, shape := range [][3]int{{10, 4, 5}, {10, 4, 1000}, {223, 32, 100}} {
		c := newCodec(t, shape[0], shape[1])
		shards := newStripe(t, c, rstest.NewRand(6), shape[2], 256)
		rstest.NoAllocs(t, "a round of calls on an intact stripe", func() {
			shards[1] = shards[1][:0]
			must(t, c.Reconstruct(shards))
			must(t, c.Encode(shards))
			must(t, second(c.Verify(shards)))
			must(t, second(c.Correct(shards)))
			must(t, second(c.Repair(shards, shard.Hints{})))
		})
	}
}

func TestCachesAreBounded(t *testing.T) {
	if testing.Short() || rstest.Race {
		t.Skip("slow")
	}
	backends := kernels.Available()
	c := newCodec(t, 40, 20, shard.WithBackend(backends[max(0, len(backends)-2)]))
	sent := newStripe(t, c, rstest.NewRand(7), 1, 256)
	heap := func() int64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int64(m.HeapAlloc)
	}
	before := heap()
	var wg sync.WaitGroup
	for g := range uint64(2) {
		wg.Go(func() {
			rng := rstest.NewRand(g)
			for range 800 { // over 40 MiB of tables in all
				shards := clone(sent)
				for _, i := range rng.Perm(60)[:10] {
					shards[i] = nil
				}
				if _, err := c.Correct(shards); err != nil {
					t.Errorf("got the error %q, want none", err)
				}
				if !equal(shards, sent) {
					t.Errorf("the stripe is %x, want %x", shards, sent)
				}
			}
		})
	}
	wg.Wait()
	if grown := heap() - before; grown > 17<<20 {
		t.Errorf("the codec holds %d bytes, want at most 17 MiB", grown)
	}
	runtime.KeepAlive(c)
}
