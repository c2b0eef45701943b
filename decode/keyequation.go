// The key equation Λ(x)·S(x) ≡ Ω(x) (mod x^r), with Λ(0) = 1 and deg Ω < L, for
// the least register length L.

package decode

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/keyeq"
)

// BerlekampMassey solves the key equation for up to 255 syndromes, taking them
// in one at a time. erased holds the distinct locators X_i of the erased
// symbols, and their factors are part of the locator returned.
//
// The error matches [ErrUncorrectable] if the shortest locator stands for more
// damage than the syndromes can determine. Success does not yet mean that the
// word can be repaired: [Forney] decides that.
func BerlekampMassey(f *gf256.Field, syndromes, erased []byte) (locator, evaluator []byte, err error) {
	if err := checkKeyEquation(f, syndromes, erased); err != nil {
		return nil, nil, err
	}
	return solution(new(keyeq.Workspace).BerlekampMassey(f, syndromes, erased))
}

// Sugiyama solves the key equation by the extended Euclidean algorithm. Its
// arguments and results are those of [BerlekampMassey] on every input.
func Sugiyama(f *gf256.Field, syndromes, erased []byte) (locator, evaluator []byte, err error) {
	if err := checkKeyEquation(f, syndromes, erased); err != nil {
		return nil, nil, err
	}
	return solution(new(keyeq.Workspace).Sugiyama(f, syndromes, erased))
}

// ShortestLFSR returns the connection polynomial c of a shortest linear feedback
// shift register that generates sequence. Its length L, the linear complexity of
// the sequence, is len(c)−1; c[0] is 1; and
//
//	sequence[j] = c[1]·sequence[j−1] + … + c[L]·sequence[j−L]   for all j ≥ L.
//
// The register is unique if 2·L ≤ len(sequence). The sequence may have any
// length; the time is proportional to that length times L.
func ShortestLFSR(f *gf256.Field, sequence []byte) ([]byte, error) {
	if err := checkElements(f, "sequence", sequence); err != nil {
		return nil, err
	}
	return keyeq.ShortestLFSR(f, sequence), nil
}

// A BerlekampMasseyStep is the outcome of taking in one syndrome.
type BerlekampMasseyStep struct {
	Index       int    // j, of the syndrome S_j
	Discrepancy byte   // by how much the previous locator missed S_j
	Locator     []byte // the register that generates S_0 … S_j; its length L is len−1
}

// BerlekampMasseySteps returns the working of [BerlekampMassey], whether or not
// that ends in a solution. The first len(erased) syndromes take no step, since
// the register starts as the erasures' locator.
func BerlekampMasseySteps(f *gf256.Field, syndromes, erased []byte) ([]BerlekampMasseyStep, error) {
	if err := checkKeyEquation(f, syndromes, erased); err != nil {
		return nil, err
	}
	var steps []BerlekampMasseyStep
	for _, step := range keyeq.MasseySteps(f, syndromes, erased) {
		steps = append(steps, BerlekampMasseyStep(step))
	}
	return steps, nil
}

// A SugiyamaStep is the outcome of one division. Its polynomials have no leading
// zeros, and Locator·S ≡ Remainder (mod x^r). Those of the last step, divided by
// Locator[0], are the locator and the evaluator.
type SugiyamaStep struct {
	Quotient, Remainder, Locator []byte
}

// SugiyamaSteps returns the working of [Sugiyama], whether or not that ends in a
// solution. The first step divides x^r by the product, modulo x^r, of S and the
// erasures' locator. There is none if that product is already short enough.
func SugiyamaSteps(f *gf256.Field, syndromes, erased []byte) ([]SugiyamaStep, error) {
	if err := checkKeyEquation(f, syndromes, erased); err != nil {
		return nil, err
	}
	var steps []SugiyamaStep
	for _, step := range keyeq.EuclidSteps(f, syndromes, erased) {
		steps = append(steps, SugiyamaStep(step))
	}
	return steps, nil
}

func checkKeyEquation(f *gf256.Field, syndromes, erased []byte) error {
	if len(syndromes) > keyeq.MaxSyndromes {
		return fmt.Errorf("decode: %d syndromes are more than the limit of %d", len(syndromes), keyeq.MaxSyndromes)
	}
	if err := checkElements(f, "syndromes", syndromes); err != nil {
		return err
	}
	if err := checkDistinct(f, "erased", erased); err != nil {
		return err
	}
	if len(erased) > len(syndromes) {
		return fmt.Errorf("decode: %d erasures for %d syndromes: %w", len(erased), len(syndromes), ErrUncorrectable)
	}
	return nil
}

// solution copies a solver's result out of its workspace.
func solution(locator, evaluator []byte, ok bool) ([]byte, []byte, error) {
	if !ok {
		return nil, nil, fmt.Errorf("decode: no locator is short enough: %w", ErrUncorrectable)
	}
	return slices.Clone(locator), slices.Clone(evaluator), nil
}
