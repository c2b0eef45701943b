// Sudan, and Guruswami and Sudan: fit a curve Q(x,y) = 0 of low degree through
// the points. Then
//
//	y − p(x) divides Q(x,y)
//
// for every message p that meets enough of them.

package list

import (
	"context"
	"fmt"

	"github.com/rsmend/rsmend/gf256"
)

// Sudan returns the list that [DecodeContext] does, by Sudan's algorithm, for a
// radius up to [SudanRadius].
func Sudan(ctx context.Context, f *gf256.Field, xs, ys []byte, k, radius int, opts ...Option) ([][]byte, error) {
	p, err := newProblem(f, xs, ys, k, opts)
	if err != nil {
		return nil, err
	}
	return p.guruswamiSudan(ctx, radius, 1, 0)
}

// GuruswamiSudan returns the list that [DecodeContext] does, by the
// Guruswami-Sudan algorithm with the least multiplicity whose
// [GuruswamiSudanRadius] reaches radius.
func GuruswamiSudan(ctx context.Context, f *gf256.Field, xs, ys []byte, k, radius int, opts ...Option) ([][]byte, error) {
	p, err := newProblem(f, xs, ys, k, opts)
	if err != nil {
		return nil, err
	}
	return p.guruswamiSudan(ctx, radius, maxMultiplicity, 0)
}

// guruswamiSudan uses multiplicities up to limit. otherReach is how far the
// caller gets by other means, for a refusal to take into account.
func (p *problem) guruswamiSudan(ctx context.Context, radius, limit, otherReach int) ([][]byte, error) {
	n := len(p.xs)
	if radius < 0 {
		return nil, fmt.Errorf("list: radius %d is negative", radius)
	}
	if reach := affordableRadius(n, p.k, limit); radius > reach {
		return nil, &RadiusError{Radius: radius, Max: max(reach, otherReach), Johnson: JohnsonRadius(n, p.k)}
	}
	if err := stopped(ctx); err != nil {
		return nil, err
	}
	if p.k == 1 {
		// The curve is Π (y − y_i), which needs no fitting and no factoring.
		var constants [][]byte
		var seen [256]bool
		for _, y := range p.ys {
			if !seen[y] {
				seen[y] = true
				constants = append(constants, []byte{y})
			}
		}
		return p.nearest(constants, radius)
	}

	c := cheapestCurve(n, p.k, radius)
	q, err := p.interpolate(ctx, c)
	if err != nil {
		return nil, err
	}
	candidates, err := p.factor(ctx, c, q)
	if err != nil {
		return nil, err
	}
	return p.nearest(candidates, radius)
}
