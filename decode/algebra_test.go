package decode_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/decode"
	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/rstest"
)

var keySolvers = map[string]func(*gf256.Field, []byte, []byte) ([]byte, []byte, error){
	"BerlekampMassey": decode.BerlekampMassey,
	"Sugiyama":        decode.Sugiyama,
}

func fieldOf(t *testing.T, poly int) *gf256.Field {
	t.Helper()
	f, err := gf256.New(poly)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// From Lavrinenko and Stepanova, "Decoding Reed-Solomon codes" (2023). The first
// root is 1, so each multiplier equals its locator.
func TestPublishedKeyEquations(t *testing.T) {
	f, locators := fieldOf(t, 0xb), []byte{1, 2, 4, 3, 6, 7, 5}
	for _, c := range []struct {
		syndromes, locator, evaluator []byte
		degrees                       []int
		errors                        []byte
	}{
		{[]byte{2, 4, 5, 0}, []byte{1, 3, 1}, []byte{2, 2}, []int{2, 5}, []byte{4, 6}},
		{[]byte{7, 0, 4, 1}, []byte{1, 7, 6}, []byte{7, 3}, []int{0, 4}, []byte{6, 3}},
	} {
		for name, solve := range keySolvers {
			locator, evaluator, err := solve(f, c.syndromes, nil)
			what := fmt.Sprintf("%s of %v", name, c.syndromes)
			rstest.WantError(t, what, err, nil)
			rstest.WantSlice(t, what+", locator", locator, c.locator)
			rstest.WantSlice(t, what+", evaluator", evaluator, c.evaluator)
			positions, values, err := decode.Forney(f, locator, evaluator, locators)
			for i, position := range positions {
				values[i] = f.Div(values[i], locators[position])
			}
			rstest.WantError(t, what+", Forney", err, nil)
			rstest.WantSlice(t, what+", positions", positions, c.degrees)
			rstest.WantSlice(t, what+", errors", values, c.errors)
		}
	}
}

// Every pattern within capacity is recovered, and no other syndromes decode.
func TestEverySyndromeOfASmallCode(t *testing.T) {
	const r = 3
	f, locators := fieldOf(t, 0xb), []byte{3, 0, 6, 1, 5}
	for rho := range r + 1 {
		want := map[[r]byte][5]byte{}
		for v := range 1 << 15 {
			var word [5]byte
			var syndromes [r]byte
			cost := rho
			for i, x := range locators {
				word[i] = byte(v >> (3 * i) & 7)
				if i >= rho && word[i] != 0 {
					cost += 2
				}
				for j, term := 0, word[i]; j < r; j, term = j+1, f.Mul(term, x) {
					syndromes[j] ^= term
				}
			}
			if cost <= r {
				want[syndromes] = word
			}
		}
		for v := range 1 << 9 {
			syndromes := [r]byte{byte(v & 7), byte(v >> 3 & 7), byte(v >> 6)}
			for name, solve := range keySolvers {
				var got [5]byte
				locator, evaluator, err := solve(f, syndromes[:], locators[:rho])
				if err == nil {
					var positions []int
					var values []byte
					positions, values, err = decode.Forney(f, locator, evaluator, locators)
					for i, position := range positions {
						got[position] = values[i]
					}
				}
				word, near := want[syndromes]
				wantErr := rstest.ErrorIf(!near, decode.ErrUncorrectable)
				if got != word || !errors.Is(err, wantErr) {
					t.Fatalf("%s, %v, %d erasures: got %v, %v, want %v, %v", name, syndromes, rho, got, err, word, wantErr)
				}
			}
		}
	}
}

func TestStepsKeepTheirInvariants(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	f := fieldOf(t, 0x13)
	for range 300 {
		syndromes := make([]byte, 3+rng.IntN(10))
		for j := range syndromes {
			syndromes[j] = byte(rng.IntN(16))
		}
		erased := []byte{9, 0, 4}[:rng.IntN(4)]
		timesS := func(p []byte) []byte {
			product := make([]byte, len(syndromes))
			copy(product, f.PolyMul(p, syndromes))
			return product
		}

		massey, err := decode.BerlekampMasseySteps(f, syndromes, erased)
		what := fmt.Sprintf("syndromes %v, erased %v", syndromes, erased)
		rstest.WantError(t, what, err, nil)
		rstest.Want(t, what+": steps", len(massey), len(syndromes)-len(erased))
		locator := f.PolyFromRoots(erased)
		slices.Reverse(locator)
		for i, step := range massey {
			j := len(erased) + i
			generated := timesS(step.Locator)[len(step.Locator)-1 : j+1]
			rstest.Want(t, what+": index", step.Index, j)
			rstest.Want(t, what+": discrepancy", step.Discrepancy, timesS(locator)[j])
			rstest.WantSlice(t, what+": what the register misses", generated, make([]byte, len(generated)))
			locator = step.Locator
		}
		if want, _, err := decode.BerlekampMassey(f, syndromes, erased); err == nil && !bytes.Equal(locator, want) {
			t.Fatalf("%v, %v: the steps end at %v, not %v", syndromes, erased, locator, want)
		}

		euclid, err := decode.SugiyamaSteps(f, syndromes, erased)
		if err != nil {
			t.Fatal(err)
		}
		locator = f.PolyFromRoots(erased)
		slices.Reverse(locator)
		dividend, divisor := append(make([]byte, len(syndromes)), 1), timesS(locator)
		for _, step := range euclid {
			quotient, remainder := f.PolyDiv(dividend, divisor)
			rstest.WantSlice(t, what+": quotient", step.Quotient, quotient)
			rstest.WantSlice(t, what+": remainder", step.Remainder, remainder)
			rstest.WantSlice(t, what+": locator times S", bytes.TrimRight(timesS(step.Locator), "\x00"), remainder)
			dividend, divisor = divisor, remainder
		}
		if n := len(bytes.TrimRight(divisor, "\x00")); n > (len(syndromes)+len(erased))/2 {
			t.Fatalf("%v, %v: the steps stop early, at %v", syndromes, erased, divisor)
		}
	}
}

func TestShortestLFSROfALongSequence(t *testing.T) {
	// x^607 + x^105 + 1 is irreducible, so no shorter register gives its output.
	want := make([]byte, 608)
	want[0], want[105], want[607] = 1, 1, 1
	sequence := make([]byte, 1500)
	sequence[3] = 77
	for j := 607; j < len(sequence); j++ {
		sequence[j] = sequence[j-105] ^ sequence[j-607]
	}
	got, err := decode.ShortestLFSR(fieldOf(t, 0x11d), sequence)
	rstest.WantError(t, "ShortestLFSR", err, nil)
	rstest.WantSlice(t, "the connection polynomial", got, want)
}

func TestQuadraticRootsAgainstSearch(t *testing.T) {
	for _, poly := range []int{0xb, 0x13} {
		f := fieldOf(t, poly)
		q := f.Size()
		for v := 1; v < q*q*q; v++ {
			a, b, c := byte(v/q/q), byte(v/q%q), byte(v%q)
			var want []byte
			for x := range byte(q) {
				if f.Eval([]byte{c, b, a}, x) == 0 {
					want = append(want, x)
				}
			}
			if got, err := decode.QuadraticRoots(f, a, b, c); err != nil || !bytes.Equal(got, want) {
				t.Fatalf("field %#x: roots of (%d, %d, %d) = %v, %v, want %v", poly, a, b, c, got, err, want)
			}
		}
	}
}

func TestAlgebraRefusesBadInput(t *testing.T) {
	f := fieldOf(t, 0xb)
	expect := func(err error, cause string, uncorrectable bool) {
		t.Helper()
		rstest.WantMessage(t, err, "decode: ", cause)
		rstest.Want(t, cause+": uncorrectable", errors.Is(err, decode.ErrUncorrectable), uncorrectable)
	}
	for _, c := range []struct {
		f                 *gf256.Field
		syndromes, erased []byte
		cause             string
	}{
		{nil, nil, nil, "field"},
		{new(gf256.Field), nil, nil, "field"},
		{f, make([]byte, 256), nil, "limit of 255"},
		{f, []byte{1, 8}, nil, "syndromes[1]"},
		{f, []byte{1, 2}, []byte{8}, "erased[0]"},
		{f, []byte{1, 2}, []byte{3, 3}, "erased[1] repeats"},
		{f, []byte{1}, []byte{3, 4}, "2 erasures"},
	} {
		uncorrectable := len(c.erased) > len(c.syndromes)
		for _, solve := range keySolvers {
			_, _, err := solve(c.f, c.syndromes, c.erased)
			expect(err, c.cause, uncorrectable)
		}
		_, err := decode.BerlekampMasseySteps(c.f, c.syndromes, c.erased)
		expect(err, c.cause, uncorrectable)
		_, err = decode.SugiyamaSteps(c.f, c.syndromes, c.erased)
		expect(err, c.cause, uncorrectable)
	}
	for _, c := range []struct {
		locator, evaluator, locators []byte
		cause                        string
	}{
		{nil, nil, nil, "coefficients"},
		{[]byte{0, 1}, []byte{1}, nil, "constant term"},
		{[]byte{1, 9}, []byte{1}, nil, "locator[1]"},
		{[]byte{1, 1}, []byte{9}, nil, "evaluator[0]"},
		{[]byte{1, 1}, []byte{1}, []byte{2, 2}, "locators[1] repeats"},
		{[]byte{1, 0, 1}, []byte{1, 1}, []byte{1, 2}, "2 roots"},
		{bytes.Repeat([]byte{1}, 401), make([]byte, 400), []byte{1, 2}, "400 roots"},
	} {
		_, _, err := decode.Forney(f, c.locator, c.evaluator, c.locators)
		expect(err, c.cause, strings.HasSuffix(c.cause, "roots"))
	}
	_, err := decode.ShortestLFSR(f, []byte{0, 0, 8})
	expect(err, "sequence[2]", false)
	_, err = decode.QuadraticRoots(f, 1, 8, 1)
	expect(err, "not in GF(8)", false)
	_, err = decode.QuadraticRoots(f, 0, 0, 0)
	expect(err, "zero polynomial", false)
}
