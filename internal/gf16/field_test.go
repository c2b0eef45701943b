package gf16

import (
	"math/rand/v2"
	"testing"
)

func TestAgainstShiftAndAdd(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, poly := range []int{0x7, 0x11d, 0x211, 0x1069, 0x1100b} {
		f := Must(poly)
		for range 5000 {
			a, b, want := rng.IntN(f.Size())*min(1, rng.IntN(9)), rng.IntN(f.Size())*min(1, rng.IntN(9)), 0
			for bit := f.Bits() - 1; bit >= 0; bit-- {
				want = want<<1 ^ want>>(f.Bits()-1)*poly ^ b>>bit&1*a
			}
			x, y := uint16(a), uint16(b)
			if got := f.Mul(x, y); int(got) != want || b != 0 && f.Div(got, y) != x || f.Pow(x, 3) != f.Mul(x, f.Mul(x, x)) {
				t.Fatalf("modulo %#x: %d·%d = %d, want %d", poly, a, b, got, want)
			}
		}
	}
	for _, poly := range []int{0, 3, 0x11b, 0x400, 0x401, 0x1100a, 0x20009} {
		if _, err := New(poly); err == nil {
			t.Errorf("%#x is taken", poly)
		}
	}
}
