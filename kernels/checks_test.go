package kernels_test

import (
	"bytes"
	"fmt"
	"log"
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
	s, roots := make([]byte, 2), make([][4]uint64, 1)
	if err := checks.Syndromes(s, []byte{0, 0, 0, 5, 0}); err != nil {
		log.Fatal(err)
	}
	if err := checks.Chien(roots, []byte{1, f.Div(s[1], s[0])}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %05b\n", s, roots[0][0])
	// Output: [5 40] 01000
}

func TestChecksAgainstTheirDefinitions(t *testing.T) {
	rng := rstest.NewRand(1)
	for _, c := range []struct{ poly, n, count int }{
		{0x11d, 255, 32}, {0x187, 255, 100}, {0x11d, 204, 16}, {0x11d, 255, 254}, {0x11d, 40, 5}, {0x11d, 5, 4}, {0x13, 15, 6}, {0x89, 127, 17}, {0x7, 3, 1},
	} {
		f, _ := gf256.New(c.poly)
		var x, v []byte
		for _, i := range rng.Perm(f.Size() - 1)[:c.n] {
			x, v = append(x, byte(i+1)), append(v, f.Exp(rng.IntN(255)))
		}
		for _, batch := range []int{0, 1, 64, 130 + 500/c.n} {
			words, terms := rng.Symbols(batch*c.n, f.Size()), 1+rng.IntN(c.count+1)
			polynomials := rng.Symbols(batch*terms, f.Size())
			syndromes, roots := make([]byte, batch*c.count), make([][4]uint64, batch)
			for w := range batch {
				p := polynomials[w*terms:][:terms]
				if w%7 == 3 {
					clear(p)
				} else if w%2 == 0 {
					copy(p, f.PolyFromRoots(rng.Symbols(terms-1, f.Size())))
				}
				for i := range x {
					for j := range c.count {
						syndromes[w*c.count+j] ^= f.Mul(f.Mul(v[i], f.Pow(x[i], j)), words[w*c.n+i])
					}
					if f.Eval(p, f.Inv(x[i])) == 0 {
						roots[w][i/64] |= 1 << (i % 64)
					}
				}
			}
			for _, backend := range kernels.Available() {
				checks, err := kernels.NewChecks(f, x, v, c.count, backend)
				if err != nil {
					t.Fatal(err)
				}
				got, found := rng.Bytes(len(syndromes)), make([][4]uint64, batch)
				if err := checks.Syndromes(got, words); err != nil || !bytes.Equal(got, syndromes) {
					t.Errorf("%v on %v, %d words: wrong syndromes; %v", c, backend, batch, err)
				}
				if err := checks.Chien(found, polynomials); err != nil || fmt.Sprint(found) != fmt.Sprint(roots) {
					t.Errorf("%v on %v, %d polynomials of %d terms: wrong roots; %v", c, backend, batch, terms, err)
				}
			}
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
	b, roots := make([]byte, 20), make([][4]uint64, 2)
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
			t.Errorf("%s: no error", name)
		}
	}
}
