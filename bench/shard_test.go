package bench

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"
	"testing"

	"github.com/klauspost/reedsolomon"
	"storj.io/infectious"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

// stripeCodec is what shard.Codec and klauspost's Encoder have in common.
type stripeCodec interface {
	Encode([][]byte) error
	Verify([][]byte) (bool, error)
	Reconstruct([][]byte) error
}

// A shape is a stripe's dimensions.
type shape struct{ data, parity, size int }

func (s shape) String() string { return fmt.Sprintf("shards=%d+%d/size=%d", s.data, s.parity, s.size) }

var storageShapes = []shape{{10, 4, 128}, {10, 4, 4 << 10}, {10, 4, 64 << 10}, {10, 4, 1 << 20}}

// stripes returns encoded stripes, back to back and aligned: one, or enough small
// ones that reading the clock does not count.
func (s shape) stripes(b *testing.B, m shard.Matrix) (all []byte, each [][][]byte) {
	length := (s.data + s.parity) * s.size
	all = reedsolomon.AllocAligned(1, max(1, 256<<10/length)*length)[0]
	copy(all, rstest.NewRand(1).Bytes(len(all)))
	for _, stripe := range shardsOf(all, len(all)/length) {
		each = append(each, shardsOf(stripe, s.data+s.parity))
		must(b, newCodec(b, s.data, s.parity, shard.WithMatrix(m)).Encode(each[len(each)-1]))
	}
	return all, each
}

// time runs an operation on stripes that prepare has changed. It must leave them intact.
func (s shape) time(b *testing.B, m shard.Matrix, prepare, run func(shards [][]byte)) {
	all, each := s.stripes(b, m)
	want := bytes.Clone(all)
	forAll := func(do func([][]byte)) func() {
		return func() {
			for _, shards := range each {
				do(shards)
			}
		}
	}
	b.ReportAllocs()
	timeOnly(b, len(each)*s.data*s.size, forAll(prepare), forAll(run), func() bool { return bytes.Equal(all, want) })
}

// eachLevel runs on the best instructions of each library, then on AVX2 alone, and
// then on none.
func eachLevel(b *testing.B, run func(*testing.B, kernels.Backend, []reedsolomon.Option)) {
	best := []reedsolomon.Option{reedsolomon.WithMaxGoroutines(1)}
	avx2 := append(best, reedsolomon.WithAVX512(false), reedsolomon.WithGFNI(false), reedsolomon.WithAVXGFNI(false))
	none := slices.Concat(avx2, []reedsolomon.Option{
		reedsolomon.WithAVX2(false), reedsolomon.WithSSSE3(false), reedsolomon.WithSSE2(false),
	})
	b.Run("level=best", func(b *testing.B) { run(b, kernels.Available()[0], best) })
	if kernels.AVX2.Check() == nil {
		b.Run("level=avx2", func(b *testing.B) { run(b, kernels.AVX2, avx2) })
		b.Run("level=go", func(b *testing.B) { run(b, kernels.Generic, none) })
	}
}

func besideKlauspost(b *testing.B, shapes []shape, prepare func(shape, [][]byte), run func(*testing.B, stripeCodec, [][]byte)) {
	for _, s := range shapes {
		b.Run(s.String(), func(b *testing.B) {
			eachLevel(b, func(b *testing.B, backend kernels.Backend, peerOptions []reedsolomon.Option) {
				time := func(name string, c stripeCodec) {
					b.Run("impl="+name, func(b *testing.B) {
						s.time(b, shard.Vandermonde, func(shards [][]byte) { prepare(s, shards) },
							func(shards [][]byte) { run(b, c, shards) })
					})
				}
				time("klauspost", newKlauspost(b, s.data, s.parity, peerOptions...))
				time(backend.String(), newCodec(b, s.data, s.parity, shard.WithBackend(backend)))
			})
		})
	}
}

func BenchmarkShardEncode(b *testing.B) {
	clearParity := func(s shape, shards [][]byte) {
		for _, parity := range shards[s.data:] {
			clear(parity)
		}
	}
	besideKlauspost(b, append(storageShapes, shape{223, 32, 4 << 10}), clearParity,
		func(b *testing.B, c stripeCodec, shards [][]byte) { must(b, c.Encode(shards)) })
}

