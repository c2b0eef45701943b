package grs16

// The syndromes of a tile by the additive FFT, for codes that fill much of their field.
//
// Put each weighted symbol at the point of its locator, and take the inverse FFT of each block of
// m ≥ r points. With s_l the normalized polynomial that vanishes below 2^l, coefficient m−1−k of the
// sum of the blocks is the moment
//
//	Σ Y_i·P_k(X_i),  P_k = Π (1 + s_l) over the bits l of k.
//
// P_k has degree k, so a triangular matrix turns the first r moments into the syndromes.

import (
	"math/bits"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

// chunkPoints stay in the first-level cache.
const chunkPoints = 128

type transform struct {
	block    int
	twiddles vec.Constants // as a heap: node g lies over 2g and 2g+1
	weights  vec.Constants // by position; nil if all are 1
	toPowers vec.Constants
}

// worthTransform compares rough counts of cycles, which BenchmarkWide sets.
func (c *Cyclic) worthTransform() bool {
	return c.r <= chunkPoints && c.wide.Field.Size()*(7+2*bits.Len(uint(c.r-1))) < c.n*c.r*5/2
}

func (c *Cyclic) newTransform() *transform {
	w, f := c.wide, c.wide.Field
	t := &transform{block: 1 << bits.Len(uint(c.r-1))}
	twiddles, basis := make([]uint16, f.Size()), [][]uint16{{1}}
	for s, half := []uint16{0, 1}, 1; half < t.block; half *= 2 {
		for point := 0; point < f.Size(); point += 2 * half {
			// s is linear, so only the powers of two need evaluating.
			node, lowest := (f.Size()+point)/(2*half), point&-point
			if twiddles[node] = twiddles[node-lowest/(2*half)] ^ twiddles[(f.Size()+lowest)/(2*half)]; point == lowest {
				twiddles[node] = evaluate(f, s, uint16(point))
			}
		}
		factor := append([]uint16{1}, s[1:]...)
		for _, p := range basis {
			basis = append(basis, multiply(f, p, factor))
		}
		s = multiply(f, s, factor)
		s = multiply(f, s, []uint16{f.Div(1, evaluate(f, s, uint16(2*half)))})
	}
	// Row j of the matrix is x^j in that basis.
	matrix := make([]uint16, c.r*c.r)
	for j := range c.r {
		rest := make([]uint16, j+1)
		rest[j] = 1
		for k := j; k >= 0; k-- {
			share := f.Div(rest[k], basis[k][k])
			matrix[j*c.r+c.r-1-k] = share
			for i, p := range basis[k] {
				rest[i] ^= f.Mul(share, p)
			}
		}
	}
	t.twiddles, t.toPowers = w.Pack(nil, twiddles), w.Pack(nil, matrix)
	weights, plain := make([]uint16, c.n), true
	for i, l := range c.unweight {
		weights[i], plain = f.Power(f.Order()-l), plain && l == 0
	}
	if !plain {
		t.weights = w.Pack(nil, weights)
	}
	return t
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

// moments returns those of the symbols in rows, the last first.
func (c *Cyclic) moments(t *Tile, fft *transform, rows []vec.Row) []vec.Row {
	w, size := c.wide, c.wide.Field.Size()
	chunk, sum := vec.Resize(&t.chunk, 2*chunkPoints), vec.Resize(&t.moments, 2*fft.block)
	clear(sum)
	for first := 0; first < size; first += chunkPoints {
		for p, i := range c.positions.position[first:][:chunkPoints] {
			point := (*[2]vec.Row)(chunk[2*p:])
			if i == 0 {
				*point = [2]vec.Row{}
			} else if *point = [2]vec.Row(rows[2*i-2:]); fft.weights != nil {
				w.Scale(point[:], w.From(fft.weights, int(i-1)))
			}
		}
		for done := 1; done < fft.block; {
			radix := min(4, fft.block/done)
			w.Butterflies(vec.Round{Radix: radix, Inverse: true}, chunk, 2*done, fft.twiddles, (size+first)/(radix*done))
			done *= radix
		}
		for blocks := chunk; len(blocks) > 0; blocks = blocks[len(sum):] {
			w.Rows.Scale(vec.Bytes(sum), vec.Bytes(blocks[:len(sum)]), 1, true)
		}
	}
	return sum[len(sum)-2*c.r:]
}
