package soft

// A word of noise lies within e errors of a codeword, beside ρ erasures, with a chance of at most
//
//	Σ C(n−ρ, i)·(q−1)^i / q^(r−ρ),  over i ≤ e,
//
// which is the number of words that near to one codeword, over the number of syndromes.

import (
	"math"

	"github.com/rsmend/rsmend/internal/grs"
)

// odds says whether a candidate is too good to be chance. It can be so in two ways, and each gets
// half of the chance that is tolerated.
type odds struct {
	n, r int
	q    float64 // the size of the field

	// perWord is for a codeword that is near whatever was erased. However many trials find it,
	// each word of the frame has only one chance of that.
	perWord float64

	// perTrial is for a codeword that is near only beside its erasures.
	perTrial float64
}

func newOdds(spec grs.Spec, trials, depth int) odds {
	return odds{
		n:        len(spec.Locators),
		r:        spec.Checks,
		q:        float64(spec.Field.Size()),
		perWord:  tolerated / 2 / float64(depth),
		perTrial: tolerated / 2 / float64(max(1, trials)),
	}
}

// rare reports whether chance would hardly give a codeword that changes so many symbols, of which some
// were errors beside the erasures.
func (o *odds) rare(changed, erased, errors int) bool {
	return o.chance(erased, errors) < o.perTrial || o.chance(0, changed) < o.perWord
}

// chance is the sum above. Its terms would overflow, so it keeps the logarithm of the last, which
// is the greatest, and the others in proportion to that.
func (o *odds) chance(erased, errors int) float64 {
	logLast := -float64(o.r-erased) * math.Log(o.q)
	sum, term := 1.0, 1.0
	for i := errors; i > 0; i-- {
		ratio := float64(o.n-erased-i+1) / float64(i) * (o.q - 1) // of term i to term i−1
		logLast += math.Log(ratio)
		term /= ratio
		sum += term
	}
	return math.Exp(logLast) * sum
}
