// Roth-Ruckenstein finds the factors y − p(x) of Q one coefficient at a time. With
// Q not divisible by x, the constant term of p is a root γ of Q(0,y), and the rest
// of p, divided by x, gives a factor of
//
//	Q(x, x·y + γ).
//
// The search has no more leaves than Q has degree in y.

package list

import (
	"bytes"
	"context"
	"slices"
)

// A factoring is a depth-first search for the coefficients of p, lowest first.
type factoring struct {
	*vectors
	// The coefficient of x^i·y^j is at j·stride + i. While fewer than k
	// coefficients are fixed, i stays within the weighted degree of Q.
	stride  int
	message []byte   // k coefficients, of which those above the present depth are fixed
	found   [][]byte // the leaves so far
}

// factor returns candidates that include every p of degree below k for which
// y − p(x) divides q, as [problem.interpolate] lays it out.
func (p *problem) factor(ctx context.Context, c curve, q []byte) ([][]byte, error) {
	s := factoring{vectors: &p.vectors, stride: padded(c.degree + 1), message: make([]byte, c.k)}
	width := c.yDegree + 1
	byY := make([]byte, width*s.stride)
	for i, coefficient := range q {
		byY[i%width*s.stride+i/width] = coefficient
	}
	s.substitute(byY, 0)
	err := s.search(ctx, byY, 0)
	return s.found, err
}

// search tries the values of the coefficient at depth. It overwrites q.
func (s *factoring) search(ctx context.Context, q []byte, depth int) error {
	if err := stopped(ctx); err != nil {
		return err
	}
	roots := s.roots(q)
	for i, root := range roots {
		s.message[depth] = root
		if depth == len(s.message)-1 {
			s.found = append(s.found, slices.Clone(s.message))
			continue
		}
		next := q
		if i < len(roots)-1 {
			next = slices.Clone(q)
		}
		s.shift(next, s.stride, len(q)/s.stride, root)
		s.substitute(next, 1)
		if err := s.search(ctx, next, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// roots returns the distinct roots of q(0,y).
func (s *factoring) roots(q []byte) []byte {
	column := make([]byte, len(q)/s.stride)
	for j := range column {
		column[j] = q[j*s.stride]
	}
	column = bytes.TrimRight(column, "\x00")
	// Below a simple root, which is the usual case, every column is linear.
	if len(column) == 2 {
		return []byte{s.f.Div(column[0], column[1])}
	}
	var elements, values [256]byte
	for y := range elements {
		elements[y] = byte(y)
	}
	s.evaluate(values[:], column, elements[:s.f.Size()])
	var roots []byte
	for y, value := range values[:s.f.Size()] {
		if value == 0 {
			roots = append(roots, byte(y))
		}
	}
	return roots
}

// substitute replaces q by q(x, x^power·y), divided by x as often as it can be.
func (s *factoring) substitute(q []byte, power int) {
	order := s.stride // the least power of x in the result, before dividing
	for j := 0; j*s.stride < len(q) && j*power < order; j++ {
		row := q[j*s.stride:][:s.stride]
		zeros := len(row) - len(bytes.TrimLeft(row, "\x00"))
		order = min(order, j*power+zeros)
	}
	for j := range len(q) / s.stride {
		row := q[j*s.stride:][:s.stride]
		if up := j*power - order; up >= 0 {
			copy(row[up:], row)
			clear(row[:up])
		} else {
			kept := copy(row, row[-up:])
			clear(row[kept:])
		}
	}
}
