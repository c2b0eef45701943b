// Koetter's interpolation finds the least Q(x,y) for which, at every point,
//
//	Q(x + x_i, y + y_i) has no term x^a·y^b with a + b < m.
//
// It keeps one polynomial led by each power of y and imposes the constraints one
// at a time. The least polynomial that breaks a constraint, the pivot, mends the
// others, and then itself by a factor x − x_i.

package list

import (
	"context"
	"slices"
)

// A generator is one of the polynomials.
type generator struct {
	// data starts with the m×m terms x^a·y^b at the current point, at b·m + a.
	// They are linear in the polynomial, so one multiply-add updates both. After
	// that head, the coefficient of x^i·y^j is at i·(yDegree+1) + j. The rest is 0.
	data   []byte
	rows   int // a bound on the degree in x, plus 1
	degree int // weighted, with y counting k−1
}

// An interpolation has the sizes that all generators share, and room to work in.
type interpolation struct {
	*vectors
	m     int    // the multiplicity
	width int    // coefficients for each power of x: yDegree+1
	head  int    // where the coefficients start in a generator's data
	spare []byte // as long as a generator's data
	block []byte // width rows of m terms
}

// interpolate returns Q, with the coefficient of x^i·y^j at i·(c.yDegree+1) + j.
func (p *problem) interpolate(ctx context.Context, c curve) ([]byte, error) {
	m, width := c.multiplicity, c.yDegree+1
	in := interpolation{vectors: &p.vectors, m: m, width: width, head: padded(m * m)}
	size := in.head + padded((c.degree+1)*width)
	in.spare = make([]byte, size)
	in.block = make([]byte, m*width)
	live := make([]*generator, width)
	for j := range live {
		live[j] = &generator{data: make([]byte, size), rows: 1, degree: j * (c.k - 1)}
		live[j].data[in.head+j] = 1
	}

	for i, x := range p.xs {
		for _, g := range live {
			in.expand(g, x, p.ys[i])
		}
		// The factor x − x_i turns the term (a−1, b) into (a, b), so a must
		// count up for it to mend the pivot.
		for b := range m {
			for a := range m - b {
				if err := stopped(ctx); err != nil {
					return nil, err
				}
				j := in.eliminate(live, b*m+a)
				switch {
				case j < 0: // all meet this constraint already
				case live[j].degree < c.degree:
					in.raise(live[j], x)
				default:
					// Past the degree that is sure to suffice, it can neither be
					// the answer nor change it.
					live = slices.Delete(live, j, j+1)
				}
			}
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	least := slices.MinFunc(live, func(g, h *generator) int { return g.degree - h.degree })
	return least.data[in.head:][:least.rows*width], nil
}

// expand sets the head of g to its terms at the point (x, y).
func (in *interpolation) expand(g *generator, x, y byte) {
	shifted := in.spare[:g.rows*in.width]
	copy(shifted, g.data[in.head:])
	in.shift(shifted, in.width, in.m, x)
	clear(in.block)
	for a := range min(in.m, g.rows) {
		for j, c := range shifted[a*in.width:][:in.width] {
			in.block[j*in.m+a] = c
		}
	}
	in.shift(in.block, in.m, in.m, y)
	clear(g.data[:in.head])
	copy(g.data[:in.m*in.m], in.block)
}

// eliminate clears a term from all generators but the pivot, and returns the
// index of that, or −1 if none had the term. Of equal degrees the first is the
// least, so each generator keeps its leading monomial.
func (in *interpolation) eliminate(live []*generator, term int) int {
	least := -1
	for j, g := range live {
		if g.data[term] != 0 && (least < 0 || g.degree < live[least].degree) {
			least = j
		}
	}
	if least < 0 {
		return -1
	}
	pivot := live[least]
	used := pivot.data[:in.head+padded(pivot.rows*in.width)]
	for _, g := range live {
		if g != pivot && g.data[term] != 0 {
			in.mulAdd(g.data, used, in.f.Div(g.data[term], used[term]))
			g.rows = max(g.rows, pivot.rows)
		}
	}
	return least
}

// raise multiplies g by x − x_i.
func (in *interpolation) raise(g *generator, xi byte) {
	copy(g.data[1:in.m*in.m], g.data)
	for b := range in.m {
		g.data[b*in.m] = 0
	}
	terms := g.data[in.head:]
	old := in.spare[:padded(g.rows*in.width)]
	copy(old, terms)
	copy(terms[in.width:], old[:g.rows*in.width])
	clear(terms[:in.width])
	in.mulAdd(terms, old, xi)
	g.rows++
	g.degree++
}
