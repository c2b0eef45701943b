package shard_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

func encoded(t *testing.T, c *shard.Codec, data []byte) [][]byte {
	shards, err := c.Split(data)
	if err == nil {
		err = c.Encode(shards)
	}
	if err != nil {
		t.Fatal(err)
	}
	return shards
}

func same(a, b [][]byte) bool { return slices.EqualFunc(a, b, bytes.Equal) }

func TestLeopardFindsErrors(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		for k, s := range [][3]int{{1, 2, 64}, {4, 2, 4160}, {10, 5, 192}, {3, 40, 320}, {60, 33, 8256}, {300, 20, 1088}, {1000, 200, 64}} {
			for _, m := range []shard.Matrix{shard.Leopard8, shard.Leopard16} {
				c, rng := newCodec(t, s[0], s[1], shard.WithMatrix(m), shard.WithBackend(b), shard.WithConcurrency(1+k%2)), rstest.NewRand(uint64(k))
				want := encoded(t, c, rng.Bytes(s[0]*s[2]-5))
				for range rstest.Rounds(10) {
					leopardTrial(t, c, rng, want)
				}
			}
		}
	})
}

// leopardTrial spends all the parity on missing shards, shards that are bad throughout, and specks.
func leopardTrial(t *testing.T, c *shard.Codec, rng rstest.Rand, want [][]byte) {
	got, order := faults.Clone(want), rng.Perm(len(want))
	missing := rng.IntN(2) * rng.IntN(c.ParityShards()+1)
	whole := rng.IntN((c.ParityShards()-missing)/2 + 1)
	for _, i := range order[missing:][:whole] {
		copy(got[i][rng.IntN(len(got[i])):], rng.Bytes(len(got[i])))
	}
	for at := 0; at < len(want[0]); at += 64 << rng.IntN(4) {
		for range (c.ParityShards()-missing)/2 - whole {
			got[order[missing+rng.IntN(len(want)-missing)]][at+rng.IntN(64)]++
		}
	}
	wrong := map[int]int{}
	for i := range got {
		for x := range got[i] {
			if got[i][x] != want[i][x] {
				wrong[i]++
			}
		}
	}
	for _, i := range order[:missing] {
		got[i], wrong[i] = got[i][:0], len(want[i])
	}
	before := faults.Clone(got)
	located, err := c.Locate(got)
	if err != nil || !same(got, before) {
		t.Fatalf("%d+%d %v: Locate: %v", c.DataShards(), c.ParityShards(), c.Matrix(), err)
	}
	report, err := c.Correct(got)
	if ok, _ := c.Verify(got); err != nil || !ok || !same(got, want) || len(report.Damage) != len(wrong) || len(report.Rebuilt) != missing || !slices.Equal(located.Corrupt, report.Corrupt) {
		t.Fatalf("%d+%d %v, %d missing and %d bad: %v", c.DataShards(), c.ParityShards(), c.Matrix(), missing, whole, err)
	}
	for _, d := range report.Damage {
		if d.Bytes != wrong[d.Shard] {
			t.Fatalf("shard %d: %d wrong bytes, want %d", d.Shard, d.Bytes, wrong[d.Shard])
		}
	}
}

