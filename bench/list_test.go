package bench

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"testing"

	"storj.io/infectious"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/decode/list"
	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

// listWords different words take turns, so that no branch is learnt by heart.
// One operation is one word.
const listWords = 64

// timeWords times decode on one word after another. It must return want for each.
func timeWords(b *testing.B, dataBytes int, received, want [][]byte, decode func(word []byte) [][]byte) {
	var got [][]byte
	i, word := 0, make([]byte, len(received[0]))
	b.ReportAllocs()
	timeOnly(b, dataBytes,
		func() { i = (i + 1) % len(received); copy(word, received[i]) },
		func() { got = decode(word) },
		func() bool { return len(got) == 1 && bytes.Equal(got[0], want[i]) })
}

// BenchmarkDecodeList sets 17 errors in RS(255,223) beside the 16 that are the
// most libfec repairs.
func BenchmarkDecodeList(b *testing.B) {
	sent := slices.Collect(slices.Chunk(workload{params: rs255, words: listWords}.batch(b).want, rs255.N))
	received := func(errors int) [][]byte {
		return slices.Collect(slices.Chunk(workload{params: rs255, words: listWords, errors: errors}.batch(b).received, rs255.N))
	}
	b.Run("impl=libfec", func(b *testing.B) {
		l, result := newLibfec(b, rs255), make([][]byte, 1)
		timeWords(b, rs255.K, received(16), sent, func(word []byte) [][]byte {
			l.Decode(word, nil)
			result[0] = word
			return result
		})
	})
	eachBackend(b, func(b *testing.B, backend kernels.Backend) {
		c := newCode(b, rs255, rsmend.WithBackend(backend))
		timeWords(b, rs255.K, received(17), sent, func(word []byte) [][]byte {
			codewords, err := c.DecodeList(word, nil, 17)
			must(b, err)
			return codewords
		})
	})
}

// evaluations holds messages and their values at the 255 points of infectious: 0,
// 1, α, α² and so on.
type evaluations struct {
	field                    *gf256.Field
	xs                       []byte
	messages, sent, received [][]byte
}

func newEvaluations(tb testing.TB, k, errors int) *evaluations {
	f, err := gf256.New(0x11d)
	must(tb, err)
	e, rng := &evaluations{field: f, xs: []byte{0}}, rstest.NewRand(1)
	for i := range 254 {
		e.xs = append(e.xs, f.Exp(i))
	}
	for range listWords {
		message, sent := rng.Bytes(k), make([]byte, len(e.xs))
		for i, x := range e.xs {
			sent[i] = f.Eval(message, x)
		}
		received := bytes.Clone(sent)
		rng.Damage(received, len(received), 1, f.Size(), errors, 0)
		e.messages, e.sent, e.received = append(e.messages, message), append(e.sent, sent), append(e.received, received)
	}
	return e
}

// BenchmarkWelchBerlekamp gives both libraries the same (255,223) words with 16
// errors. infectious offers its solver only through Correct, which first checks
// the word and afterwards evaluates the polynomial.
func BenchmarkWelchBerlekamp(b *testing.B) {
	const n, k = 255, 223
	e, result := newEvaluations(b, k, 16), make([][]byte, 1)
	b.Run("impl=infectious", func(b *testing.B) {
		fec, err := infectious.NewFEC(k, n)
		must(b, err)
		shares := make([]infectious.Share, n)
		timeWords(b, k, e.received, e.sent, func(word []byte) [][]byte {
			for i := range shares {
				shares[i] = infectious.Share{Number: i, Data: word[i : i+1]}
			}
			must(b, fec.Correct(shares))
			for i, share := range shares {
				word[i] = share.Data[0] // Correct gives a changed share new memory.
			}
			result[0] = word
			return result
		})
	})
	eachBackend(b, func(b *testing.B, backend kernels.Backend) {
		timeWords(b, k, e.received, e.messages, func(word []byte) [][]byte {
			var err error
			result[0], err = list.WelchBerlekamp(e.field, e.xs, word, k, list.WithBackend(backend))
			must(b, err)
			return result
		})
	})
}

// No peer decodes past half the distance, so the next two stand alone.

func BenchmarkSudan(b *testing.B) { benchmarkCurve(b, list.Sudan, 144) }

func BenchmarkGuruswamiSudan(b *testing.B) { benchmarkCurve(b, list.GuruswamiSudan, 153, 159) }

type listDecoder func(ctx context.Context, f *gf256.Field, xs, ys []byte, k, radius int, opts ...list.Option) ([][]byte, error)

// benchmarkCurve times (255,32) words that have as many errors as the radius.
func benchmarkCurve(b *testing.B, decode listDecoder, radii ...int) {
	const k = 32
	for _, radius := range radii {
		b.Run(fmt.Sprint("radius=", radius), func(b *testing.B) {
			e := newEvaluations(b, k, radius)
			eachBackend(b, func(b *testing.B, backend kernels.Backend) {
				timeWords(b, k, e.received, e.messages, func(word []byte) [][]byte {
					messages, err := decode(b.Context(), e.field, e.xs, word, k, radius, list.WithBackend(backend))
					must(b, err)
					return messages
				})
			})
		})
	}
}
