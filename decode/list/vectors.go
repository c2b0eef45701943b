// Arithmetic on rows of elements. In characteristic 2, for h a power of two,
//
//	(z + c)^h = z^h + c^h,
//
// so a Taylor shift p(z + c) is a network of multiply-adds of long rows.

package list

import (
	"fmt"
	"math/bits"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/kernels"
)

// vectors keeps the first error of a kernel, so that the algorithms read as
// algebra and look at err once, before they return a result.
type vectors struct {
	f          *gf256.Field
	multiplier *kernels.Multiplier
	err        error
}

// padded rounds n up to a length at which the kernels have no tail to handle.
func padded(n int) int { return (n + 63) &^ 63 }

// mulAdd adds c·src to the start of dst.
func (v *vectors) mulAdd(dst, src []byte, c byte) {
	if c == 0 {
		return
	}
	if err := v.multiplier.MulAdd(dst[:len(src)], src, c); err != nil && v.err == nil {
		v.err = fmt.Errorf("list: %w", err)
	}
}

// shift replaces p(z) by p(z + c), where each coefficient is a row of width
// bytes. Only the first keep rows of the result are computed.
func (v *vectors) shift(p []byte, width, keep int, c byte) {
	var powers [bits.UintSize]byte // c^1, c^2, c^4, …
	levels := bits.Len(uint(len(p)/width - 1))
	for level := range levels {
		powers[level] = c
		c = v.f.Mul(c, c)
	}
	for level := levels - 1; level >= 0; level-- {
		half := width << level
		for low := 0; low < keep*width && low+half < len(p); low += 2 * half {
			v.mulAdd(p[low:], p[low+half:min(low+2*half, len(p))], powers[level])
		}
	}
}

// evaluate sets values[i] to p(xs[i]). The points are the inner loop so that no
// look-up waits for the one before.
func (v *vectors) evaluate(values, p, xs []byte) {
	f := v.f
	values = values[:len(xs)]
	clear(values)
	for j := len(p) - 1; j >= 0; j-- {
		c := p[j]
		for i, x := range xs {
			values[i] = f.Mul(x, values[i]) ^ c
		}
	}
}
