package shard

// The algebra that the matrices of matrix.go have in common.

import (
	"slices"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
)

// A point is an element of the field, or infinity. A code has a different one for each shard.
type point int

const infinity point = 256

// countingPoints returns the bytes from 0 to n−1.
func countingPoints(n int) []point {
	points := make([]point, n)
	for i := range points {
		points[i] = point(i)
	}
	return points
}

// finiteLocators returns some points as locators. If infinity is among them, it takes each x to
// 1/(x+a), for an a that is not, and so infinity to 0. That changes only the code's multipliers.
func finiteLocators(f *gf256.Field, points []point) []byte {
	locators := make([]byte, len(points))
	if !slices.Contains(points, infinity) {
		for i, x := range points {
			locators[i] = byte(x)
		}
		return locators
	}
	unused := infinity - 1
	for slices.Contains(points, unused) {
		unused--
	}
	for i, x := range points {
		if x != infinity {
			locators[i] = f.Inv(byte(x ^ unused))
		}
	}
	return locators
}

// inverseProducts returns 1 / Π (X_i + Y) for each locator X_i, over those Y of others that differ from it.
func inverseProducts(f *gf256.Field, locators, others []byte) []byte {
	multipliers := ones(len(locators))
	for i, x := range locators {
		for _, y := range others {
			if y != x {
				multipliers[i] = f.Div(multipliers[i], x^y)
			}
		}
	}
	return multipliers
}

func ones(n int) []byte { return slices.Repeat([]byte{1}, n) }

// evaluationSpec returns the code whose codewords are the values of a polynomial at some finite
// points. The polynomial has as many coefficients as there are data shards.
func evaluationSpec(f *gf256.Field, points []point, parity int) grs.Spec {
	locators := finiteLocators(f, points)
	return grs.Spec{Field: f, Checks: parity, Locators: locators, Multipliers: inverseProducts(f, locators, locators)}
}

// normalizedSpec returns the code on some points whose matrix has ones in its first row and its
// first column: the first parity shard is the plain sum of the data, and the first data shard has
// the coefficient 1 in all of the parity.
func normalizedSpec(f *gf256.Field, points []point, parity int) grs.Spec {
	data := len(points) - parity
	spec := grs.Spec{Field: f, Checks: parity, Locators: finiteLocators(f, points), Multipliers: ones(len(points))}
	parityShards := make([]int, parity)
	for j := range parityShards {
		parityShards[j] = data + j
	}
	// Multipliers v turn the coefficient of data shard i in parity shard p into coefficient(p, i)·v_i/v_p.
	coefficient := spec.Recovery(parityShards)
	for i := range data {
		spec.Multipliers[i] = f.Inv(coefficient(data, i))
	}
	for _, p := range parityShards {
		spec.Multipliers[p] = f.Mul(coefficient(p, 0), spec.Multipliers[0])
	}
	return spec
}
