// Package gf256 implements the finite fields GF(2^m), 2 ≤ m ≤ 8, and
// polynomials over them.
//
// An element is a byte whose bit i is the coefficient of x^i, so addition and
// subtraction are both the operator ^. A field is named by a primitive
// polynomial, written the same way: 0x11d is x^8 + x^4 + x^3 + x^2 + 1. The
// element x, the byte 2, is called α; its powers are all the non-zero elements.
//
// Start with [New], which makes a [Field]. [Field.Mul] and [Field.Div] are its arithmetic, and
// [Field.Eval] says how polynomials are written.
//
// No method of a Field from [New] panics. In a field smaller than 256, a byte that is too large
// stands for its remainder modulo the field polynomial.
//
// The arithmetic uses table look-ups, so it does not run in constant time.
package gf256

import (
	"fmt"
	"math/bits"
	"sync"
)

// A Field is one representation of GF(2^m). Make one with [New]. It is
// immutable and safe to share.
type Field struct {
	// The tables that take a byte take any byte, so they need no check of their bounds.
	product [256][256]byte
	inverse [256]byte  // 0 for 0
	exp     [255]byte  // α^n, for n below Size()−1
	log     [256]int16 // −1 for 0
	poly    int
	bits    int // the degree of poly
}

// fields holds at most the 51 primitive polynomials of degree 2 to 8.
var fields struct {
	sync.Mutex
	byPoly [512]*Field
}

// New returns the field defined by poly, which must be a primitive polynomial
// of degree 2 to 8. The degree is the number of bits in an element.
func New(poly int) (*Field, error) {
	if poly < 1<<2 || poly >= 1<<9 {
		return nil, fmt.Errorf("gf256: polynomial %#x does not have a degree from 2 to 8", poly)
	}
	fields.Lock()
	defer fields.Unlock()
	if fields.byPoly[poly] == nil {
		if !primitive(poly) {
			return nil, fmt.Errorf("gf256: polynomial %#x is not primitive", poly)
		}
		fields.byPoly[poly] = tabulate(poly)
	}
	return fields.byPoly[poly], nil
}

// reduce returns a modulo poly.
func reduce(a, poly int) int {
	for {
		shift := bits.Len(uint(a)) - bits.Len(uint(poly))
		if shift < 0 {
			return a
		}
		a ^= poly << shift
	}
}

// primitive reports whether x has the largest possible order modulo poly.
func primitive(poly int) bool {
	order := 1<<(bits.Len(uint(poly))-1) - 1
	power := 1
	for n := 1; n <= order; n++ {
		power = reduce(power<<1, poly)
		if power == 1 {
			return n == order
		}
	}
	return false
}

// tabulate returns the field of a primitive polynomial.
func tabulate(poly int) *Field {
	f := &Field{poly: poly, bits: bits.Len(uint(poly)) - 1}
	order := f.Size() - 1
	f.log[0] = -1
	power := 1
	for n := range order {
		f.exp[n] = byte(power)
		f.log[power] = int16(n)
		power = reduce(power<<1, poly)
	}
	for a := range 256 {
		f.log[a] = f.log[reduce(a, poly)]
		if f.log[a] >= 0 {
			f.inverse[a] = f.Exp(-int(f.log[a]))
		}
		// A product is linear, so each bit of b doubles the part of the row that is known.
		row := &f.product[a]
		for bit := range 8 {
			multiple := byte(reduce(a<<bit, poly))
			for b := range 1 << bit {
				row[1<<bit+b] = row[b] ^ multiple
			}
		}
	}
	return f
}

// Poly returns the polynomial that defines the field.
func (f *Field) Poly() int { return f.poly }

// Bits returns m, the number of bits in an element.
func (f *Field) Bits() int { return f.bits }

// Size returns 2^m, the number of elements.
func (f *Field) Size() int { return 1 << f.bits }

// Mul returns a·b.
func (f *Field) Mul(a, b byte) byte { return f.product[a][b] }

// Inv returns 1/a, or 0 if a is 0.
func (f *Field) Inv(a byte) byte { return f.inverse[a] }

// Div returns a/b, or 0 if b is 0.
func (f *Field) Div(a, b byte) byte { return f.product[a][f.inverse[b]] }

// Exp returns α^n. The exponent may be negative.
func (f *Field) Exp(n int) byte {
	order := f.Size() - 1
	n %= order
	if n < 0 {
		n += order
	}
	return f.exp[n]
}

// Log returns the n from 0 to 2^m−2 for which α^n = a, or −1 if a is 0.
func (f *Field) Log(a byte) int { return int(f.log[a]) }

// Pow returns a^n. The exponent may be negative. 0^0 is 1, and every other
// power of 0 is 0.
func (f *Field) Pow(a byte, n int) byte {
	if n != 0 && f.log[a] < 0 {
		return 0
	}
	// n is reduced first, so that the product cannot overflow.
	return f.Exp(f.Log(a) * (n % (f.Size() - 1)))
}
