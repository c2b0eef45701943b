package shard_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

func encoded(t *testing.T, c *shard.Codec, data []byte) [][]byte {
	shards, err := c.Split(data)
	must(t, err)
	return encode(t, c, shards)
}

func TestLeopardFindsErrors(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		for k, s := range [][3]int{
			{1, 2, 64}, {4, 2, 4160}, {10, 5, 192}, {3, 40, 320}, {60, 33, 8256}, {300, 20, 1088}, {1000, 200, 64},
		} {
			for _, m := range []shard.Matrix{shard.Leopard8, shard.Leopard16} {
				c := newCodec(t, s[0], s[1], shard.WithMatrix(m), shard.WithBackend(b), shard.WithConcurrency(1+k%2))
				rng := rstest.NewRand(uint64(k))
				want := encoded(t, c, rng.Bytes(s[0]*s[2]-5))
				for range rstest.Rounds(10) {
					leopardTrial(t, c, rng, want)
				}
			}
		}
	})
}

// leopardTrial spends all the parity on missing shards, shards that are bad throughout, and lone errors.
func leopardTrial(t *testing.T, c *shard.Codec, rng rstest.Rand, want [][]byte) {
	got, order := clone(want), rng.Perm(len(want))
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
		got[i] = got[i][:0]
		wrong[i] = len(want[i])
	}
	what := fmt.Sprintf("%s, %d missing and %d bad", describe(c), missing, whole)
	before := clone(got)
	located, err := c.Locate(got)
	wantError(t, what+", Locate", err, nil)
	wantShards(t, what+", Locate", got, before)
	report, err := c.Correct(got)
	wantError(t, what, err, nil)
	wantShards(t, what, got, want)
	wantVerify(t, what, c, got, true)
	if len(report.Damage) != len(wrong) {
		t.Fatalf("%s: %d shards are damaged, want %d", what, len(report.Damage), len(wrong))
	}
	if len(report.Rebuilt) != missing {
		t.Fatalf("%s: shards %v are rebuilt, want %d", what, report.Rebuilt, missing)
	}
	if !slices.Equal(located.Corrupt, report.Corrupt) {
		t.Fatalf("%s: Locate blames %v, want Correct's %v", what, located.Corrupt, report.Corrupt)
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
		must(t, c.Join(&joined, want, len(data)))
		wantShards(t, "Split and Join", [][]byte{joined.Bytes()}, [][]byte{data})
		if len(want[0]) != 4224 {
			t.Errorf("Split made shards of %d bytes, want 4224", len(want[0]))
		}

		got, required := clone(want), make([]bool, k)
		clear(got[k-17 : k+2])
		required[k-3] = true
		must(t, c.ReconstructSome(got, required))
		wantShards(t, "ReconstructSome", got[k-3:k-1], [][]byte{want[k-3], nil})
		must(t, c.ReconstructData(got))
		wantShards(t, "ReconstructData", got[:k+1], append(want[:k:k], nil))
		clear(got[:19])
		wantError(t, "Reconstruct of 21 shards", c.Reconstruct(got), shard.ErrTooFewShards)

		changed := make([][]byte, k)
		changed[k-1] = rng.Bytes(len(want[0]))
		must(t, c.Update(want, changed))
		wantVerify(t, "the old data after Update", c, want, false)
		want[k-1] = changed[k-1]
		wantVerify(t, "the new data after Update", c, want, true)

		rstest.NoAllocs(t, "Encode", func() { must(t, c.Encode(want)) })
		for i := range want {
			want[i] = want[i][:100]
		}
		wantError(t, "Encode of 100 bytes", c.Encode(want), shard.ErrShardSize)
	}
}

func TestLeopard16Weighs(t *testing.T) {
	const data, parity, size = 260, 6, 3 * 4096
	c, rng := newCodec(t, data, parity), rstest.NewRand(1)
	dense := encoded(t, c, rng.Bytes(data*size))
	sparse := encoded(t, c, append(rng.Bytes(size), make([]byte, (data-1)*size)...))
	updated := clone(dense)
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
		return shard.Hints{Check: func(s [][]byte) bool { return equal(s[:data], want[:data]) }}
	}
	halfWritten := func(s [][]byte) { copy(s[data+1:], clone(dense[data+1:])) }
	blankParity := func(s [][]byte) {
		for _, p := range s[data+1:] {
			clear(p[4096:8192])
		}
	}
	badRanges := shard.Hints{Bad: []shard.Range{{Shard: 1, Start: 4090, End: 8200}, {Shard: 2, Start: 4097, End: 8191}}}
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
		"bad ranges":         {dense, func(s [][]byte) { garble(s, 1, 2, 3, 4) }, badRanges, nil},
		"good":               {dense, func(s [][]byte) { garble(s, 5) }, shard.Hints{Good: []int{5}}, shard.ErrAmbiguous},
		"half-written":       {updated, halfWritten, shard.Hints{}, shard.ErrAmbiguous},
		"and checked":        {updated, halfWritten, check(updated), nil},
		"blank parity":       {sparse, blankParity, shard.Hints{}, shard.ErrAmbiguous},
		"checked too":        {sparse, blankParity, check(sparse), nil},
		"wrong check":        {dense, func(s [][]byte) { garble(s, 5) }, check(updated), shard.ErrUncorrectable},
	} {
		got := clone(k.stripe)
		k.damage(got)
		want := clone(got)
		if k.want == nil {
			want = k.stripe
		}
		_, err := c.Repair(got, k.hints)
		wantError(t, name, err, k.want)
		wantShards(t, name, got, want)
	}
}
