// Sugiyama's method runs Euclid's algorithm on x^r and Γ·S mod x^r, keeping
//
//	σ_i·Γ·S ≡ R_i  (mod x^r),
//
// and stops at the first remainder R_i of degree below ⌊(r+ρ)/2⌋. Every
// solution within capacity is a multiple of that pair, so either Λ = σ_i·Γ and
// Ω = R_i, up to a constant, or there is none.

package keyeq

import "github.com/rsmend/rsmend/gf256"

// Sugiyama solves the key equation, with the same result as
// [Workspace.BerlekampMassey] on every input.
func (w *Workspace) Sugiyama(f *gf256.Field, syndromes, erased []byte) (locator, evaluator []byte, ok bool) {
	return w.euclid(f, syndromes, erased, nil)
}

// A EuclidStep is the outcome of one division. Locator is σ_i·Γ, not yet
// scaled. No polynomial has leading zeros.
type EuclidStep struct {
	Quotient, Remainder, Locator []byte
}

// EuclidSteps returns the divisions that [Workspace.Sugiyama] makes.
func EuclidSteps(f *gf256.Field, syndromes, erased []byte) []EuclidStep {
	var steps []EuclidStep
	new(Workspace).euclid(f, syndromes, erased, &steps)
	return steps
}

// euclid is Sugiyama. It also lists its divisions, unless steps is nil.
func (w *Workspace) euclid(
	f *gf256.Field, syndromes, erased []byte, steps *[]EuclidStep,
) (locator, evaluator []byte, ok bool) {
	r := len(syndromes)
	longest := (r + len(erased)) / 2
	*w = Workspace{}

	// Starting from Γ instead of 1 yields σ_i·Γ with no product at the end.
	// Its length counts a locator 0 among the erasures; its degree would not.
	locator = erasureLocator(f, w.poly[0][:], erased)
	earlier := w.poly[1][:0]    // the locator before
	dividend := w.poly[2][:r+1] // x^r
	dividend[r] = 1
	divisor := w.poly[3][:r] // Γ·S mod x^r
	for i, c := range locator {
		addMultiple(f, divisor[i:], syndromes[:r-i], c)
	}
	divisor = trim(divisor)

	var quotient [MaxSyndromes + 1]byte
	for len(divisor) > longest {
		// Long division leaves the remainder in dividend, and adds quotient·locator to earlier.
		degree := len(dividend) - len(divisor) // of the quotient
		top := len(divisor) - 1
		earlier = earlier[:len(locator)+degree]
		for i := degree; i >= 0; i-- {
			quotient[i] = f.Div(dividend[i+top], divisor[top])
			addMultiple(f, dividend[i:], divisor, quotient[i])
			addMultiple(f, earlier[i:], locator, quotient[i])
		}
		dividend, divisor = divisor, trim(dividend)
		earlier, locator = locator, earlier
		if steps != nil {
			*steps = append(*steps, EuclidStep{
				Quotient:  detach(quotient[:degree+1]),
				Remainder: detach(divisor),
				Locator:   detach(locator),
			})
		}
	}

	length := max(len(locator)-1, len(divisor))
	if length > longest || locator[0] == 0 {
		return nil, nil, false
	}
	locator = locator[:length+1]
	evaluator = divisor[:length]
	scale := f.Inv(locator[0]) // makes Λ(0) = 1
	for _, p := range [...][]byte{locator, evaluator} {
		for i, c := range p {
			p[i] = f.Mul(scale, c)
		}
	}
	return locator, evaluator, true
}

// detach returns a trimmed copy of p. Unlike a clone, it provably shares
// nothing with p, so the workspace can stay on its caller's stack.
func detach(p []byte) []byte {
	q := make([]byte, len(p))
	copy(q, p)
	return trim(q)
}
