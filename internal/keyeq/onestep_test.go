package keyeq

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/gf256"
)

func syndromesOf(f *gf256.Field, locators, word []byte, r int) []byte {
	syndromes := make([]byte, r)
	for i, e := range word {
		for j := range syndromes {
			syndromes[j] ^= e
			e = f.Mul(e, locators[i])
		}
	}
	return syndromes
}

// The oracle files every word of a small space under its syndromes. The first
// rho positions are the erased ones.
func TestPatternsAgainstSearch(t *testing.T) {
	spaces := []struct {
		poly     int
		locators []byte
	}{{0x7, []byte{2, 0, 1, 3}}, {0x7, []byte{0, 3, 1}}, {0xb, []byte{5, 1, 7, 0, 2}}}
	if testing.Short() {
		spaces = spaces[:2]
	}
	for _, space := range spaces {
		f, n := field(t, space.poly), len(space.locators)
		for r := range n {
			cosets := map[string][]string{}
			for v := range 1 << (n * f.Bits()) {
				word := make([]byte, n)
				for i := range word {
					word[i] = byte(v >> (i * f.Bits()) & (f.Size() - 1))
				}
				key := string(syndromesOf(f, space.locators, word, r))
				cosets[key] = append(cosets[key], string(word))
			}
			for syndromes, words := range cosets {
				slices.Sort(words)
				for rho := range r + 1 {
					for radius := range (r-rho)/2 + 2 {
						var got, want []string
						for _, word := range words {
							if len(slices.DeleteFunc([]byte(word[rho:]), func(e byte) bool { return e == 0 })) <= radius {
								want = append(want, word)
							}
						}
						for p := range Patterns(f, []byte(syndromes), space.locators, space.locators[:rho], radius) {
							got = append(got, string(expand(p, n)))
						}
						if slices.Sort(got); !slices.Equal(got, want) {
							t.Fatalf("%+v, syndromes %x, %d erasures, radius %d: got %x, want %x", space, syndromes, rho, radius, got, want)
						}
					}
				}
			}
		}
	}
}

func expand(p Pattern, n int) []byte {
	word := make([]byte, n)
	for i, position := range p.Positions {
		word[position] = p.Values[i]
	}
	return word
}

func TestPatternsFindOneMoreError(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	f := field(t, 0x11d)
	for _, c := range []struct{ r, rho int }{{32, 0}, {33, 0}, {32, 7}, {32, 8}, {254, 0}, {255, 0}, {254, 254}, {255, 254}} {
		locators, sent := make([]byte, 256), make([]byte, 256)
		radius := (c.r-c.rho)/2 + 1
		for i, x := range rng.Perm(256) {
			locators[i] = byte(x)
			if i < c.rho+radius {
				sent[i] = byte(1 + rng.IntN(255))
			}
		}
		if c.r == c.rho && testing.Short() {
			continue
		}
		syndromes, found := syndromesOf(f, locators, sent, c.r), 0
		for p := range Patterns(f, syndromes, locators, locators[:c.rho], radius) {
			word := expand(p, 256)
			if !slices.Equal(syndromesOf(f, locators, word, c.r), syndromes) {
				t.Fatalf("%+v: a pattern has other syndromes", c)
			}
			if slices.Equal(word, sent) {
				found++
			}
		}
		if found != 1 {
			t.Errorf("%+v: found the errors %d times", c, found)
		}
	}
}
