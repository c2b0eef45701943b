package rsmend_test

import (
	"bytes"
	"fmt"
	"math/bits"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

// allWords returns every word of n symbols below size, back to back.
func allWords(n, size int) []byte {
	width := bits.Len(uint(size - 1))
	var words []byte
	for w := range 1 << (n * width) {
		for i := range n {
			words = append(words, byte(w>>(i*width)&(size-1)))
		}
	}
	return words
}

// nearest tries every codeword, and returns word itself if none is within reach.
func nearest(codewords [][]byte, word []byte, erased uint, parity int) (_ []byte, changed int) {
	for _, codeword := range codewords {
		var differ uint
		for i := range word {
			if codeword[i] != word[i] {
				differ |= 1 << i
			}
		}
		if 2*bits.OnesCount(differ&^erased)+bits.OnesCount(erased) <= parity {
			return codeword, bits.OnesCount(differ)
		}
	}
	return word, -1
}

// Every received word, with every pattern of erasures. The codes over GF(8) are
// shortened, so some words have their nearest full-length codeword in the padding.
func TestEveryWordOfTinyCodes(t *testing.T) {
	codes := []rsmend.Params{{N: 3, K: 1, Poly: 7}, {N: 3, K: 2, Poly: 7}, {N: 4, K: 1, Poly: 0xb, RootStep: 3}}
	if !testing.Short() {
		codes = append(codes, rsmend.Params{N: 5, K: 1, Poly: 0xb, FirstRoot: 1}, rsmend.Params{N: 4, K: 2, Poly: 0xb})
	}
	for _, p := range codes {
		p = newCode(t, p).Params()
		words, oracle := allWords(p.N, symbolCount(p.Poly)), oracleOf(p)
		codewords := slices.DeleteFunc(slices.Collect(slices.Chunk(words, p.N)), func(w []byte) bool { return !oracle.IsCodeword(w) })
		for erased := range uint(1) << p.N {
			var want []byte
			var wantCounts, erasures []int
			for at := 0; at < len(words); at += p.N {
				codeword, changed := nearest(codewords, words[at:][:p.N], erased, p.N-p.K)
				want, wantCounts = append(want, codeword...), append(wantCounts, changed)
				for rest := erased; rest != 0; rest &= rest - 1 {
					erasures = append(erasures, at+bits.TrailingZeros(rest))
				}
			}
			for _, b := range kernels.Available() {
				c := newCode(t, p, rsmend.WithBackend(b))
				got, counts := bytes.Clone(words), make([]int, len(wantCounts))
				_, err := c.DecodeBatch(got, erasures, counts)
				what := fmt.Sprintf("%+v on %v, erasures %b", p, b, erased)
				rstest.WantError(t, what, err, rstest.ErrorIf(slices.Contains(wantCounts, -1), rsmend.ErrUncorrectable))
				rstest.WantSlice(t, what+": words", got, want)
				rstest.WantSlice(t, what+": counts", counts, wantCounts)
			}
			c, got := newCode(t, p), bytes.Clone(words)
			for word, count := range wantCounts {
				changed, err := c.Decode(got[word*p.N:][:p.N], erasures[:bits.OnesCount(erased)])
				if changed != max(count, 0) || (err != nil) != (count < 0) {
					t.Fatalf("%+v, word %d, erasures %b: %d, %v; want %d", p, word, erased, changed, err, count)
				}
			}
			if !bytes.Equal(got, want) {
				t.Fatalf("%+v, erasures %b: single words differ", p, erased)
			}
		}
	}
}

func TestAtCapacity(t *testing.T) {
	for _, test := range []struct {
		rsmend.Params
		errors, erasures int
	}{
		{rsmend.Params{N: 31, K: 15, Poly: 0x25}, 8, 0},
		{rsmend.Params{N: 255, K: 223}, 16, 0},
		{rsmend.Params{N: 255, K: 223}, 0, 32},
		{rsmend.Params{N: 255, K: 100}, 70, 15},
		{rsmend.Params{N: 255, K: 1}, 127, 0},
		{rsmend.Params{N: 255, K: 1}, 0, 254},
		{rsmend.Params{N: 127, K: 1, Poly: 0x89}, 62, 2},
		{rsmend.Params{N: 3, K: 1, Interleave: 65536}, 1, 0},
	} {
		rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
			c, rng := newCode(t, test.Params, rsmend.WithBackend(b)), rstest.NewRand(1)
			sent := randomFrames(t, c, rng, 1+64/c.Params().Interleave)
			got := bytes.Clone(sent)
			erasures := damageFrames(c.Params(), rng, got, func(int) (int, int) { return test.errors, test.erasures })
			stats, err := c.DecodeBatch(got, erasures, nil)
			what := fmt.Sprintf("%+v", test)
			rstest.WantError(t, what, err, nil)
			rstest.Want(t, what+": words repaired", stats.Repaired, stats.Words)
			rstest.WantSlice(t, what, got, sent)
		})
	}
}
