package bench

// What weighing the evidence costs.

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/shard"
)

// BenchmarkShardRepair sets Repair beside Correct, on the best backend.
func BenchmarkShardRepair(b *testing.B) {
	where := func(name string, hit func(rstest.Rand, int) bool) damageKind {
		return damageKind{name, func(rng rstest.Rand, column int) []int {
			if !hit(rng, column) {
				return nil
			}
			return []int{rng.IntN(14)}
		}}
	}
	s := shape{10, 4, 64 << 10}
	c := newCodec(b, s.data, s.parity)
	for _, kind := range []damageKind{
		where("none", func(rstest.Rand, int) bool { return false }),
		where("one-byte", func(_ rstest.Rand, column int) bool { return column == 30000 }),
		where("1-column-in-1000", func(rng rstest.Rand, _ int) bool { return rng.IntN(1000) == 0 }),
		where("1-column-in-50", func(rng rstest.Rand, _ int) bool { return rng.IntN(50) == 0 }),
		{"one-sector", func(_ rstest.Rand, column int) []int { return map[int][]int{5: {3}}[column/4096] }},
		twoShards, twoChanging, threeShards,
	} {
		b.Run("damage="+kind.name, func(b *testing.B) {
			time := func(name string, mend func([][]byte) (shard.Report, error)) {
				b.Run("impl="+name, func(b *testing.B) {
					s.time(b, shard.Vandermonde, kind.damage(s), func(shards [][]byte) {
						_, err := mend(shards)
						must(b, err)
					})
				})
			}
			time("Correct", c.Correct)
			time("Repair", func(shards [][]byte) (shard.Report, error) { return c.Repair(shards, shard.Hints{}) })
		})
	}
}

// BenchmarkShardRepairShapes does the same for one shard of garbage, in other shapes and matrices.
func BenchmarkShardRepairShapes(b *testing.B) {
	for _, k := range []struct {
		matrix shard.Matrix
		shape
		bad int
	}{
		{shard.Vandermonde, shape{4, 2, 64 << 10}, 1},
		{shard.RAID6, shape{10, 2, 64 << 10}, 11},
		{shard.RAID6, shape{10, 2, 1 << 20}, 11},
		{shard.Cauchy, shape{10, 4, 4 << 10}, 12},
		{shard.Cauchy, shape{200, 32, 64 << 10}, 7},
		{shard.Leopard16, shape{10, 4, 64 << 10}, 7},
		{shard.Leopard16, shape{1000, 200, 16 << 10}, 7},
	} {
		c, garbage := newCodec(b, k.data, k.parity, shard.WithMatrix(k.matrix)), rstest.NewRand(2).Bytes(k.size)
		want := encodedBy(b, c, k.shape, k.data)
		shards := faults.Clone(want)
		time := func(name string, mend func([][]byte) (shard.Report, error)) {
			b.Run(fmt.Sprintf("stripe=%v-%d+%d-%d/impl=%s", k.matrix, k.data, k.parity, k.size, name), func(b *testing.B) {
				b.SetBytes(int64(k.data * k.size))
				for b.Loop() {
					copy(shards[k.bad], garbage)
					_, err := mend(shards)
					must(b, err)
				}
				if !slices.EqualFunc(shards, want, bytes.Equal) {
					b.Fatal("the stripe is wrong")
				}
			})
		}
		time("Correct", c.Correct)
		time("Repair", func(shards [][]byte) (shard.Report, error) { return c.Repair(shards, shard.Hints{}) })
	}
}

// encodedBy returns a stripe in which so many data shards are random, and the others zeros.
func encodedBy(b *testing.B, c *shard.Codec, s shape, used int) [][]byte {
	all := make([]byte, (s.data+s.parity)*s.size)
	copy(all, rstest.NewRand(1).Bytes(used*s.size))
	shards := shardsOf(all, s.data+s.parity)
	must(b, c.Encode(shards))
	return shards
}

// BenchmarkShardRefusal sets a refusal by Repair beside Locate, which takes the nearest codeword.
func BenchmarkShardRefusal(b *testing.B) {
	// Each damages a stripe, whose parity starts at shard k.
	blankParity := func(_ *shard.Codec, shards [][]byte, k int) {
		for _, p := range shards[k:] {
			clear(p)
		}
	}
	rebuiltFromRot := func(c *shard.Codec, shards [][]byte, k int) {
		copy(shards[0], rstest.NewRand(3).Bytes(len(shards[0])))
		half, inputs := c.ParityShards()/2, slices.Clone(shards)
		clear(inputs[1 : 1+half])
		clear(inputs[k+half:])
		must(b, c.ReconstructData(inputs))
		copy(shards, inputs[:k])
	}
	exchanged := func(_ *shard.Codec, shards [][]byte, _ int) { shards[0], shards[1] = shards[1], shards[0] }
	lastRowExchanged := func(_ *shard.Codec, shards [][]byte, k int) {
		last := len(shards[0]) - faults.Sector
		for at := 0; at < last; at += faults.Sector { // fills, each with a search for alternatives among blanks
			copy(shards[k-1-at/faults.Sector%2][at:], bytes.Repeat([]byte{0xff}, faults.Sector))
		}
		first := bytes.Clone(shards[0][last:])
		copy(shards[0][last:], shards[1][last:])
		copy(shards[1][last:], first)
	}
	for _, k := range []struct {
		name   string
		matrix shard.Matrix
		shape
		used   int
		damage func(*shard.Codec, [][]byte, int)
	}{
		{"blank-parity", shard.Vandermonde, shape{10, 4, 1 << 20}, 1, blankParity},
		{"blank-parity", shard.Leopard8, shape{128, 128, 512}, 32, blankParity},
		{"blank-parity", shard.Leopard16, shape{1000, 1000, 4096}, 300, blankParity},
		{"rebuilt", shard.Vandermonde, shape{10, 4, 4096}, 10, rebuiltFromRot},
		{"rebuilt", shard.Vandermonde, shape{10, 4, 1 << 20}, 10, rebuiltFromRot},
		{"rebuilt", shard.Cauchy, shape{12, 6, 4096}, 12, rebuiltFromRot},
		{"rebuilt", shard.Leopard8, shape{128, 128, 512}, 128, rebuiltFromRot},
		{"rebuilt", shard.Leopard16, shape{1000, 200, 4096}, 1000, rebuiltFromRot},
		{"exchanged", shard.Vandermonde, shape{10, 4, 1 << 20}, 10, exchanged},
		{"exchanged", shard.Cauchy, shape{200, 32, 64 << 10}, 200, exchanged},
		{"exchanged", shard.Leopard16, shape{8192, 8192, 64}, 8192, exchanged},
		{"after-fills", shard.Cauchy, shape{40, 8, 1 << 20}, 2, lastRowExchanged},
	} {
		c := newCodec(b, k.data, k.parity, shard.WithMatrix(k.matrix))
		shards := encodedBy(b, c, k.shape, k.used)
		k.damage(c, shards, k.data)
		name := fmt.Sprintf("stripe=%s-%v-%d+%d-%d/impl=", k.name, k.matrix, k.data, k.parity, k.size)
		b.Run(name+"Locate", func(b *testing.B) {
			for b.Loop() {
				_, err := c.Locate(shards)
				must(b, err)
			}
		})
		b.Run(name+"Repair", func(b *testing.B) {
			for b.Loop() {
				if _, err := c.Repair(shards, shard.Hints{}); !errors.Is(err, shard.ErrAmbiguous) {
					b.Fatalf("got %v, want a refusal", err)
				}
			}
		})
	}
}
