package keyeq

import (
	"math/rand/v2"
	"slices"
	"strings"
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

// cosets files every word of a small space under its r syndromes, in order. Both are strings of bytes.
func cosets(f *gf256.Field, locators []byte, r int) map[string][]string {
	all := map[string][]string{}
	for v := range 1 << (len(locators) * f.Bits()) {
		word := make([]byte, len(locators))
		for i := range word {
			word[i] = byte(v >> (i * f.Bits()) & (f.Size() - 1))
		}
		key := string(syndromesOf(f, locators, word, r))
		all[key] = append(all[key], string(word))
	}
	for _, words := range all {
		slices.Sort(words)
	}
	return all
}

// within returns the words with at most radius errors after their first rho positions.
func within(words []string, rho, radius int) (near []string) {
	for _, word := range words {
		errors := len(word[rho:]) - strings.Count(word[rho:], "\x00")
		if errors <= radius {
			near = append(near, word)
		}
	}
	return near
}

// The first rho positions are the erased ones.
func TestPatternsAgainstSearch(t *testing.T) {
	spaces := []struct {
		poly     int
		locators []byte
	}{
		{poly: 0x7, locators: []byte{2, 0, 1, 3}},
		{poly: 0x7, locators: []byte{0, 3, 1}},
		{poly: 0xb, locators: []byte{5, 1, 7, 0, 2}},
	}
	if testing.Short() {
		spaces = spaces[:2]
	}
	for _, space := range spaces {
		f := field(t, space.poly)
		n := len(space.locators)
		for r := range n {
			for syndromes, words := range cosets(f, space.locators, r) {
				for rho := range r + 1 {
					for radius := range (r-rho)/2 + 2 {
						var got []string
						for p := range Patterns(f, []byte(syndromes), space.locators, space.locators[:rho], radius) {
							got = append(got, string(expand(p, n)))
						}
						slices.Sort(got)
						want := within(words, rho, radius)
						if !slices.Equal(got, want) {
							t.Fatalf("%+v, syndromes %x, %d erasures, radius %d: got %x, want %x",
								space, syndromes, rho, radius, got, want)
						}
					}
				}
			}
		}
	}
}

// expand returns a pattern as a word of n symbols.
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
	for _, c := range []struct{ r, rho int }{
		{32, 0}, {33, 0}, {32, 7}, {32, 8}, {254, 0}, {255, 0}, {254, 254}, {255, 254},
	} {
		locators := make([]byte, 256)
		sent := make([]byte, 256)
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
		syndromes := syndromesOf(f, locators, sent, c.r)
		found := 0
		for p := range Patterns(f, syndromes, locators, locators[:c.rho], radius) {
			word := expand(p, 256)
			got := syndromesOf(f, locators, word, c.r)
			if !slices.Equal(got, syndromes) {
				t.Fatalf("%+v: a pattern has the syndromes %x, want %x", c, got, syndromes)
			}
			if slices.Equal(word, sent) {
				found++
			}
		}
		if found != 1 {
			t.Errorf("%+v: found the errors %d times, want once", c, found)
		}
	}
}
