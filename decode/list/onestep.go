// With v_i = 1/Π (x_i − x_j), j ≠ i, the values of a polynomial of degree below k
// are exactly the words with
//
//	Σ v_i·y_i·x_i^j = 0   for j < n−k.
//
// These syndromes reach one error past half the distance far more cheaply than a
// curve with multiplicities does.

package list

import (
	"context"
	"slices"

	"github.com/rsmend/rsmend/internal/keyeq"
)

func (p *problem) oneStep(ctx context.Context, radius int) ([][]byte, error) {
	if err := stopped(ctx); err != nil {
		return nil, err
	}
	f := p.f
	multipliers := keyeq.Spreads(f, p.xs)
	for i, spread := range multipliers {
		multipliers[i] = f.Inv(spread)
	}
	syndromes := keyeq.Syndromes(f, p.xs, multipliers, p.ys, len(p.xs)-p.k)

	var candidates [][]byte
	for pattern := range keyeq.Patterns(f, syndromes, p.xs, nil, radius) {
		codeword := slices.Clone(p.ys)
		for j, i := range pattern.Positions {
			codeword[i] ^= f.Div(pattern.Values[j], multipliers[i])
		}
		candidates = append(candidates, p.welchBerlekamp(codeword, 0))
	}
	return p.nearest(candidates, radius)
}
