// The damage is where Λ(1/X_i) = 0, and there e_i = X_i·Ω(1/X_i)/Λ′(1/X_i). Both
// are computed on the reversed polynomials, which hold at X_i = 0 too.

package decode

import (
	"errors"
	"fmt"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/keyeq"
)

// Forney turns a solution of the key equation into errors. It searches the
// code's distinct locators for the roots of locator, and returns their indexes,
// ascending, with the value e_i at each. Dividing e_i by the multiplier v_i gives
// what to add to the symbol; that is 0 for an erased symbol that was right.
//
// The error matches [ErrUncorrectable] unless there are len(locator)−1 roots.
func Forney(f *gf256.Field, locator, evaluator, locators []byte) (positions []int, values []byte, err error) {
	if len(locator) != len(evaluator)+1 {
		return nil, nil, fmt.Errorf("decode: the locator has %d coefficients and the evaluator %d, not one fewer",
			len(locator), len(evaluator))
	}
	if locator[0] == 0 {
		return nil, nil, errors.New("decode: the locator's constant term is 0")
	}
	if err := checkElements(f, "locator", locator); err != nil {
		return nil, nil, err
	}
	if err := checkElements(f, "evaluator", evaluator); err != nil {
		return nil, nil, err
	}
	if err := checkDistinct(f, "locators", locators); err != nil {
		return nil, nil, err
	}
	pattern, ok := keyeq.Forney(f, locator, evaluator, locators)
	if !ok {
		return nil, nil, fmt.Errorf("decode: the locator does not have %d roots in the code: %w", len(evaluator), ErrUncorrectable)
	}
	return pattern.Positions, pattern.Values, nil
}
