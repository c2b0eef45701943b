package grs

// The additive FFT works in the basis of Lin, Chung and Han:
//
//	basis_j(x) = Π s_k(x) over the bits k of j,  s_0 = x,  s_k+1 = s_k² + s_k.
//
// The points are numbered in a Cantor basis of GF(256), for which
// s_k(point p) = point p>>k. Every s_k has coefficients 0 and 1, so changing to
// and from powers of x takes only additions.

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
)

type cantor struct {
	field *gf256.Field
	point *[256]byte
}

func newCantor(f *gf256.Field) cantor {
	basis := vec.Map{1}
	for k := 1; k < len(basis); k++ {
		for f.Mul(basis[k], basis[k])^basis[k] != basis[k-1] {
			basis[k]++
		}
	}
	return cantor{f, basis.Tabulate()}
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

// A step adds one coefficient to another.
type step struct{ to, from int }

// basisSteps rewrites count coefficients from powers of x to the FFT's basis,
// by dividing by each s_k in turn. s_k has the term x^(2^j) when the binomial
// coefficient (k j) is odd.
func basisSteps(count int) (steps []step) {
	for k := bits.Len(uint(count-1)) - 1; k > 0; k-- {
		for from := count - 1; from > 0; from-- {
			for j := range k {
				if from>>k&1 == 1 && j&k == j {
					steps = append(steps, step{from - 1<<k + 1<<j, from})
				}
			}
		}
	}
	return steps
}

type basisChange struct {
	coefficients vec.Program // basisSteps
	moments      vec.Program // its transpose, from the FFT's moments to syndromes
}

var basisChanges = func() (byCount [maxWord + 1]func() *basisChange) {
	for count := range byCount {
		byCount[count] = sync.OnceValue(func() *basisChange {
			b, steps := new(basisChange), basisSteps(count)
			for _, s := range steps {
				b.coefficients.Add(s.to, s.from)
			}
			for _, s := range slices.Backward(steps) {
				b.moments.Add(s.from, s.to)
			}
			return b
		})
	}
	return byCount
}()
