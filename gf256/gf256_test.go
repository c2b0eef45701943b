package gf256_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rsmend/rsmend/gf256"
)

func allFields() (fields []*gf256.Field) {
	for poly := -2; poly < 600; poly++ {
		if f, err := gf256.New(poly); err == nil {
			fields = append(fields, f)
		}
	}
	return fields
}

// There are φ(2^m−1)/m primitive polynomials of degree m.
func TestNewAcceptsThePrimitivePolynomials(t *testing.T) {
	var got [9]int
	for _, f := range allFields() {
		got[f.Bits()]++
	}
	if want := [9]int{2: 1, 2, 2, 6, 6, 18, 16}; got != want {
		t.Errorf("fields by degree: %v, want %v", got, want)
	}
	if _, err := gf256.New(0x11b); err == nil {
		t.Error("0x11b is irreducible but not primitive, yet was accepted")
	}
}

func schoolbook(a, b, poly, m int) byte {
	product := 0
	for i := range 8 {
		product ^= (b >> i & 1) * (a << i)
	}
	for i := 14; i >= m; i-- {
		product ^= (product >> i & 1) * (poly << (i - m))
	}
	return byte(product)
}

func TestArithmetic(t *testing.T) {
	for _, f := range allFields() {
		for i := range 256 {
			a := byte(i)
			for b := range 256 {
				if got, want := f.Mul(a, byte(b)), schoolbook(i, b, f.Poly(), f.Bits()); got != want {
					t.Fatalf("%#x: %d·%d = %d, want %d", f.Poly(), a, b, got, want)
				}
			}
			if f.Mul(a, 1) == 0 {
				if f.Inv(a) != 0 || f.Div(1, a) != 0 || f.Log(a) != -1 || f.Pow(a, 0) != 1 || f.Pow(a, -3) != 0 {
					t.Fatalf("%#x: %d does not act as zero", f.Poly(), a)
				}
				continue
			}
			if f.Div(a, a) != 1 || f.Exp(f.Log(a)) != f.Mul(a, 1) || f.Pow(a, -2) != f.Inv(f.Mul(a, a)) ||
				f.Mul(f.Pow(a, math.MaxInt), f.Pow(a, math.MinInt)) != f.Inv(a) {
				t.Fatalf("%#x: inverse, logarithm or power of %d is wrong", f.Poly(), a)
			}
		}
	}
}

func TestPolynomials(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, f := range allFields() {
		random := func() []byte {
			p := make([]byte, rng.IntN(12))
			for i := range p {
				p[i] = byte(rng.IntN(f.Size()))
			}
			return p
		}
		for range 50 {
			p, q, x := random(), random(), byte(rng.IntN(f.Size()))
			if f.Eval(f.PolyMul(p, q), x) != f.Mul(f.Eval(p, x), f.Eval(q, x)) {
				t.Fatalf("%#x: %v · %v is wrong at %d", f.Poly(), p, q, x)
			}
			quotient, remainder := f.PolyDiv(p, q)
			divisor := bytes.TrimRight(q, "\x00")
			if f.Eval(p, x) != f.Mul(f.Eval(quotient, x), f.Eval(q, x))^f.Eval(remainder, x) ||
				len(divisor) > 0 && len(remainder) >= len(divisor) {
				t.Fatalf("%#x: %v / %v = %v rest %v", f.Poly(), p, q, quotient, remainder)
			}
			if isRoot := f.Eval(f.PolyFromRoots(p), x) == 0; isRoot != (bytes.IndexByte(p, x) >= 0) {
				t.Fatalf("%#x: polynomial with roots %v is wrong at %d", f.Poly(), p, x)
			}
		}
	}
}

func Example() {
	f, err := gf256.New(0x11d)
	if err != nil {
		panic(err)
	}
	fmt.Println(f.Mul(0x80, 2), f.Div(29, 2), f.Log(29))
	// Output: 29 128 8
}

// The generator polynomial of RS(7,3) has the roots α, α², α³ and α⁴.
func ExampleField_PolyFromRoots() {
	f, err := gf256.New(0xb)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%d\n", f.PolyFromRoots([]byte{f.Exp(1), f.Exp(2), f.Exp(3), f.Exp(4)}))
	// Output: [3 2 1 3 1]
}
