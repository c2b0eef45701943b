package kernels_test

import (
	"bytes"
	"fmt"
	"log"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

func ExampleChecks() {
	f, _ := gf256.New(0x11d)
	checks, err := kernels.NewChecks(f, []byte{1, 2, 4, 8, 16}, []byte{1, 1, 1, 1, 1}, 2, kernels.Available()[0])
	if err != nil {
		log.Fatal(err)
	}
	// The zero codeword, with an error of 5 at position 3.
	s := make([]byte, 2)
	if err := checks.Syndromes(s, []byte{0, 0, 0, 5, 0}); err != nil {
		log.Fatal(err)
	}
	roots := make([][4]uint64, 1)
	if err := checks.Chien(roots, []byte{1, f.Div(s[1], s[0])}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %05b\n", s, roots[0][0])
	// Output: [5 40] 01000
}

// A definition computes what Checks do, straight from their formulas.
type definition struct {
	f     *gf256.Field
	x, v  []byte // the locators and multipliers
	count int
}

func (d definition) syndromes(words []byte) (all []byte) {
	for word := range slices.Chunk(words, len(d.x)) {
		for j := range d.count {
			var sum byte
			for i, c := range word {
				sum ^= d.f.Mul(d.f.Mul(d.v[i], d.f.Pow(d.x[i], j)), c)
			}
			all = append(all, sum)
		}
	}
	return all
}

func (d definition) roots(polynomials []byte, terms int) (all [][4]uint64) {
	for p := range slices.Chunk(polynomials, terms) {
		var roots [4]uint64
		for i, x := range d.x {
			if d.f.Eval(p, d.f.Inv(x)) == 0 {
				roots[i/64] |= 1 << (i % 64)
			}
		}
		all = append(all, roots)
	}
	return all
}

// randomPolynomials makes some zero, and gives about half of the rest all their roots in the field.
func randomPolynomials(rng rstest.Rand, f *gf256.Field, count, terms int) []byte {
	polynomials := rng.Symbols(count*terms, f.Size())
	for i := range count {
		p := polynomials[i*terms:][:terms]
		switch {
		case i%7 == 3:
			clear(p)
		case i%2 == 0:
			copy(p, f.PolyFromRoots(rng.Symbols(terms-1, f.Size())))
		}
	}
	return polynomials
}

func TestChecksAgainstTheirDefinitions(t *testing.T) {
	rng := rstest.NewRand(1)
	for _, c := range []struct{ poly, n, count int }{
		{poly: 0x11d, n: 255, count: 32},
		{poly: 0x187, n: 255, count: 100},
		{poly: 0x11d, n: 204, count: 16},
		{poly: 0x11d, n: 255, count: 254},
		{poly: 0x11d, n: 40, count: 5},
		{poly: 0x11d, n: 5, count: 4},
		{poly: 0x13, n: 15, count: 6},
		{poly: 0x89, n: 127, count: 17},
		{poly: 0x7, n: 3, count: 1},
	} {
		f, _ := gf256.New(c.poly)
		d := definition{f: f, count: c.count}
		for _, i := range rng.Perm(f.Size() - 1)[:c.n] {
			d.x = append(d.x, byte(i+1))
			d.v = append(d.v, f.Exp(rng.IntN(255)))
		}
		for _, batch := range []int{0, 1, 64, 130 + 500/c.n} {
			t.Run(fmt.Sprintf("%+v/batch=%d", c, batch), func(t *testing.T) { checkBatch(t, rng, d, batch) })
		}
	}
}

// checkBatch gives every backend the same random words and polynomials.
func checkBatch(t *testing.T, rng rstest.Rand, d definition, batch int) {
	words := rng.Symbols(batch*len(d.x), d.f.Size())
	terms := 1 + rng.IntN(d.count+1)
	polynomials := randomPolynomials(rng, d.f, batch, terms)
	wantSyndromes := d.syndromes(words)
	wantRoots := d.roots(polynomials, terms)

	for _, backend := range kernels.Available() {
		checks, err := kernels.NewChecks(d.f, d.x, d.v, d.count, backend)
		if err != nil {
			t.Fatalf("%v: NewChecks: %v", backend, err)
		}
		syndromes := rng.Bytes(len(wantSyndromes))
		if err := checks.Syndromes(syndromes, words); err != nil {
			t.Fatalf("%v: Syndromes: %v", backend, err)
		}
		if !bytes.Equal(syndromes, wantSyndromes) {
			t.Errorf("%v: the syndromes are %x, want %x", backend, syndromes, wantSyndromes)
		}
		roots := make([][4]uint64, batch)
		if err := checks.Chien(roots, polynomials); err != nil {
			t.Fatalf("%v: Chien: %v", backend, err)
		}
		if !slices.Equal(roots, wantRoots) {
			t.Errorf("%v, %d terms: the roots are %x, want %x", backend, terms, roots, wantRoots)
		}
	}
}

func TestChecksRefuse(t *testing.T) {
	f, _ := gf256.New(0x13)
	_, zeroLocator := kernels.NewChecks(f, []byte{1, 0, 2}, []byte{1, 1, 1}, 1, kernels.Generic)
	_, noField := kernels.NewChecks(nil, []byte{1, 2}, []byte{1, 1}, 1, kernels.Generic)
	_, noBackend := kernels.NewChecks(f, []byte{1, 2}, []byte{1, 1}, 1, 99)
	c, err := kernels.NewChecks(f, []byte{1, 2, 3}, []byte{1, 1, 1}, 2, kernels.Generic)
	if err != nil {
		t.Fatal(err)
	}
	b := make([]byte, 20)
	roots := make([][4]uint64, 2)
	for name, err := range map[string]error{
		"locator 0":      zeroLocator,
		"no field":       noField,
		"no backend":     noBackend,
		"zero value":     new(kernels.Checks).Syndromes(nil, nil),
		"part of a word": c.Syndromes(b[:2], b[10:14]),
		"short dst":      c.Syndromes(b[:1], b[10:13]),
		"overlap":        c.Syndromes(b[:2], b[:3]),
		"large symbol":   c.Syndromes(b[:2], []byte{0, 16, 0}),
		"uneven":         c.Chien(roots, b[:5]),
		"too long":       c.Chien(roots, b[:8]),
		"no terms":       c.Chien(roots, nil),
		"no dst":         c.Chien(nil, b[:2]),
	} {
		if err == nil {
			t.Errorf("%s: succeeded, want an error", name)
		}
	}
}
