package gf16

import (
	"math/rand/v2"
	"testing"
)

// shiftAndAdd multiplies modulo a polynomial of some degree, a bit at a time.
func shiftAndAdd(poly, degree int, a, b uint16) uint16 {
	product := 0
	for bit := degree - 1; bit >= 0; bit-- {
		product <<= 1
		if product>>degree != 0 {
			product ^= poly
		}
		if b>>bit&1 != 0 {
			product ^= int(a)
		}
	}
	return uint16(product)
}

func TestAgainstShiftAndAdd(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, poly := range []int{0x7, 0x11d, 0x211, 0x1069, 0x1100b} {
		f := Must(poly)
		element := func() uint16 {
			x := uint16(rng.IntN(f.Size()))
			if rng.IntN(9) == 0 {
				return 0 // which has a logarithm of its own
			}
			return x
		}
		for range 5000 {
			a, b := element(), element()
			product := shiftAndAdd(poly, f.Bits(), a, b)
			if got := f.Mul(a, b); got != product {
				t.Fatalf("modulo %#x: %d·%d = %d, want %d", poly, a, b, got, product)
			}
			if b != 0 && f.Div(product, b) != a {
				t.Fatalf("modulo %#x: %d/%d = %d, want %d", poly, product, b, f.Div(product, b), a)
			}
			if got, want := f.Pow(a, 3), f.Mul(a, f.Mul(a, a)); got != want {
				t.Fatalf("modulo %#x: %d³ = %d, want %d", poly, a, got, want)
			}
		}
	}
}

func TestBadPolynomialsAreRefused(t *testing.T) {
	for _, poly := range []int{0, 3, 0x11b, 0x400, 0x401, 0x1100a, 0x20009} {
		if _, err := New(poly); err == nil {
			t.Errorf("New(%#x) succeeds, want an error", poly)
		}
	}
}
