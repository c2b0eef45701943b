// Welch-Berlekamp looks for the pair of least degree with
//
//	N(x_i) = y_i·W(x_i)   at every point.
//
// If a message p is within half the distance, W vanishes at just the errors and
// N = p·W. Two pairs are kept that generate all solutions for the points so far,
// which takes a linear amount of work for each point.

package list

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/decode"
	"github.com/rsmend/rsmend/gf256"
)

// WelchBerlekamp returns the k coefficients, lowest degree first, of the
// polynomial that misses at most [UniqueRadius] of the points, whose x must be
// distinct. If there is none, the error matches [decode.ErrUncorrectable].
func WelchBerlekamp(f *gf256.Field, xs, ys []byte, k int, opts ...Option) ([]byte, error) {
	p, err := newProblem(f, xs, ys, k, opts)
	if err != nil {
		return nil, err
	}
	if p.repeated >= 0 {
		return nil, fmt.Errorf("list: point %d repeats x = %d, which Welch-Berlekamp cannot take", p.repeated, xs[p.repeated])
	}
	radius := UniqueRadius(len(xs), k)
	message := p.welchBerlekamp(ys, radius)
	switch {
	case p.err != nil:
		return nil, p.err
	case message == nil:
		return nil, fmt.Errorf("list: no polynomial is within radius %d: %w", radius, decode.ErrUncorrectable)
	}
	return message, nil
}

// A pair is (N, W), with the residual N(x_i) − y_i·W(x_i) at each point to come.
type pair struct {
	// terms interleaves N and W: their coefficients of x^i are at 2i and 2i+1.
	terms, residuals []byte
	// degree is that of N + y·W when y counts k−1. It bounds those of N and W.
	degree int
}

// welchBerlekamp returns the message within radius of ys, or nil. radius is at
// most half the distance.
func (p *problem) welchBerlekamp(ys []byte, radius int) []byte {
	f, n := p.f, len(p.xs)
	// The degrees add up to n+k−1 in the end, and neither passes n.
	size := padded(2 * (n + 1))
	pairs := [2]pair{
		{terms: make([]byte, size), residuals: make([]byte, padded(n))},
		{terms: make([]byte, size), residuals: make([]byte, padded(n)), degree: p.k - 1},
	}
	pairs[0].terms[0] = 1 // (N, W) = (1, 0)
	pairs[1].terms[1] = 1 // (N, W) = (0, 1)
	for i, y := range ys {
		pairs[0].residuals[i] = 1
		pairs[1].residuals[i] = y
	}

	spare := make([]byte, size)
	for i, x := range p.xs {
		// The pivot is the lesser pair that misses the point. One of them does.
		pivot, other := &pairs[0], &pairs[1]
		otherIsLesser := other.degree < pivot.degree && other.residuals[i] != 0
		if pivot.residuals[i] == 0 || otherIsLesser {
			pivot, other = other, pivot
		}

		// Cancel the other's residual at this point.
		used := padded(2 * (pivot.degree + 2)) // with room for one more degree
		done := i &^ 63                        // whole rows of residuals that are needed no more
		c := f.Div(other.residuals[i], pivot.residuals[i])
		p.mulAdd(other.terms, pivot.terms[:used], c)
		p.mulAdd(other.residuals[done:], pivot.residuals[done:], c)

		// Multiply the pivot by x − x_i.
		copy(spare, pivot.terms[:used])
		copy(pivot.terms[2:used], spare)
		pivot.terms[0], pivot.terms[1] = 0, 0
		p.mulAdd(pivot.terms, spare[:used], x)
		timesDifferences(f, pivot.residuals[i+1:n], p.xs[i+1:], x)
		pivot.degree++
	}

	return p.quotient(pairs[1], radius) // the pair that is led by W
}

// quotient returns the message N/W, or nil if W has more than radius roots or does not
// divide N. The quotient meets every point where W is not 0, so it needs no further check.
func (p *problem) quotient(solution pair, radius int) []byte {
	errors := solution.degree - (p.k - 1)
	if errors > radius {
		return nil
	}
	n := make([]byte, errors+p.k)
	for i := range n {
		n[i] = solution.terms[2*i]
	}
	w := make([]byte, errors+1)
	for i := range w {
		w[i] = solution.terms[2*i+1]
	}
	quotient, remainder := p.f.PolyDiv(n, w)
	if len(remainder) > 0 {
		return nil
	}
	return slices.Concat(quotient, make([]byte, p.k-len(quotient)))
}

// timesDifferences multiplies each values[i] by xs[i] − x.
//
//go:noinline
func timesDifferences(f *gf256.Field, values, xs []byte, x byte) {
	values = values[:len(xs)]
	for i, xi := range xs {
		values[i] = f.Mul(xi^x, values[i])
	}
}
