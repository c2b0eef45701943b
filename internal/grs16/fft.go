package grs16

// The syndromes of a tile by the additive FFT, for codes that fill much of their field.
//
// Put each weighted symbol at the point of its locator, and take the inverse FFT of each block of
// m ≥ r points. With s_l the polynomial that vanishes at the points below 2^l and is 1 at 2^l,
// coefficient m−1−k of the sum of the blocks is the moment
//
//	Σ Y_i·P_k(X_i),  P_k = Π (1 + s_l) over the bits l of k.
//
// P_k has degree k, so a triangular matrix turns the first r moments into the syndromes.

import (
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

// An fft finds the first r moments of a tile. It is immutable.
type fft struct {
	wide     *vec.Wide
	r        int
	block    int     // m, the power of two at or above r
	position []int32 // as in Positions

	weights     vec.Constants // v_i; nil if all are 1
	twiddles    vec.Constants // see newTwiddles
	toSyndromes vec.Constants // from moments, the last first
}

// fftScratch is one goroutine's memory for an fft.
type fftScratch struct {
	chunk []vec.Row // chunkPoints points
	sum   []vec.Row // of the blocks so far
}

func (c *Cyclic) newFFT() *fft {
	w, f := c.wide, c.wide.Field
	rounds := bits.Len(uint(c.r - 1))
	subspaces := subspacePolynomials(f, rounds)
	t := &fft{
		wide:        w,
		r:           c.r,
		block:       1 << rounds,
		position:    c.positions.position,
		twiddles:    w.Pack(nil, newTwiddles(f, subspaces)),
		toSyndromes: w.Pack(nil, powersInBasis(f, momentBasis(f, subspaces), c.r)),
	}
	if slices.Max(c.unweight) != 0 {
		weights := make([]uint16, c.n)
		for i, l := range c.unweight {
			weights[i] = f.Power(f.Order() - l)
		}
		t.weights = w.Pack(nil, weights)
	}
	return t
}

// subspacePolynomials returns the first so many s_l, each from its constant term up. s_0 is x,
// and s_(l+1) is a multiple of s_l·(1 + s_l).
func subspacePolynomials(f *gf16.Field, count int) [][]uint16 {
	all := make([][]uint16, count)
	s := []uint16{0, 1}
	for l := range all {
		all[l] = s
		s = multiply(f, s, plusOne(s))
		scale := f.Div(1, evaluate(f, s, 2<<l))
		s = multiply(f, s, []uint16{scale})
	}
	return all
}

// newTwiddles returns the twiddle of each group of butterflies. In round l, the group of 2^(l+1)
// points from p on has s_l(p). The groups are numbered as a heap, in which g lies over 2g and
// 2g+1, and point p would be number Size + p.
func newTwiddles(f *gf16.Field, subspaces [][]uint16) []uint16 {
	twiddles := make([]uint16, f.Size())
	for l, s := range subspaces {
		groups := f.Size() >> (l + 1)
		round := twiddles[groups:][:groups]
		for g := 1; g < groups; g++ {
			// s is linear, so only the powers of two need evaluating.
			lowestBit := g & -g
			if g == lowestBit {
				round[g] = evaluate(f, s, uint16(g<<(l+1)))
			} else {
				round[g] = round[lowestBit] ^ round[g-lowestBit]
			}
		}
	}
	return twiddles
}

// momentBasis returns the P_k.
func momentBasis(f *gf16.Field, subspaces [][]uint16) [][]uint16 {
	basis := [][]uint16{{1}}
	for _, s := range subspaces {
		factor := plusOne(s)
		for k := range len(basis) { // which doubles it
			basis = append(basis, multiply(f, basis[k], factor))
		}
	}
	return basis
}

// powersInBasis returns the r×r matrix whose row j is x^j as a combination of the P_k, the last first.
func powersInBasis(f *gf16.Field, basis [][]uint16, r int) []uint16 {
	matrix := make([]uint16, r*r)
	for j := range r {
		rest := make([]uint16, j+1)
		rest[j] = 1
		for k := j; k >= 0; k-- {
			share := f.Div(rest[k], basis[k][k])
			matrix[j*r+r-1-k] = share
			for i, coefficient := range basis[k] {
				rest[i] ^= f.Mul(share, coefficient)
			}
		}
	}
	return matrix
}

func plusOne(p []uint16) []uint16 {
	sum := slices.Clone(p)
	sum[0] ^= 1
	return sum
}

func evaluate(f *gf16.Field, p []uint16, x uint16) (value uint16) {
	for i := len(p) - 1; i >= 0; i-- {
		value = f.Mul(value, x) ^ p[i]
	}
	return value
}

func multiply(f *gf16.Field, p, q []uint16) []uint16 {
	product := make([]uint16, len(p)+len(q)-1)
	for i, a := range p {
		for j, b := range q {
			product[i+j] ^= f.Mul(a, b)
		}
	}
	return product
}

// moments returns those of a tile's symbols, the last first.
func (t *fft) moments(s *fftScratch, symbols []vec.Row) []vec.Row {
	w, size := t.wide, t.wide.Field.Size()
	chunk := vec.Resize(&s.chunk, planes*chunkPoints)
	sum := vec.Resize(&s.sum, planes*t.block)
	clear(sum)
	for first := 0; first < size; first += chunkPoints {
		t.loadPoints(chunk, symbols, first)
		for done := 1; done < t.block; { // each run of so many points has been transformed
			round := vec.Round{Radix: min(4, t.block/done), Inverse: true}
			firstGroup := (size + first) / (round.Radix * done)
			w.Butterflies(round, chunk, planes*done, t.twiddles, firstGroup)
			done *= round.Radix
		}
		for blocks := chunk; len(blocks) > 0; blocks = blocks[len(sum):] {
			add(w, sum, blocks[:len(sum)])
		}
	}
	return sum[len(sum)-planes*t.r:]
}

// loadPoints fills a chunk with the weighted symbols at the points from first on.
func (t *fft) loadPoints(chunk, symbols []vec.Row, first int) {
	for p, entry := range t.position[first:][:chunkPoints] {
		point := (*[planes]vec.Row)(chunk[planes*p:])
		if entry == 0 {
			*point = [planes]vec.Row{}
			continue
		}
		position := int(entry) - 1
		*point = [planes]vec.Row(symbols[planes*position:])
		if t.weights != nil {
			t.wide.Scale(point[:], t.wide.From(t.weights, position))
		}
	}
}

// add adds src to dst.
func add(w *vec.Wide, dst, src []vec.Row) {
	w.Rows.Scale(vec.Bytes(dst), vec.Bytes(src), 1, vec.Accumulate)
}
