package bench

import (
	"bytes"
	"errors"
	"math/bits"
	"slices"
	"testing"

	"github.com/makiuchi-d/gozxing/common/reedsolomon"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
)

const batchWords = 2048

var rs255 = rsmend.Params{N: 255, K: 223}

// A workload is a batch of codewords and what happens to them.
type workload struct {
	params           rsmend.Params
	words            int // 0 means batchWords
	errors, erasures int // in each damaged word, at random places
	every            int // one word in so many is damaged; 0 means 1
}

// A batch is a workload's bytes.
type batch struct {
	params         rsmend.Params
	received, want []byte
	offsets        []int   // of the erasures, ascending
	positions      []int32 // the same, within each word
	dataBytes      int
}

func (w workload) batch(tb testing.TB) *batch {
	c, rng := newCode(tb, w.params), rstest.NewRand(1)
	p := c.Params()
	if w.words == 0 {
		w.words = batchWords
	}
	size := 1 << (bits.Len(uint(p.Poly)) - 1)
	data := rng.Symbols((w.words+p.Interleave-1)/p.Interleave*c.DataSize(), size)
	sent, err := c.AppendFrames(nil, data)
	must(tb, err)
	b := &batch{params: p, received: bytes.Clone(sent), want: sent, dataBytes: len(data)}
	for word := 0; word < len(sent)/p.N && w.errors+w.erasures > 0; word += max(w.every, 1) {
		start := word/p.Interleave*c.FrameSize() + word%p.Interleave
		erased := rng.Damage(b.received[start:], p.N, p.Interleave, size, w.errors, w.erasures)
		for _, offset := range erased {
			b.offsets, b.positions = append(b.offsets, start+offset), append(b.positions, int32(offset/p.Interleave))
		}
	}
	slices.Sort(b.offsets)
	if 2*w.errors+w.erasures > p.N-p.K {
		b.want = b.received
	}
	return b
}

// decodeWith times DecodeBatch on pieces of so many frames; 0 means all.
func (w *batch) decodeWith(b *testing.B, frames int, opts ...rsmend.Option) {
	c := newCode(b, w.params, opts...)
	piece := len(w.received)
	if frames > 0 {
		piece = frames * c.FrameSize()
	}
	timeInPlace(b, w.dataBytes, w.received, w.want, func(work []byte) {
		for ; len(work) > 0; work = work[piece:] {
			var err error
			if frames == 1 {
				_, err = c.Decode(work[:piece], nil)
			} else {
				_, err = c.DecodeBatch(work[:piece], w.offsets, nil)
			}
			if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
				b.Fatal(err)
			}
		}
	})
}

// libfec has no interleaving, so it gets the same damage in plain words.
func (w workload) libfec(b *testing.B) {
	b.Run("impl=libfec", func(b *testing.B) {
		w.params.Interleave = 1
		l, in := newLibfec(b, w.params), w.batch(b)
		timeInPlace(b, in.dataBytes, in.received, in.want, func(work []byte) { l.Decode(work, in.positions) })
	})
}

// gozxing works on ints. Converting to and from them is not timed.
func (w workload) gozxing(b *testing.B) {
	b.Run("impl=gozxing", func(b *testing.B) {
		in, n := w.batch(b), w.params.N
		decoder := reedsolomon.NewReedSolomonDecoder(reedsolomon.GenericGF_QR_CODE_FIELD_256)
		work := make([]int, len(in.received))
		restore := func() {
			for i, symbol := range in.received {
				work[i] = int(symbol)
			}
		}
		run := func() {
			for word := range slices.Chunk(work, n) {
				if err := decoder.Decode(word, n-w.params.K); err != nil {
					b.Fatal(err)
				}
			}
		}
		timeOnly(b, in.dataBytes, restore, run, func() bool {
			return slices.EqualFunc(work, in.want, func(got int, want byte) bool { return got == int(want) })
		})
	})
}
