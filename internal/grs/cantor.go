package grs

// The constants of the additive FFT (Lin, Chung and Han), which evaluates a polynomial at every
// element of the field. Where the usual FFT halves a set of roots of unity, this one halves a
// subspace, and its twiddles are values of s_k, the polynomial that vanishes at the first 2^k points.

import (
	"math/bits"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
)

// A cantor numbers the elements of GF(256) as points of the FFT: bit k of a point's number
// selects b_k, where b_0 = 1 and b_k² + b_k = b_(k−1). In that basis s_k(point p) = point p>>k,
// so every twiddle is a look-up.
type cantor struct {
	field *gf256.Field
	basis vec.Map          // the b_k, which is the map from numbers to elements
	point *[fieldSize]byte // the same, as a table
}

func newCantor(f *gf256.Field) cantor {
	basis := vec.Map{1}
	for k := 1; k < len(basis); k++ {
		for f.Mul(basis[k], basis[k])^basis[k] != basis[k-1] {
			basis[k]++
		}
	}
	return cantor{field: f, basis: basis, point: basis.Tabulate()}
}

// constants returns the twiddles and folds of the block that starts at point
// first, in the order of vec.Transform. The coefficients come in so many groups.
func (c cantor) constants(first, block, groups int) (constants []byte) {
	for half := block / 2; half >= 1; half /= 2 {
		for start := first; start < first+block; start += 2 * half {
			constants = append(constants, c.point[start/half])
		}
	}
	for group := 1; group < groups; group++ {
		// The product of s_k over the bits k of the number of the group's first coefficient.
		// Each of those is constant on the block.
		fold := byte(1)
		for j := uint(group * block); j != 0; j &= j - 1 {
			fold = c.field.Mul(fold, c.point[first>>bits.TrailingZeros(j)])
		}
		constants = append(constants, fold)
	}
	return constants
}
