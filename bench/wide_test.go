package bench

import (
	"fmt"
	"math/bits"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/bench/internal/cpeer"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/wide"
)

func converted[To, From uint16 | int32](from []From) []To {
	to := make([]To, len(from))
	for i, x := range from {
		to[i] = To(x)
	}
	return to
}

func newWide(tb testing.TB, p rsmend.Params, opts ...wide.Option) (*wide.Code, *cpeer.LibfecInt) {
	c, err := wide.New(p, opts...)
	must(tb, err)
	peer, err := cpeer.NewLibfecInt(c.Params())
	must(tb, err)
	return c, peer
}

// wideWords returns words that libfec has encoded, and the same with errors.
func wideWords(tb testing.TB, p rsmend.Params, words, errors int) (want, received []uint16) {
	_, peer := newWide(tb, p)
	rng, size, sent := rstest.NewRand(1), 1<<(bits.Len(uint(p.Poly))-1), make([]int32, words*p.N)
	for i := range sent {
		sent[i] = int32(rng.IntN(size))
	}
	peer.Encode(sent)
	want, received = converted[uint16](sent), converted[uint16](sent)
	for word := range slices.Chunk(received, p.N) {
		for _, i := range rng.Perm(p.N)[:errors] {
			word[i] ^= uint16(1 + rng.IntN(size-1))
		}
	}
	return want, received
}

func TestWideAgreesWithLibfec(t *testing.T) {
	for m, poly := range []int{0x211, 0x409, 0x805, 0x1053, 0x201b, 0x4443, 0x8003, 0x1100b} {
		p := rsmend.Params{N: 511 - 50*m, K: 490 - 51*m, Poly: poly, FirstRoot: 5 * m, RootStep: 1 + m%2}
		c, peer := newWide(t, p)
		want, received := wideWords(t, p, 70, (p.N-p.K)/2-2)
		if ok, err := c.Verify(want); !ok {
			t.Fatalf("%+v: libfec's words are not ours: %v", p, err)
		}
		for word := range slices.Chunk(received, p.N) {
			word[0], word[9], word[p.N-1] = 0, 1, 2
			theirs := converted[int32](word)
			_, err := c.Decode(word, []int{0, 9, p.N - 1})
			what := fmt.Sprintf("%+v", p)
			rstest.WantError(t, what, err, nil)
			failed := peer.Decode(theirs, []int32{0, 9, int32(p.N - 1)})
			rstest.Want(t, what+": words that libfec gave up on", failed, 0)
			rstest.WantSlice(t, what+", beside libfec", word, converted[uint16](theirs))
		}
		if !slices.Equal(received, want) {
			t.Errorf("%+v: wrong words", p)
		}
	}
}

// BenchmarkWide counts the bits of the data symbols.
func BenchmarkWide(b *testing.B) {
	kp4, _ := wide.Lookup("kp4")
	longest := rsmend.Params{N: 65535, K: 65471, Poly: 0x1100b}
	for _, c := range []struct {
		p             rsmend.Params
		words, errors int
	}{{kp4, 1024, 0}, {kp4, 1024, 15}, {longest, 1, 32}, {longest, 64, 32}} {
		b.Run(fmt.Sprintf("code=%d,%d/words=%d/errors=%d", c.p.N, c.p.K, c.words, c.errors), func(b *testing.B) {
			want, received := wideWords(b, c.p, c.words, c.errors)
			dataBytes := c.words * c.p.K * (bits.Len(uint(c.p.Poly)) - 1) / 8
			b.Run("impl=libfec", func(b *testing.B) {
				_, peer := newWide(b, c.p)
				want, received, work := converted[int32](want), converted[int32](received), make([]int32, len(want))
				restore := func() { copy(work, received) }
				timeOnly(b, dataBytes, restore, func() { peer.Decode(work, nil) }, func() bool { return slices.Equal(work, want) })
			})
			eachBackend(b, func(b *testing.B, backend kernels.Backend) {
				code, _ := newWide(b, c.p, wide.WithBackend(backend))
				work := slices.Clone(want)
				decode := func() { _, err := code.DecodeBatch(work, nil, nil); must(b, err) }
				decode() // which makes its tables, as libfec has
				timeOnly(b, dataBytes, func() { copy(work, received) }, decode, func() bool { return slices.Equal(work, want) })
			})
		})
	}
}
