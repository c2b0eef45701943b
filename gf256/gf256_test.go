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
		t.Error("New(0x11b) succeeded, want an error: it is irreducible but not primitive")
	}
}

// schoolbook multiplies as polynomials, and then divides by poly, which has degree m.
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
			for _, law := range laws(f, a) {
				if law.got != law.want {
					t.Fatalf("%#x, a = %d: %s is %d, want %d", f.Poly(), a, law.name, law.got, law.want)
				}
			}
		}
	}
}

// A law is an expression, with the value that it has and the one that it should.
type law struct {
	name      string
	got, want int
}

// laws returns those of inverses, logarithms and powers, for any byte.
func laws(f *gf256.Field, a byte) []law {
	equal := func(name string, got, want byte) law { return law{name: name, got: int(got), want: int(want)} }
	reduced := f.Mul(a, 1)
	if reduced == 0 {
		return []law{
			equal("Inv(a)", f.Inv(a), 0),
			equal("Div(1, a)", f.Div(1, a), 0),
			{name: "Log(a)", got: f.Log(a), want: -1},
			equal("Pow(a, 0)", f.Pow(a, 0), 1),
			equal("Pow(a, -3)", f.Pow(a, -3), 0),
		}
	}
	return []law{
		equal("Div(a, a)", f.Div(a, a), 1),
		equal("Exp(Log(a))", f.Exp(f.Log(a)), reduced),
		equal("Pow(a, -2)", f.Pow(a, -2), f.Inv(f.Mul(a, a))),
		equal("Pow(a, MaxInt)·Pow(a, MinInt)", f.Mul(f.Pow(a, math.MaxInt), f.Pow(a, math.MinInt)), f.Inv(a)),
	}
}

// Each operation on polynomials is checked by its value at a random point.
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
			p, q := random(), random()
			x := byte(rng.IntN(f.Size()))
			px, qx := f.Eval(p, x), f.Eval(q, x)
			if got, want := f.Eval(f.PolyMul(p, q), x), f.Mul(px, qx); got != want {
				t.Fatalf("%#x: %v · %v is %d at %d, want %d", f.Poly(), p, q, got, x, want)
			}

			quotient, remainder := f.PolyDiv(p, q)
			rebuilt := f.Mul(f.Eval(quotient, x), qx) ^ f.Eval(remainder, x)
			if rebuilt != px {
				t.Fatalf("%#x: %v / %v = %v rest %v, which makes %d at %d, want %d",
					f.Poly(), p, q, quotient, remainder, rebuilt, x, px)
			}
			divisor := bytes.TrimRight(q, "\x00")
			if len(divisor) > 0 && len(remainder) >= len(divisor) {
				t.Fatalf("%#x: %v / %v leaves %v, want a lower degree than the divisor's", f.Poly(), p, q, remainder)
			}

			isRoot := f.Eval(f.PolyFromRoots(p), x) == 0
			isListed := bytes.IndexByte(p, x) >= 0
			if isRoot != isListed {
				t.Fatalf("%#x: %d is a root of PolyFromRoots(%v): %t, want %t", f.Poly(), x, p, isRoot, isListed)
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