func TestLeopardsOtherMethods(t *testing.T) {
	for _, c := range []*shard.Codec{newCodec(t, 300, 20), newCodec(t, 40, 20, shard.WithMatrix(shard.Leopard8))} {
		rng, k := rstest.NewRand(1), c.DataShards()
		data := rng.Bytes(k*4200 + 1)
		want := encoded(t, c, bytes.Clone(data))
		var joined bytes.Buffer
		if err := c.Join(&joined, want, len(data)); err != nil || !bytes.Equal(joined.Bytes(), data) || len(want[0]) != 4224 {
			t.Errorf("Split and Join: %v", err)
		}

		got, required := faults.Clone(want), make([]bool, k)
		clear(got[k-17 : k+2])
		required[k-3] = true
		if err := c.ReconstructSome(got, required); err != nil || !bytes.Equal(got[k-3], want[k-3]) || got[k-2] != nil {
			t.Errorf("ReconstructSome: %v", err)
		}
		if err := c.ReconstructData(got); err != nil || !same(got[:k], want[:k]) || got[k] != nil {
			t.Errorf("ReconstructData: %v", err)
		}
		if clear(got[:19]); !errors.Is(c.Reconstruct(got), shard.ErrTooFewShards) {
			t.Error("21 shards were rebuilt")
		}

		changed := make([][]byte, k)
		changed[k-1] = rng.Bytes(len(want[0]))
		err := c.Update(want, changed)
		if ok, _ := c.Verify(want); ok || err != nil {
			t.Errorf("Update changed nothing: %v", err)
		}
		want[k-1] = changed[k-1]
		if ok, err := c.Verify(want); !ok {
			t.Errorf("Update: %v", err)
		}
		rstest.NoAllocs(t, "Encode", func() { err = c.Encode(want) })
		for i := range want {
			want[i] = want[i][:100]
		}
		if err := c.Encode(want); !errors.Is(err, shard.ErrShardSize) {
			t.Errorf("100 bytes: %v", err)
		}
	}
}

func TestLeopard16Weighs(t *testing.T) {
	const data, parity, size = 260, 6, 3 * 4096
	c, rng := newCodec(t, data, parity), rstest.NewRand(1)
	dense, sparse := encoded(t, c, rng.Bytes(data*size)), encoded(t, c, append(rng.Bytes(size), make([]byte, (data-1)*size)...))
	updated := faults.Clone(dense)
	copy(updated[7][4096:8192], rng.Bytes(4096))
	copy(updated[258][4096:8192], rng.Bytes(4096))
	if err := c.Encode(updated); err != nil {
		t.Fatal(err)
	}
	garble := func(s [][]byte, which ...int) {
		for _, i := range which {
			copy(s[i][4096:8192], rng.Bytes(4096))
		}
	}
	check := func(want [][]byte) shard.Hints {
		return shard.Hints{Check: func(s [][]byte) bool { return same(s[:data], want[:data]) }}
	}
	halfWritten := func(s [][]byte) { copy(s[data+1:], faults.Clone(dense[data+1:])) }
	blankParity := func(s [][]byte) {
		for _, p := range s[data+1:] {
			clear(p[4096:8192])
		}
	}
	for name, k := range map[string]struct {
		stripe [][]byte
		damage func([][]byte)
		hints  shard.Hints
		want   error
	}{
		"garbage":            {dense, func(s [][]byte) { garble(s, 0, 259, 265) }, shard.Hints{}, nil},
		"zeroed":             {sparse, func(s [][]byte) { clear(s[0]); clear(s[data]) }, shard.Hints{}, nil},
		"garbage in a blank": {sparse, func(s [][]byte) { garble(s, 9) }, shard.Hints{}, nil},
		"too much":           {dense, func(s [][]byte) { garble(s, 1, 2, 3, 4) }, shard.Hints{}, shard.ErrUncorrectable},
		"bad ranges":         {dense, func(s [][]byte) { garble(s, 1, 2, 3, 4) }, shard.Hints{Bad: []shard.Range{{Shard: 1, Start: 4090, End: 8200}, {Shard: 2, Start: 4097, End: 8191}}}, nil},
		"good":               {dense, func(s [][]byte) { garble(s, 5) }, shard.Hints{Good: []int{5}}, shard.ErrAmbiguous},
		"half-written":       {updated, halfWritten, shard.Hints{}, shard.ErrAmbiguous},
		"and checked":        {updated, halfWritten, check(updated), nil},
		"blank parity":       {sparse, blankParity, shard.Hints{}, shard.ErrAmbiguous},
		"checked too":        {sparse, blankParity, check(sparse), nil},
		"wrong check":        {dense, func(s [][]byte) { garble(s, 5) }, check(updated), shard.ErrUncorrectable},
	} {
		got := faults.Clone(k.stripe)
		k.damage(got)
		want := faults.Clone(got)
		if k.want == nil {
			want = k.stripe
		}
		if _, err := c.Repair(got, k.hints); !errors.Is(err, k.want) || !same(got, want) {
			t.Errorf("%s: %v, want %v; the right bytes: %v", name, err, k.want, same(got, want))
		}
	}
}
