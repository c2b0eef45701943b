package bench

import (
	"bytes"
	"fmt"
	"math/bits"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/bench/internal/cpeer"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

func TestSameBytesAsLibfec(t *testing.T) {
	codes := []rsmend.Params{
		rs255, {N: 255, K: 222, FirstRoot: 1}, {N: 100, K: 99}, {N: 200, K: 50, Poly: 0x12d, FirstRoot: 3, RootStep: 7},
		{N: 132, K: 100, Poly: 0x187, FirstRoot: 112, RootStep: 11, DualBasis: true},
		{N: 3, K: 1, Poly: 0x7}, {N: 7, K: 3, Poly: 0xb, FirstRoot: 1}, {N: 12, K: 7, Poly: 0x13, RootStep: 2},
		{N: 31, K: 15, Poly: 0x25}, {N: 63, K: 42, Poly: 0x43, FirstRoot: 1}, {N: 120, K: 101, Poly: 0x89, RootStep: 5},
	}
	for _, name := range rsmend.Presets() {
		if p := preset(name); name != "ccsds-239" { // libfec has no dual basis for it
			p.Interleave = 1
			codes = append(codes, p)
		}
	}
	for _, p := range codes {
		p, l, rng := newCode(t, p).Params(), newLibfec(t, p), rstest.NewRand(uint64(p.N))
		const words = 150
		size, r := 1<<(bits.Len(uint(p.Poly))-1), p.N-p.K
		unencoded := rng.Symbols(words*p.N, size)
		sent := bytes.Clone(unencoded)
		l.Encode(sent)

		received, want := bytes.Clone(sent), []byte(nil)
		var offsets []int
		for i := range words {
			word, erasures := received[i*p.N:][:p.N], rng.IntN(2)*rng.IntN(r+1)
			erased := rng.Damage(word, p.N, 1, size, rng.IntN((r-erasures)/2+3), erasures)
			for _, position := range erased {
				offsets = append(offsets, i*p.N+position)
			}
			want = append(want, libfecVerdict(l, p, word, erased)...)
		}

		for _, backend := range kernels.Available() {
			c, got := newCode(t, p, rsmend.WithBackend(backend)), bytes.Clone(unencoded)
			if must(t, c.Encode(got)); !bytes.Equal(got, sent) {
				t.Errorf("%+v on %v: the parity differs", p, backend)
			}
			copy(got, received)
			stats, _ := c.DecodeBatch(got, offsets, nil)
			what := fmt.Sprintf("%+v on %v", p, backend)
			rstest.WantSlice(t, what+", beside libfec", got, want)
			if stats.Repaired == 0 {
				t.Errorf("%s: got %+v, want some words repaired", what, stats)
			}
		}
	}
}

// libfecVerdict returns what the word should become. libfec can claim success
// for a word that it did not repair, so its answer counts only if it is a
// codeword within reach.
func libfecVerdict(l *cpeer.Libfec, p rsmend.Params, word []byte, erased []int) []byte {
	answer := bytes.Clone(word)
	var positions []int32
	for _, position := range erased {
		positions = append(positions, int32(position))
	}
	l.Decode(answer, positions)
	encoded, cost := bytes.Clone(answer), len(erased)
	l.Encode(encoded)
	for i := range word {
		if answer[i] != word[i] && !slices.Contains(erased, i) {
			cost += 2
		}
	}
	if cost > p.N-p.K || !bytes.Equal(encoded, answer) {
		return word
	}
	return answer
}
