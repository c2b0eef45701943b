package soft

// A word of noise lies within e errors of a codeword, beside ρ erasures, with a chance of at most
//
//	Σ C(n−ρ, i)·(q−1)^i / q^(r−ρ),  over i ≤ e.

import (
	"math"

	"github.com/rsmend/rsmend/internal/grs"
)

// tolerated is the chance of a wrong frame from noise. Half of it is for the codewords that are near
// whatever was erased, and the other half is divided among the trials.
const tolerated = 1e-6

type odds struct {
	n, r        int
	q           float64
	near, trial float64
}

func newOdds(spec grs.Spec, trials, depth int) odds {
	return odds{len(spec.Locators), spec.Checks, float64(spec.Field.Size()), tolerated / 2 / float64(depth), tolerated / 2 / float64(max(1, trials))}
}

// rare reports whether chance would hardly give a codeword that changes so many symbols, of which some
// were errors beside the erasures.
func (o *odds) rare(changed, erased, errors int) bool {
	return o.chance(erased, errors) < o.trial || o.chance(0, changed) < o.near
}

func (o *odds) chance(erased, errors int) float64 {
	// The sum is taken from its greatest term down, in proportion to that.
	log, sum, term := -float64(o.r-erased)*math.Log(o.q), 1.0, 1.0
	for i := errors; i > 0; i-- {
		ratio := float64(o.n-erased-i+1) / float64(i) * (o.q - 1)
		term /= ratio
		log, sum = log+math.Log(ratio), sum+term
	}
	return math.Exp(log) * sum
}
