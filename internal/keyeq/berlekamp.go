// Berlekamp-Massey finds the shortest linear feedback shift register with
//
//	Σ Λ_i·S_(j−i) = 0   for L ≤ j < r,
//
// one syndrome at a time. Where the sum, the discrepancy, is not zero, it is
// cancelled by a shifted multiple of the register that was last outgrown.

package keyeq

import (
	"slices"

	"github.com/rsmend/rsmend/gf256"
)

// BerlekampMassey solves the key equation. erased holds the distinct locators
// of the erased symbols.
func (w *Workspace) BerlekampMassey(f *gf256.Field, syndromes, erased []byte) (locator, evaluator []byte, ok bool) {
	r := len(syndromes)
	reversed := w.poly[0][:r]
	for j, s := range syndromes {
		reversed[r-1-j] = s
	}
	locator = synthesize(f, reversed, erased, w.poly[1][:], w.poly[2][:])
	length := len(locator) - 1
	if 2*length-len(erased) > r {
		return nil, nil, false
	}
	evaluator = w.poly[3][:length]
	for j := range evaluator {
		evaluator[j] = discrepancy(f, locator[:j+1], reversed[r-1-j:])
	}
	return locator, evaluator, true
}

// ShortestLFSR returns the L+1 coefficients of a shortest register that
// generates sequence, which may have any length.
func ShortestLFSR(f *gf256.Field, sequence []byte) []byte {
	reversed := slices.Clone(sequence)
	slices.Reverse(reversed)
	n := len(sequence) + 1
	return slices.Clone(synthesize(f, reversed, nil, make([]byte, n), make([]byte, n)))
}

// A MasseyStep is the outcome of taking in the syndrome S_Index.
type MasseyStep struct {
	Index       int
	Discrepancy byte
	Locator     []byte
}

// MasseySteps returns one step for each syndrome that the erasures leave over.
//
// The state after a step is the solution for the syndromes so far, so solving
// every prefix shows the solver at work without a hook in its loop.
func MasseySteps(f *gf256.Field, syndromes, erased []byte) []MasseyStep {
	var a, b [MaxSyndromes + 1]byte
	reversed := slices.Clone(syndromes)
	slices.Reverse(reversed)
	var steps []MasseyStep
	locator := erasureLocator(f, a[:], erased)
	for j := len(erased); j < len(syndromes); j++ {
		prefix := reversed[len(syndromes)-1-j:]
		d := discrepancy(f, locator, prefix)
		locator = synthesize(f, prefix, erased, a[:], b[:])
		steps = append(steps, MasseyStep{j, d, slices.Clone(locator)})
	}
	return steps
}

// synthesize returns the shortest register that is a multiple of the erasure
// locator. It takes the syndromes last first, which makes each discrepancy a
// forward dot product. The result is in a or b, each longer than reversed.
func synthesize(f *gf256.Field, reversed, erased, a, b []byte) []byte {
	r, rho := len(reversed), len(erased)
	locator := erasureLocator(f, a, erased)
	outgrown := b[:copy(b, locator)]
	// outgrown failed at step failedAt, with the discrepancy 1/scale.
	failedAt, scale := rho-1, byte(1)
	for j := rho; j < r; j++ {
		d := discrepancy(f, locator, reversed[r-1-j:])
		if d == 0 {
			continue
		}
		shift, c := j-failedAt, f.Mul(scale, d)
		if shift+len(outgrown) <= len(locator) {
			addMultiple(f, locator[shift:], outgrown, c)
			continue
		}
		locator, outgrown = lengthen(f, locator, outgrown, shift, c), locator
		failedAt, scale = j, f.Inv(d)
	}
	return locator
}

// discrepancy returns Σ locator[i]·reversed[i].
func discrepancy(f *gf256.Field, locator, reversed []byte) byte {
	reversed = reversed[:len(locator)]
	var sum byte
	for i, c := range locator {
		// The syndrome picks the row of the product table, so that the same
		// few rows serve every step and stay in the cache.
		sum ^= f.Mul(reversed[i], c)
	}
	return sum
}

// lengthen returns locator + c·x^shift·outgrown, which is longer than locator,
// in the memory of outgrown.
func lengthen(f *gf256.Field, locator, outgrown []byte, shift int, c byte) []byte {
	longer := outgrown[:shift+len(outgrown)]
	shifted := longer[shift:][:len(outgrown)]
	for i := len(outgrown) - 1; i >= 0; i-- {
		shifted[i] = f.Mul(c, outgrown[i])
	}
	for i := 0; i < shift; i++ {
		longer[i] = 0
	}
	sum := longer[:len(locator)]
	for i, a := range locator {
		sum[i] ^= a
	}
	return longer
}
