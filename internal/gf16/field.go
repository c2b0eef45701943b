// Package gf16 is arithmetic in the fields of up to 16 bits, by logarithms.
package gf16

import (
	"fmt"
	"math/bits"
)

// A Log is the logarithm of an element. That of zero is so large that adding another to it
// still gives the power zero, so products need no branch.
type Log uint32

const (
	logOfZero Log = 1<<17 - 1
	powers        = 1 << 18
)

// A Field is one representation of GF(2^m). It is immutable. A number that is too large
// for it counts as zero.
type Field struct {
	exp   [powers]uint16
	log   [1 << 16]Log
	bits  int
	order Log
}

// New returns the field modulo a primitive polynomial of degree 2 to 16. With a basis of as
// many elements, an element is written as the bits that select its terms from those.
func New(poly int, basis ...uint16) (*Field, error) {
	if poly < 1<<2 || poly >= 1<<17 {
		return nil, fmt.Errorf("polynomial %#x does not have a degree from 2 to 16", poly)
	}
	f := &Field{bits: bits.Len(uint(poly)) - 1}
	f.order = 1<<f.bits - 1
	plain, written := make([]uint16, f.Size()), make([]uint16, f.Size())
	for x := 1; x < f.Size(); x++ {
		if plain[x] = uint16(x); basis != nil {
			plain[x] = plain[x&(x-1)] ^ basis[bits.TrailingZeros(uint(x))]
		}
		written[plain[x]] = uint16(x)
	}
	for x := range f.log {
		f.log[x] = logOfZero
	}
	for i, power := Log(0), 1; i < f.order; i++ {
		x := written[power]
		f.exp[i], f.exp[i+f.order], f.log[x] = x, x, i
		if power <<= 1; power >= f.Size() {
			power ^= poly
		}
		if (power == 1) != (i == f.order-1) {
			return nil, fmt.Errorf("polynomial %#x is not primitive", poly)
		}
	}
	return f, nil
}

// Must is New for a polynomial that is a constant.
func Must(poly int, basis ...uint16) *Field {
	f, err := New(poly, basis...)
	if err != nil {
		panic(err)
	}
	return f
}

// Bits returns m.
func (f *Field) Bits() int { return f.bits }

// Size returns 2^m.
func (f *Field) Size() int { return 1 << f.bits }

// Order returns 2^m − 1, the modulus of logarithms.
func (f *Field) Order() Log { return f.order }

// Log returns the logarithm of a.
func (f *Field) Log(a uint16) Log { return f.log[a] }

// Power returns the element whose logarithm is l, or the sum of two.
func (f *Field) Power(l Log) uint16 { return f.exp[l%powers] }

// Reduce makes a sum of two logarithms, of elements that are not zero, into one.
func (f *Field) Reduce(l Log) Log { return min(l, l-f.order) }

// Exp returns α^n, for any n.
func (f *Field) Exp(n int64) uint16 { return f.exp[n%int64(f.order)+int64(f.order)] }

// Mul returns a·b.
func (f *Field) Mul(a, b uint16) uint16 { return f.Power(f.log[a] + f.log[b]) }

// Div returns a/b, where b is not zero.
func (f *Field) Div(a, b uint16) uint16 { return f.Power(f.log[a] + f.order - f.log[b]) }

// Pow returns a^n, where n is not negative. 0^0 is 1.
func (f *Field) Pow(a uint16, n int) uint16 {
	if a == 0 && n > 0 {
		return 0
	}
	return f.Exp(int64(f.log[a]) * int64(n))
}
