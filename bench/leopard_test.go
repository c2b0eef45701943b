package bench

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/klauspost/reedsolomon"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

var leopards = map[shard.Matrix]reedsolomon.Option{
	shard.Leopard8:  reedsolomon.WithLeopardGF(true),
	shard.Leopard16: reedsolomon.WithLeopardGF16(true),
}

func TestLeopardAgreesWithKlauspost(t *testing.T) {
	shapes := [][2]int{{1, 1}, {1, 5}, {7, 1}, {4, 2}, {3, 3}, {10, 4}, {5, 100}, {128, 128}, {129, 65}, {192, 33}, {193, 33}, {255, 1},
		{200, 100}, {1000, 200}, {3, 600}, {32768, 32768}, {65535, 1}, {65000, 500}, {65100, 400}, {2, 32769}}
	for matrix, option := range leopards {
		for k, s := range shapes {
			peer, refused := reedsolomon.New(s[0], s[1], option)
			for _, backend := range kernels.Available() {
				c, err := shard.New(s[0], s[1], shard.WithMatrix(matrix), shard.WithBackend(backend))
				if (err == nil) != (refused == nil) {
					t.Fatalf("%v %v: %v, but klauspost: %v", matrix, s, err, refused)
				} else if err != nil || s[0] > 10_000 && backend != kernels.Available()[0] {
					continue
				}
				rng, size := rstest.NewRand(1), 64*(1+k%3+80/(s[0]+s[1]))
				all := rng.Bytes((s[0] + s[1]) * size)
				ours, theirs := shardsOf(bytes.Clone(all), s[0]+s[1]), shardsOf(all, s[0]+s[1])
				must(t, c.Encode(ours))
				must(t, peer.Encode(theirs))
				for round := range 2 {
					if !slices.EqualFunc(ours, theirs, bytes.Equal) {
						t.Fatalf("%v %v on %v: round %d differs", matrix, s, backend, round)
					}
					for _, i := range rng.Perm(len(ours))[:s[1]] {
						ours[i] = nil
					}
					must(t, c.Reconstruct(ours))
				}
			}
		}
	}
}

func BenchmarkLeopard(b *testing.B) {
	for _, c := range []struct {
		shard.Matrix
		shape
	}{{shard.Leopard16, shape{1000, 200, 1 << 10}}, {shard.Leopard8, shape{128, 128, 1 << 10}}, {shard.Leopard8, shape{10, 4, 64 << 10}}} {
		chosen, garbage := rstest.NewRand(3).Perm(c.data + c.parity)[:c.parity], rstest.NewRand(4).Bytes(c.parity*c.size)
		lose := func(shards [][]byte) {
			for _, i := range chosen {
				clear(shards[i])
				shards[i] = shards[i][:0]
			}
		}
		for _, work := range []string{"encode", "rebuild", "correct"} {
			b.Run(fmt.Sprintf("%v=%d+%d/work=%s", c.Matrix, c.data, c.parity, work), func(b *testing.B) {
				eachLevel(b, func(b *testing.B, backend kernels.Backend, options []reedsolomon.Option) {
					time := func(b *testing.B, codec stripeCodec) {
						ours, finds := codec.(*shard.Codec)
						// Both libraries make some tables at their first use.
						_, warm := c.stripes(b, c.Matrix)
						if warm[0][0][0]++; finds {
							_, err := ours.Correct(warm[0])
							must(b, err)
						}
						lose(warm[0])
						must(b, codec.Reconstruct(warm[0]))
						switch {
						case work == "encode":
							loseParity := func(shards [][]byte) { clear(shards[c.data]) }
							c.time(b, c.Matrix, loseParity, func(shards [][]byte) { must(b, codec.Encode(shards)) })
						case work == "correct" && finds: // half as many shards, which it is not told
							c.time(b, c.Matrix, func(shards [][]byte) {
								for k, i := range chosen[:c.parity/2] {
									copy(shards[i], garbage[k*c.size:])
								}
							}, func(shards [][]byte) { _, err := ours.Correct(shards); must(b, err) })
						default:
							c.time(b, c.Matrix, lose, func(shards [][]byte) { must(b, codec.Reconstruct(shards)) })
						}
					}
					peer := newKlauspost(b, c.data, c.parity, append(slices.Clip(options), leopards[c.Matrix])...)
					ours := newCodec(b, c.data, c.parity, shard.WithMatrix(c.Matrix), shard.WithBackend(backend))
					b.Run("impl=klauspost", func(b *testing.B) { time(b, peer) })
					b.Run("impl="+backend.String(), func(b *testing.B) { time(b, ours) })
				})
			})
		}
	}
}