// loseFour loses three data shards and one of parity.
func loseFour(_ shape, shards [][]byte) {
	for _, i := range []int{1, 4, 8, 12} {
		clear(shards[i])
		shards[i] = shards[i][:0]
	}
}

func BenchmarkShardReconstruct(b *testing.B) {
	besideKlauspost(b, storageShapes, loseFour, func(b *testing.B, c stripeCodec, shards [][]byte) { must(b, c.Reconstruct(shards)) })
}

func verify(b *testing.B, c stripeCodec, shards [][]byte) {
	if ok, err := c.Verify(shards); !ok {
		b.Fatal("not verified:", err)
	}
}

func BenchmarkShardVerify(b *testing.B) {
	besideKlauspost(b, storageShapes, func(shape, [][]byte) {}, verify)
}

// BenchmarkShardCorrectClean sets Correct beside klauspost's Verify.
func BenchmarkShardCorrectClean(b *testing.B) {
	besideKlauspost(b, storageShapes, func(shape, [][]byte) {}, func(b *testing.B, c stripeCodec, shards [][]byte) {
		ours, ok := c.(*shard.Codec)
		if !ok {
			verify(b, c, shards)
			return
		}
		if report, err := ours.Correct(shards); err != nil || report.Damage != nil {
			b.Fatalf("Correct = %+v, %v; want no damage and no error", report, err)
		}
	})
}

// A damageKind says which shards are bad in a column.
type damageKind struct {
	name string
	bad  func(rng rstest.Rand, column int) []int
}

var (
	twoShards   = damageKind{"two-shards", func(rstest.Rand, int) []int { return []int{2, 7} }}
	twoChanging = damageKind{"two-changing", func(rng rstest.Rand, _ int) []int { return rng.Perm(14)[:2] }}
	threeShards = damageKind{"three-shards", func(rstest.Rand, int) []int { return []int{2, 7, 11} }}
)

// damage returns a function that adds the same errors every time. Like loseFour, it leaves
// the other shards alone, so that the caches are in the same state for both.
func (k damageKind) damage(s shape) func([][]byte) {
	errors, rng := shardsOf(make([]byte, 14*s.size), 14), rstest.NewRand(2)
	var hit [14]bool
	for column := range s.size {
		for _, i := range k.bad(rng, column) {
			errors[i][column], hit[i] = byte(1+rng.IntN(255)), true
		}
	}
	return func(shards [][]byte) {
		for i := range shards {
			if hit[i] {
				subtle.XORBytes(shards[i], shards[i], errors[i])
			}
		}
	}
}

func BenchmarkShardCorrect(b *testing.B) {
	s := shape{10, 4, 64 << 10}
	for _, kind := range []damageKind{twoShards, twoChanging, threeShards} {
		damage := kind.damage(s)
		b.Run("damage="+kind.name, func(b *testing.B) {
			// The peer has the easier task: it is told which four shards to rebuild.
			b.Run("impl=klauspost", func(b *testing.B) {
				c := newKlauspost(b, s.data, s.parity, reedsolomon.WithMaxGoroutines(1))
				s.time(b, shard.Vandermonde, func(shards [][]byte) { loseFour(s, shards) },
					func(shards [][]byte) { must(b, c.Reconstruct(shards)) })
			})
			if kind.name != threeShards.name {
				b.Run("impl=infectious", func(b *testing.B) { s.time(b, shard.Zfec, damage, infectiousCorrect(b, s)) })
			}
			eachBackend(b, func(b *testing.B, backend kernels.Backend) {
				c := newCodec(b, s.data, s.parity, shard.WithMatrix(shard.Zfec), shard.WithBackend(backend))
				s.time(b, shard.Zfec, damage, func(shards [][]byte) {
					_, err := c.Correct(shards)
					must(b, err)
				})
			})
		})
	}
}

// infectiousCorrect repairs in place: the peer returns new buffers, which it copies back.
func infectiousCorrect(b *testing.B, s shape) func([][]byte) {
	peer, shares := newInfectious(b, s.data, s.parity), make([]infectious.Share, s.data+s.parity)
	return func(shards [][]byte) {
		for i := range shares {
			shares[i] = infectious.Share{Number: i, Data: shards[i]}
		}
		must(b, peer.Correct(shares))
		for _, share := range shares {
			copy(shards[share.Number], share.Data)
		}
	}
}
