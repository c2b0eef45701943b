package bench

import (
	"bytes"
	"slices"
	"testing"

	"github.com/klauspost/reedsolomon"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

func field(b *testing.B) *gf256.Field {
	f, err := gf256.New(0x11d)
	must(b, err)
	return f
}

// BenchmarkMulAdd is dst += c·src, on 16 KiB at a time.
func BenchmarkMulAdd(b *testing.B) {
	const size, repeats, c = 16 << 10, 15, 0x8e
	f, rng := field(b), rstest.NewRand(1)
	src, before := rng.Bytes(size), rng.Bytes(size)
	want := bytes.Clone(before)
	for i := range want {
		want[i] ^= f.Mul(c, src[i]) // an odd number of times
	}
	time := func(b *testing.B, mulAdd func(dst []byte)) {
		timeInPlace(b, repeats*size, before, want, func(dst []byte) {
			for range repeats {
				mulAdd(dst)
			}
		})
	}
	b.Run("impl=klauspost", func(b *testing.B) {
		var peer reedsolomon.LowLevel
		time(b, func(dst []byte) { peer.GalMulSliceXor(c, src, dst) })
	})
	eachBackend(b, func(b *testing.B, backend kernels.Backend) {
		m, err := kernels.NewMultiplier(f, backend)
		must(b, err)
		time(b, func(dst []byte) { must(b, m.MulAdd(dst, src, c)) })
	})
}

// The stages have the batch of BenchmarkDecode, and count the data bytes of its words.
const stageWords = 2048

func newChecks(b *testing.B, backend kernels.Backend) *kernels.Checks {
	f, locators := field(b), make([]byte, rs255.N)
	for i := range locators {
		locators[i] = f.Exp(rs255.N - 1 - i)
	}
	c, err := kernels.NewChecks(f, locators, bytes.Repeat([]byte{1}, rs255.N), rs255.N-rs255.K, backend)
	must(b, err)
	return c
}

func BenchmarkSyndromes(b *testing.B) {
	f, words := field(b), rstest.NewRand(1).Bytes(stageWords*rs255.N)
	var want []byte
	for word := range slices.Chunk(bytes.Clone(words), rs255.N) {
		slices.Reverse(word)
		for j := range rs255.N - rs255.K {
			want = append(want, f.Eval(word, f.Exp(j)))
		}
	}
	eachBackend(b, func(b *testing.B, backend kernels.Backend) {
		c := newChecks(b, backend)
		timeInPlace(b, stageWords*rs255.K, make([]byte, len(want)), want, func(dst []byte) { must(b, c.Syndromes(dst, words)) })
	})
}

// BenchmarkChien searches locators of 16 errors.
func BenchmarkChien(b *testing.B) {
	f, rng, want := field(b), rstest.NewRand(1), make([][4]uint64, stageWords)
	var polynomials []byte
	for w := range want {
		var roots []byte
		for _, i := range rng.Perm(rs255.N)[:16] {
			roots = append(roots, f.Exp(i+1-rs255.N))
			want[w][i/64] |= 1 << (i % 64)
		}
		polynomials = append(polynomials, f.PolyFromRoots(roots)...)
	}
	eachBackend(b, func(b *testing.B, backend kernels.Backend) {
		c, got := newChecks(b, backend), make([][4]uint64, stageWords)
		search := func() { must(b, c.Chien(got, polynomials)) }
		timeOnly(b, stageWords*rs255.K, func() { clear(got) }, search, func() bool { return slices.Equal(got, want) })
	})
}
