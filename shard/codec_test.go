package shard_test

import (
	"bytes"
	"errors"
	"math"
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
			sent := newStripe(t, c, rstest.NewRand(1), 77, 256)
			for pattern := range 1 << 7 {
				shards, lost := clone(sent), 0
				for i := range shards {
					if pattern>>i&1 != 0 {
						shards[i], lost = nil, lost+1
					}
				}
				before := clone(shards)
				err := c.Reconstruct(shards)
				if lost <= 3 && (err != nil || !equal(shards, sent)) ||
					lost > 3 && (!errors.Is(err, shard.ErrTooFewShards) || !errors.Is(err, shard.ErrUncorrectable) || !equal(shards, before)) {
					t.Fatalf("%v, pattern %07b: %v", m, pattern, err)
				}
			}
		}
	})
}

func TestReconstructPart(t *testing.T) {
	c := newCodec(t, 4, 3)
	sent := newStripe(t, c, rstest.NewRand(2), 100, 256)
	for want, call := range map[string]func([][]byte) error{
		"yyyyyny": c.ReconstructData,
		"ynyyyny": func(s [][]byte) error { return c.ReconstructSome(s, []bool{true, false, true, false}) },
		"ynnyyyy": func(s [][]byte) error { return c.ReconstructSome(s, []bool{5: true, 6: false}) },
	} {
		shards, spare := clone(sent), make([]byte, 100)
		shards[1], shards[2], shards[5] = nil, spare[:0], nil
		if err := call(shards); err != nil {
			t.Fatal(err)
		}
		for i, s := range shards {
			if want[i] == 'y' && !bytes.Equal(s, sent[i]) || want[i] == 'n' && len(s) > 0 {
				t.Errorf("%s: shard %d is wrong", want, i)
			}
		}
		if want[2] == 'y' && &shards[2][0] != &spare[0] {
			t.Errorf("%s: the capacity was not reused", want)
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
				if ok, err := c.Verify(shards); ok || err != nil {
					t.Fatalf("%v, column %d: %v, %v", shape, column, ok, err)
				}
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
			newData, want := [][]byte{nil, rng.Bytes(size), nil, nil, rng.Bytes(size)}, clone(shards)
			want[1], want[4], shards[0] = newData[1], newData[4], nil
			old := clone(shards[:5])
			if err := errors.Join(c.Encode(want), c.Update(shards, newData)); err != nil || !equal(shards[5:], want[5:]) || !equal(shards[:5], old) {
				t.Fatalf("size %d: %v, or wrong bytes", size, err)
			}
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
			var joined bytes.Buffer
			padded := append(bytes.Clone(want), make([]byte, (size+3)/4*6-size)...)
			if !bytes.Equal(bytes.Join(shards, nil), padded) || errors.Join(c.Encode(shards), c.Join(&joined, shards, size)) != nil ||
				!bytes.Equal(joined.Bytes(), want) {
				t.Fatalf("%d bytes with %d spare: %v", size, spare, shards)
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
	long := make([]byte, 11)
	twice := stripe(3, 3, 3, 3)
	twice[1][0], twice[3] = 1, twice[0]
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
		{c.Encode([][]byte{long[3:6], long[6:9], long[:3], long[8:11]}), "shards 3 and 1 share memory", nil},
		{c.Update(twice, stripe(3, 0)), "shards 3 and 0 share memory", nil},
		{c.Update([][]byte{long[:3], nil, long[3:6], long[6:9]}, [][]byte{long[8:11], nil}), "shard 3 and new shard 0 share memory", nil},
		{second(c.Repair(twice, shard.Hints{Check: func([][]byte) bool { return true }})), "share memory", nil},
		{second(c.Repair(stripe(3, 3, 3, 3), shard.Hints{Good: []int{4}})), "good shard 4", nil},
		{second(c.Repair(stripe(3, 0, 3, 3), shard.Hints{Good: []int{1}})), "good shard 1", nil},
		{second(c.Repair(stripe(3, 3, 3, 3), shard.Hints{Bad: []shard.Range{{1, 2, 4}}})), "not within 4 shards of 3 bytes", nil},
		{second(c.Repair(stripe(3, 3, 3, 3), shard.Hints{Bad: []shard.Range{{1, 0, 1}}, Good: []int{1}})), "both good and bad", nil},
		{second(c.Repair(stripe(0, 3, 3, 3), shard.Hints{Bad: []shard.Range{{1, 0, 2}, {2, 1, 3}}})), "at offset 1, shards [0 1 2]", shard.ErrUncorrectable},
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
		if test.err == nil || !strings.Contains(test.err.Error(), test.text) || test.is != nil && !errors.Is(test.err, test.is) {
			t.Errorf("got %v; want %q, matching %v", test.err, test.text, test.is)
		}
	}
	if out.Len() > 0 {
		t.Error("a failed Join wrote something")
	}
	if m, err := shard.ParseMatrix("JERASURE"); m != shard.Jerasure || err != nil {
		t.Errorf("ParseMatrix: %v, %v", m, err)
	}
}

func TestNoAllocation(t *testing.T) {
	for _, shape := range [][3]int{{10, 4, 5}, {10, 4, 1000}, {223, 32, 100}} {
		c := newCodec(t, shape[0], shape[1])
		shards := newStripe(t, c, rstest.NewRand(6), shape[2], 256)
		rstest.NoAllocs(t, "a round of calls on an intact stripe", func() {
			shards[1] = shards[1][:0]
			if errors.Join(c.Reconstruct(shards), c.Encode(shards), second(c.Verify(shards)), second(c.Correct(shards)),
				second(c.Repair(shards, shard.Hints{}))) != nil {
				t.Fatal("failed")
			}
		})
	}
}

func TestCachesAreBounded(t *testing.T) {
	if testing.Short() || rstest.Race {
		t.Skip("slow")
	}
	c, rng := newCodec(t, 40, 20, shard.WithBackend(kernels.Available()[max(0, len(kernels.Available())-2)])), rstest.NewRand(7)
	sent := newStripe(t, c, rng, 1, 256)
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
			for rng, round := rstest.NewRand(g), 0; round < 800; round++ { // over 40 MiB of tables in all
				shards := clone(sent)
				for _, i := range rng.Perm(60)[:10] {
					shards[i] = nil
				}
				if _, err := c.Correct(shards); err != nil || !equal(shards, sent) {
					t.Errorf("%v, or wrong bytes", err)
				}
			}
		})
	}
	wg.Wait()
	if grown := heap() - before; grown > 17<<20 {
		t.Errorf("the codec holds %d bytes", grown)
	}
	runtime.KeepAlive(c)
}
