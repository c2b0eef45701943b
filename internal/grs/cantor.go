package grs

// The points of the additive FFT are numbered in a Cantor basis of GF(256), for
// which the subspace polynomials give s_k(point p) = point p>>k.

import (
	"math/bits"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
)

type cantor struct {
	field *gf256.Field
	basis vec.Map
	point *[256]byte
}

func newCantor(f *gf256.Field) cantor {
	basis := vec.Map{1}
	for k := 1; k < len(basis); k++ {
		for f.Mul(basis[k], basis[k])^basis[k] != basis[k-1] {
			basis[k]++
		}
	}
	return cantor{f, basis, basis.Tabulate()}
}

// constants returns the twiddles and folds of the block that starts at point
// first, in the order of vec.Transform.
func (c cantor) constants(first, block, groups int) (constants []byte) {
	for half := block / 2; half >= 1; half /= 2 {
		for start := first; start < first+block; start += 2 * half {
			constants = append(constants, c.point[start/half])
		}
	}
	for group := 1; group < groups; group++ {
		fold := byte(1)
		for j := uint(group * block); j != 0; j &= j - 1 {
			fold = c.field.Mul(fold, c.point[first>>bits.TrailingZeros(j)])
		}
		constants = append(constants, fold)
	}
	return constants
}
