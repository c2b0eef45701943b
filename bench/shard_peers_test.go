package bench

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/klauspost/reedsolomon"
	"storj.io/infectious"

	"github.com/rsmend/rsmend/bench/internal/cpeer"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

func newCodec(tb testing.TB, data, parity int, opts ...shard.Option) *shard.Codec {
	c, err := shard.New(data, parity, opts...)
	must(tb, err)
	return c
}

func newKlauspost(tb testing.TB, data, parity int, opts ...reedsolomon.Option) reedsolomon.Encoder {
	e, err := reedsolomon.New(data, parity, opts...)
	must(tb, err)
	return e
}

func newInfectious(tb testing.TB, data, parity int) *infectious.FEC {
	f, err := infectious.NewFEC(data, data+parity)
	must(tb, err)
	return f
}

// shardsOf divides a stripe whose shards lie back to back.
func shardsOf(stripe []byte, count int) [][]byte {
	return slices.Collect(slices.Chunk(stripe, len(stripe)/count))
}

// A peerEncoder writes the parity of a stripe whose shards lie back to back.
type peerEncoder func(t *testing.T, stripe []byte, data, parity int)

func klauspostEncoder(opts ...reedsolomon.Option) peerEncoder {
	return func(t *testing.T, stripe []byte, data, parity int) {
		must(t, newKlauspost(t, data, parity, opts...).Encode(shardsOf(stripe, data+parity)))
	}
}

func TestStripesOfPeers(t *testing.T) {
	for _, peer := range []struct {
		name   string
		matrix shard.Matrix
		encode peerEncoder
	}{
		{"klauspost", shard.Vandermonde, klauspostEncoder()},
		{"klauspost-cauchy", shard.Cauchy, klauspostEncoder(reedsolomon.WithCauchyMatrix())},
		{"klauspost-jerasure", shard.Jerasure, klauspostEncoder(reedsolomon.WithJerasureMatrix())},
		{"klauspost-xor", shard.Jerasure, func(t *testing.T, stripe []byte, data, parity int) {
			if parity > 1 {
				t.Skip("the option is for one parity shard")
			}
			klauspostEncoder(reedsolomon.WithFastOneParityMatrix())(t, stripe, data, parity)
		}},
		{"isa-l", shard.Cauchy, func(t *testing.T, stripe []byte, data, parity int) {
			must(t, cpeer.ISALCauchy(stripe, data, parity))
		}},
		{"infectious", shard.Zfec, func(t *testing.T, stripe []byte, data, parity int) {
			shards := shardsOf(stripe, data+parity)
			must(t, newInfectious(t, data, parity).Encode(stripe[:data*len(shards[0])], func(s infectious.Share) {
				copy(shards[s.Number], s.Data)
			}))
		}},
	} {
		for _, shape := range [][2]int{
			{1, 1}, {1, 5}, {2, 1}, {9, 1}, {4, 2}, {10, 4}, {12, 8}, {29, 51}, {223, 32}, {224, 32}, {255, 1}, {254, 2}, {2, 254},
		} {
			t.Run(fmt.Sprint(peer.name, shape), func(t *testing.T) {
				data, parity, rng := shape[0], shape[1], rstest.NewRand(1)
				const size = 333
				unencoded := rng.Bytes((data + parity) * size)
				want := bytes.Clone(unencoded)
				peer.encode(t, want, data, parity)
				for _, backend := range kernels.Available() {
					c, got := newCodec(t, data, parity, shard.WithMatrix(peer.matrix), shard.WithBackend(backend)), bytes.Clone(unencoded)
					shards := shardsOf(got, data+parity)
					if must(t, c.Encode(shards)); !bytes.Equal(got, want) {
						t.Fatalf("%v: the parity differs", backend)
					}
					bad := slices.Sorted(slices.Values(rng.Perm(data + parity)[:parity/2]))
					for _, i := range bad {
						copy(shards[i], rng.Bytes(size))
					}
					report, err := c.Correct(shards)
					rstest.WantError(t, backend.String(), err, nil)
					rstest.WantSlice(t, backend.String()+": corrupt shards", report.Corrupt, bad)
					rstest.WantSlice(t, backend.String()+": the stripe", got, want)
				}
			})
		}
	}
}

func TestSplitAndUpdateAsKlauspost(t *testing.T) {
	c, peer, rng := newCodec(t, 5, 3), newKlauspost(t, 5, 3), rstest.NewRand(2)
	for _, size := range []int{1, 4, 5, 6, 999, 1000} {
		data := rng.Bytes(size)
		got, err := c.Split(bytes.Clone(data))
		must(t, err)
		want, err := peer.Split(data)
		must(t, err)
		must(t, c.Encode(got))
		must(t, peer.Encode(want))
		newData := [][]byte{2: rng.Bytes(len(got[0])), 4: nil}
		must(t, c.Update(got, newData))
		must(t, peer.Update(want, newData))
		if want[2] = got[2]; !slices.EqualFunc(got, want, bytes.Equal) {
			t.Errorf("%d bytes: the stripes differ", size)
		}
	}
}
