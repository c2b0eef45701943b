// Package gf16 is arithmetic in the fields GF(2^m), for m up to 16, by logarithms.
//
// An element is a polynomial over GF(2), with a coefficient to a bit, so addition is ^. Every
// element but 0 is a power of α, the polynomial x, so a product is α^(log a + log b): three
// look-ups. A loop that uses a factor many times can keep its [Log], and call [Field.Power].
package gf16

import (
	"fmt"
	"math/bits"
)

// A Log is the logarithm of an element. That of zero is so large that adding another to it
// still gives the power zero, so products need no branch.
type Log uint32

const (
	// logOfZero is past the sum of any two true logarithms.
	logOfZero Log = 1<<17 - 1

	// powers is past the sum of any two logarithms at all. As a power of two, it makes a mask
	// of the bounds check.
	powers = 1 << 18
)

// A Field is one representation of GF(2^m). It is immutable. A number that is too large
// for it counts as zero.
type Field struct {
	exp   [powers]uint16 // α^i for i below twice the order, and then zeros
	log   [1 << 16]Log   // below the order, or logOfZero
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
	for x := range f.log {
		f.log[x] = logOfZero
	}
	written := writtenForms(f.Size(), basis)
	power := 1 // α^i, as a polynomial
	for i := range f.order {
		x := written[power]
		f.log[x] = i
		f.exp[i] = x
		f.exp[i+f.order] = x

		power <<= 1
		if power >= f.Size() {
			power ^= poly
		}
		// The powers must come back to 1 after the last non-zero element, and no sooner.
		isLast := i == f.order-1
		if (power == 1) != isLast {
			return nil, fmt.Errorf("polynomial %#x is not primitive", poly)
		}
	}
	return f, nil
}

// writtenForms returns, for each polynomial below size, how it is written in a basis, which may be nil.
func writtenForms(size int, basis []uint16) []uint16 {
	written := make([]uint16, size)
	polynomials := make([]uint16, size) // the inverse
	for x := 1; x < size; x++ {
		polynomial := uint16(x)
		if basis != nil {
			withoutLowestBit := x & (x - 1)
			polynomial = polynomials[withoutLowestBit] ^ basis[bits.TrailingZeros(uint(x))]
		}
		polynomials[x] = polynomial
		written[polynomial] = uint16(x)
	}
	return written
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

// Reduce makes a sum of two logarithms, of elements that are not zero, into one. If the sum is
// below the order already, the difference wraps around and is the greater.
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
