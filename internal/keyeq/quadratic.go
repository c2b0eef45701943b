// With x = (b/a)·y, the equation a·x² + b·x + c = 0 becomes
//
//	y² + y = u,   u = a·c/b²,
//
// which has roots exactly when the trace Tr(u) = Σ u^(2^i), i < m, is 0. For any
// δ of trace 1, in a field of odd or even degree m, they are y and y + 1 with
//
//	y = Σ u^(2^i)·δ^(2^j),   0 ≤ i < j < m.

package keyeq

import (
	"sync/atomic"

	"github.com/rsmend/rsmend/gf256"
)

// Quadratic returns the n distinct roots of a·x² + b·x + c. A constant counts
// as having none, even the constant 0.
func Quadratic(f *gf256.Field, a, b, c byte) (roots [2]byte, n int) {
	switch {
	case a == 0 && b == 0:
		return roots, 0
	case a == 0:
		return [2]byte{f.Div(c, b)}, 1
	case b == 0:
		// Squaring m times is the identity, so m−1 times is the square root.
		return [2]byte{f.Pow(f.Div(c, a), f.Size()/2)}, 1
	}
	table := rootTables[f.Poly()].Load()
	if table == nil {
		table = tabulateRoots(f)
		rootTables[f.Poly()].Store(table)
	}
	y := table[f.Mul(f.Div(a, b), f.Div(c, b))]
	if y == noRoot {
		return roots, 0
	}
	sum := f.Div(b, a) // of the two roots
	x := f.Mul(sum, y)
	return [2]byte{x, x ^ sum}, 2
}

// rootTables holds, by the polynomial of each field in use, the even root of y² + y = u for
// each u. Two goroutines may both make a table, and they make the same.
var rootTables [512]atomic.Pointer[[256]byte]

// noRoot is odd, so it is no entry of a root table otherwise.
const noRoot = 1

func tabulateRoots(f *gf256.Field) *[256]byte {
	delta := byte(1)
	for trace(f, delta) == 0 {
		delta++
	}
	table := new([256]byte)
	for u := range f.Size() {
		if trace(f, byte(u)) != 0 {
			table[u] = noRoot
			continue
		}
		var y byte
		for j := range f.Bits() {
			for i := range j {
				y ^= f.Mul(f.Pow(byte(u), 1<<i), f.Pow(delta, 1<<j))
			}
		}
		table[u] = y &^ 1
	}
	return table
}

// trace returns Tr(u), which is 0 or 1.
func trace(f *gf256.Field, u byte) byte {
	var sum byte
	for range f.Bits() {
		sum ^= u
		u = f.Mul(u, u)
	}
	return sum
}
