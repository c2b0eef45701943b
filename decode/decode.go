// Package decode is syndrome decoding of Reed-Solomon codes: whole batches with
// [Code], and each stage of the algebra as a function of its own.
//
// A generalized Reed-Solomon code has n distinct locators X_i, of which one may
// be 0, and n non-zero multipliers v_i. The r syndromes of a word c are
//
//	S_j = Σ v_i·c_i·X_i^j,   0 ≤ j < r,
//
// and the codewords are the words whose syndromes are all 0. So the syndromes
// of a damaged word depend on the damage alone: S_j = Σ e_i·X_i^j, where e_i is
// v_i times the error at position i. Decoding undoes that sum in two stages.
//
// [BerlekampMassey] or [Sugiyama] solves the key equation
//
//	Λ(x)·S(x) ≡ Ω(x)  (mod x^r)
//
// for the locator Λ = Π (1 − X_i·x), a product over the damaged positions, and
// the evaluator Ω. [Forney] then finds the positions and the values e_i. With ρ
// erasures, positions known to be lost, both stages succeed exactly when a
// codeword lies within 2·errors + ρ ≤ r. [BerlekampMasseySteps] and
// [SugiyamaSteps] show the working.
//
// Polynomials list their coefficients lowest degree first. For L damaged
// positions the locator always has L+1 coefficients and the evaluator L. Keep
// their leading zeros: damage at X_i = 0 shows in the length alone.
//
// To reach past half the distance, see [github.com/rsmend/rsmend/decode/list].
package decode

import (
	"errors"
	"fmt"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
)

// ErrUncorrectable reports that no codeword is near enough to a word. It is the
// same value in every package of this module.
var ErrUncorrectable = grs.ErrUncorrectable

// checkElements returns an error unless f is a field that holds all of s.
func checkElements(f *gf256.Field, name string, s []byte) error {
	if f == nil || f.Bits() == 0 {
		return errors.New("decode: the field was not made by gf256.New")
	}
	for i, a := range s {
		if int(a) >= f.Size() {
			return fmt.Errorf("decode: %s[%d] is %d, which is not in GF(%d)", name, i, a, f.Size())
		}
	}
	return nil
}

// checkDistinct is checkElements for a slice that must repeat no element.
func checkDistinct(f *gf256.Field, name string, s []byte) error {
	var seen [256]bool
	for i, a := range s {
		if seen[a] {
			return fmt.Errorf("decode: %s[%d] repeats the locator %d", name, i, a)
		}
		seen[a] = true
	}
	return checkElements(f, name, s)
}
