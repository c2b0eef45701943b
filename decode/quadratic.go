// a·x² + b·x + c = 0. The school formula divides by 2, which is 0 here.

package decode

import (
	"errors"
	"slices"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/keyeq"
)

// QuadraticRoots returns the distinct roots of a·x² + b·x + c, ascending, in
// closed form. If a and b are not 0 there are two when the trace of a·c/b² is 0,
// and otherwise none. If one of a and b is 0 there is one root. It is an error
// for all three coefficients to be 0.
func QuadraticRoots(f *gf256.Field, a, b, c byte) ([]byte, error) {
	if err := checkElements(f, "(a, b, c)", []byte{a, b, c}); err != nil {
		return nil, err
	}
	if a|b|c == 0 {
		return nil, errors.New("decode: every element is a root of the zero polynomial")
	}
	roots, n := keyeq.Quadratic(f, a, b, c)
	slices.Sort(roots[:n])
	return roots[:n], nil
}
