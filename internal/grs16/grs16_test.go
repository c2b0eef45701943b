package grs16_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// The tests work in GF(2^9).
const poly, size = 0x211, 512

var field = gf16.Must(poly)

// multiply is the oracle's arithmetic: shift and add.
func multiply(a, b uint16) (product uint16) {
	for ; b != 0; b >>= 1 {
		if b&1 != 0 {
			product ^= a
		}
		a <<= 1
		if a >= size {
			a ^= poly
		}
	}
	return product
}

// syndromesOf returns the first r of S_j = Σ Y_i·X_i^j, for some Y by position.
func syndromesOf(errors map[int]uint16, locators []uint16, r int) []uint16 {
	syndromes := make([]uint16, r)
	for i, term := range errors {
		for j := range syndromes {
			syndromes[j] ^= term
			term = multiply(term, locators[i])
		}
	}
	return syndromes
}

// An error of 5 at the locator 2 has the syndromes 5 and 5·2.
func ExampleSolver_Solve() {
	const mostErrors = 1
	wide := vec.NewWide(field, vec.ISA(kernels.Available()[0]))
	positions := grs16.NewPositions(wide, []uint16{300, 400, 500, 2}, mostErrors)

	var solver grs16.Solver
	fixes, ok := solver.Solve(positions, []uint16{5, 10}, nil, mostErrors)
	fmt.Printf("%+v %v\n", fixes, ok)
	// Output: [{Position:3 Value:5}] true
}

func TestSolve(t *testing.T) {
	const n, r = 100, 8
	locators := make([]uint16, n)
	for i := range locators {
		locators[i] = uint16(5 * i)
	}
	cases := []struct {
		name   string
		errors map[int]uint16
		erased []int
		most   int
		fails  bool
	}{
		{name: "no errors", most: 4},
		{name: "one error", errors: map[int]uint16{7: 500}, most: 4},
		{name: "as many errors as it can bear", errors: map[int]uint16{1: 1, 63: 2, 64: 3, 99: 4}, most: 4},
		{name: "an error at the locator 0", errors: map[int]uint16{0: 9, 50: 9}, most: 4},
		{name: "erasures, one of them right", errors: map[int]uint16{2: 1, 3: 2}, erased: []int{2, 3, 4}},
		{name: "both", errors: map[int]uint16{2: 1, 3: 2, 10: 3, 20: 4, 30: 5}, erased: []int{2, 3}, most: 4},
		{name: "an error too many", errors: map[int]uint16{1: 1, 2: 2, 3: 3, 4: 4, 5: 5}, most: 9, fails: true},
		{name: "more than the caller allows", errors: map[int]uint16{1: 1, 2: 2}, most: 1, fails: true},
		{name: "an erasure too many", erased: []int{0, 1, 2, 3, 4, 5, 6, 7, 8}, fails: true},
	}
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		positions := grs16.NewPositions(vec.NewWide(field, vec.ISA(backend)), locators, r/2)
		var solver grs16.Solver
		for _, c := range cases {
			fixes, ok := solver.Solve(positions, syndromesOf(c.errors, locators, r), c.erased, c.most)
			if ok == c.fails {
				t.Errorf("%s: Solve reports %v, want %v", c.name, ok, !c.fails)
				continue
			}
			found := map[int]uint16{}
			for _, fix := range fixes {
				found[fix.Position] = fix.Value
			}
			if ok && !maps.Equal(found, c.errors) {
				t.Errorf("%s: the errors are %v, want %v", c.name, found, c.errors)
			}
		}
	})
}

// isCodeword reports whether a polynomial vanishes at α, α², and so on for r roots.
func isCodeword(word []uint16, r int) bool {
	root := uint16(1)
	for range r {
		root = multiply(root, 2)
		var value uint16
		for _, symbol := range word {
			value = multiply(value, root) ^ symbol
		}
		if value != 0 {
			return false
		}
	}
	return true
}

// A batch is some words of a cyclic code, back to back.
type batch struct{ n, r, words int }

func TestCyclic(t *testing.T) {
	batches := map[string]batch{
		"one word":                {n: 300, r: 12, words: 1},
		"a tile by Horner's rule": {n: 300, r: 6, words: 20},
		"a tile by the FFT":       {n: 400, r: 16, words: 64},
	}
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		wide := vec.NewWide(field, vec.ISA(backend))
		for name, b := range batches {
			t.Run(name, func(t *testing.T) { testCyclic(t, wide, b) })
		}
	})
}

func testCyclic(t *testing.T, wide *vec.Wide, b batch) {
	const firstRoot, step = 1, 1
	code := grs16.NewCyclic(wide, b.n, b.r, firstRoot, step)
	rng := rstest.NewRand(1)
	symbols := make([]uint16, b.words*b.n)
	for i := range symbols {
		symbols[i] = uint16(rng.IntN(size))
	}
	tile := grs16.Tile{Stride: 1}
	for w := range b.words {
		tile.Words = append(tile.Words, symbols[w*b.n:])
	}

	code.Start(&tile)
	code.Encode(&tile)
	last := tile.Words[b.words-1]
	if !isCodeword(last, b.r) {
		t.Fatalf("the last word has the parity %v, which fails its checks", last[b.n-b.r:])
	}

	// The last word gets two errors, and an erasure at position 5.
	sent := slices.Clone(symbols)
	last[0] ^= 1
	last[5] ^= 300
	last[b.n-1] ^= 511
	var repaired []int
	mayBeDirty := code.Start(&tile)
	for lane, word := range tile.Words {
		if mayBeDirty>>lane&1 == 0 || !code.Dirty(&tile, lane) {
			continue
		}
		fixes, ok := code.Solve(&tile, []int{5}, b.r/2)
		if !ok {
			t.Fatalf("word %d fails, want a repair", lane)
		}
		for _, fix := range fixes {
			word[fix.Position] ^= fix.Value
		}
		repaired = append(repaired, lane)
	}
	if want := []int{b.words - 1}; !slices.Equal(repaired, want) {
		t.Errorf("the dirty words are %v, want %v", repaired, want)
	}
	for i, want := range sent {
		if symbols[i] != want {
			t.Errorf("symbol %d is %d, want %d", i, symbols[i], want)
		}
	}
}
