// Read with their highest degree first, the locator and the evaluator are
//
//	P(x) = Π (x − X_i),   W(x) = Σ e_i·P(x)/(x − X_i).
//
// So the errors are at the roots of P (Chien), and e_i = W(X_i)/P′(X_i)
// (Forney). Unlike the textbook form, which looks at 1/X_i, this sees X_i = 0.

package keyeq

import "github.com/rsmend/rsmend/gf256"

// A Pattern lists errors: the value e_i at the locator with index i.
type Pattern struct {
	Positions []int
	Values    []byte
}

// Forney returns the errors that a solution of the key equation describes, in
// the order of locators, which are distinct. It reports false unless all L
// roots are among them. The value at an erasure may be 0.
func Forney(f *gf256.Field, locator, evaluator, locators []byte) (Pattern, bool) {
	length := len(locator) - 1
	var sums, roots, slopes [256]byte
	p := Pattern{Positions: make([]int, 0, length), Values: make([]byte, length)}
	for i, sum := range horner(f, sums[:], locator, locators) {
		if sum == 0 {
			roots[len(p.Positions)] = locators[i]
			p.Positions = append(p.Positions, i)
		}
	}
	if len(p.Positions) != length {
		return Pattern{}, false
	}
	// In characteristic 2 the derivative keeps only the terms of odd degree.
	var derivative [256]byte
	for i := length - 1; i >= 0; i -= 2 {
		derivative[i] = locator[i]
	}
	horner(f, p.Values, evaluator, roots[:length])
	for i, slope := range horner(f, slopes[:], derivative[:length], roots[:length]) {
		p.Values[i] = f.Div(p.Values[i], slope)
	}
	return p, true
}

// horner evaluates p, read highest degree first, at each of xs, into dst. The
// points are the inner loop so that no look-up waits for the one before.
//
//go:noinline
func horner(f *gf256.Field, dst, p, xs []byte) []byte {
	dst = dst[:len(xs)]
	clear(dst)
	for _, c := range p {
		for i, x := range xs {
			dst[i] = f.Mul(x, dst[i]) ^ c
		}
	}
	return dst
}
