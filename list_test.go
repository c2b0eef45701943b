package rsmend_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/decode/list"
	"github.com/rsmend/rsmend/internal/rstest"
)

// One error more than the code's capacity.
func ExampleCode_DecodeList() {
	code, err := rsmend.New(rsmend.Params{N: 255, K: 223})
	if err != nil {
		log.Fatal(err)
	}
	word := make([]byte, 255)
	copy(word, "seventeen errors")
	if err := code.Encode(word); err != nil {
		log.Fatal(err)
	}
	copy(word, "#################")

	_, err = code.Decode(word, nil)
	fmt.Println(errors.Is(err, rsmend.ErrUncorrectable))
	codewords, err := code.DecodeList(word, nil, 17)
	if err != nil {
		log.Fatal(err)
	}
	for _, codeword := range codewords {
		fmt.Printf("%s\n", codeword[:16])
	}
	// Output:
	// true
	// seventeen errors
}

func unerasedDistance(a, b []byte, erasures []int) (distance int) {
	for i := range a {
		if a[i] != b[i] && !slices.Contains(erasures, i) {
			distance++
		}
	}
	return distance
}

// allCodewords returns the codewords of a small code in ascending order.
func allCodewords(t *testing.T, c *rsmend.Code) [][]byte {
	p := c.Params()
	q, data := symbolCount(p.Poly), [][]byte{nil}
	for range p.K {
		var longer [][]byte
		for _, prefix := range data {
			for symbol := range q {
				longer = append(longer, append(slices.Clip(prefix), byte(symbol)))
			}
		}
		data = longer
	}
	frames, err := c.AppendFrames(nil, slices.Concat(data...))
	if err != nil {
		t.Fatal(err)
	}
	return slices.Collect(slices.Chunk(frames, p.N))
}

func TestDecodeListAgainstSearch(t *testing.T) {
	rng := rstest.NewRand(1)
	for _, p := range []rsmend.Params{
		{N: 3, K: 1, Poly: 0x7},
		{N: 3, K: 2, Poly: 0x7, FirstRoot: 1},
		{N: 7, K: 3, Poly: 0xb, FirstRoot: 1},
		{N: 7, K: 4, Poly: 0xb, FirstRoot: 5, RootStep: 3},
		{N: 15, K: 3, Poly: 0x13},
		{N: 12, K: 2, Poly: 0x13, FirstRoot: 20, RootStep: 7},
		{N: 31, K: 2, Poly: 0x25, FirstRoot: 3},
		{N: 20, K: 1, Poly: 0x187, FirstRoot: 112, RootStep: 11, DualBasis: true},
	} {
		c := newCode(t, p, rsmend.WithMaxErrors(0))
		codewords, r, several := allCodewords(t, c), p.N-p.K, 0
		for trial := range rstest.Rounds(40) {
			// The word is half of one codeword and half of another.
			word, other := bytes.Clone(codewords[rng.IntN(len(codewords))]), codewords[rng.IntN(len(codewords))]
			for _, i := range rng.Perm(p.N)[:p.N/2] {
				word[i] = other[i]
			}
			erased := []int{0, rng.IntN(r + 1), 1, r}[trial%4]
			erasures := rng.Damage(word, p.N, 1, symbolCount(p.Poly), rng.IntN(2), erased)
			erasures = append(erasures, erasures[:erased/2]...)

			byDistance := make([][][]byte, p.N+1)
			for _, codeword := range codewords {
				d := unerasedDistance(word, codeword, erasures)
				byDistance[d] = append(byDistance[d], codeword)
			}
			for radius := range max((r-erased)/2+1, list.GuruswamiSudanRadius(p.N-erased, p.K, 4)) + 1 {
				want := slices.Concat(byDistance[:radius+1]...)
				if got, err := c.DecodeList(word, erasures, radius); err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
					t.Fatalf("%+v: DecodeList(%v, %v, %d) = %v, %v, want %v", p, word, erasures, radius, got, err, want)
				}
				if len(want) > 1 {
					several++
				}
			}
		}
		if several == 0 {
			t.Errorf("%+v: no list had several entries", p)
		}
	}
}

// checkList fails unless the list has sent, and only distinct codewords within
// radius. It returns the number of the others.
func checkList(t *testing.T, c *rsmend.Code, sent, word []byte, erasures []int, radius int) (others int) {
	t.Helper()
	before := bytes.Clone(word)
	got, err := c.DecodeList(word, erasures, radius)
	what := fmt.Sprintf("%+v, radius %d", c.Params(), radius)
	rstest.WantError(t, what, err, nil)
	rstest.WantSlice(t, what+": the caller's word", word, before)
	oracle, seen := oracleOf(c.Params()), map[string]bool{}
	for _, codeword := range got {
		if seen[string(codeword)] {
			t.Fatalf("%s: %v is listed twice, want once", what, codeword)
		}
		if distance := unerasedDistance(word, codeword, erasures); distance > radius {
			t.Fatalf("%s: %v is at distance %d, want it within the radius", what, codeword, distance)
		}
		if !bytes.Equal(codeword, sent) && !oracle.IsCodeword(codeword) {
			t.Fatalf("%s: the list has %v, want only codewords", what, codeword)
		}
		seen[string(codeword)] = true
	}
	if !seen[string(sent)] {
		t.Fatalf("%+v, radius %d, %d erasures: the list lacks the word sent", c.Params(), radius, len(erasures))
	}
	return len(got) - 1
}

func TestDecodeListOneErrorPastEveryPreset(t *testing.T) {
	rng := rstest.NewRand(2)
	for _, name := range rsmend.Presets() {
		p, _ := rsmend.Lookup(name)
		c := newCode(t, p)
		for erased := range min(4, p.N-p.K-2) {
			sent := wordOf(p, randomFrames(t, c, rng, 1), 0)
			word, radius := bytes.Clone(sent), (p.N-p.K-erased)/2+1
			checkList(t, c, sent, word, rng.Damage(word, p.N, 1, symbolCount(p.Poly), radius, erased), radius)
		}
	}
}

// A codeword of least weight, split in two, is near both itself and zero.
func TestDecodeListBetweenTwoCodewords(t *testing.T) {
	p, _ := rsmend.Lookup("ccsds")
	c := newCode(t, p)
	light, zero := make([]byte, p.N), make([]byte, p.N)
	light[p.K-1] = 1
	if err := c.Encode(light); err != nil {
		t.Fatal(err)
	}
	for kept, want := range map[int][][]byte{15: {zero}, 16: {zero, light}, 17: {light, zero}, 18: {light}} {
		word := bytes.Clone(light)
		clear(word[p.K-1+kept:])
		if got, err := c.DecodeList(word, nil, 17); err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
			t.Errorf("%d symbols kept: got %v, %v; want %v", kept, got, err, want)
		}
	}
}

// Counting predicts C(120,6)·255^6/256^10 = 0.83 false entries for each word.
func TestDecodeListFalseCandidates(t *testing.T) {
	p, _ := rsmend.Lookup("dab+")
	c, rng, words, others := newCode(t, p), rstest.NewRand(3), rstest.Rounds(1000), 0
	for range words {
		sent := randomFrames(t, c, rng, 1)
		word := bytes.Clone(sent)
		others += checkList(t, c, sent, word, rng.Damage(word, p.N, 1, 256, 6, 0), 6)
	}
	if mean := float64(others) / float64(words); mean < 0.6 || mean > 1.1 {
		t.Errorf("%v false entries for each word, want 0.6 to 1.1", mean)
	}
}

func TestDecodeListAtLowRate(t *testing.T) {
	p := rsmend.Params{N: 200, K: 20, Poly: 0x187, FirstRoot: 112, RootStep: 11, DualBasis: true}
	rng := rstest.NewRand(4)
	for _, erased := range []int{0, 31} {
		c := newCode(t, p)
		sent := randomFrames(t, c, rng, 1)
		word, radius := bytes.Clone(sent), list.GuruswamiSudanRadius(p.N-erased, p.K, 2)
		checkList(t, c, sent, word, rng.Damage(word, p.N, 1, 256, radius, erased), radius)
	}
}

func TestDecodeListRefusals(t *testing.T) {
	c := newCode(t, rsmend.Params{N: 15, K: 13, Poly: 0x13, Interleave: 2})
	word := make([]byte, 15)
	for _, bad := range []struct {
		word     []byte
		erasures []int
		radius   int
		cause    string
	}{
		{make([]byte, 30), nil, 1, "one codeword of 15 bytes"},
		{append(make([]byte, 14), 16), nil, 1, "offset 14"},
		{word, []int{15}, 1, "erasure offset 15"},
		{word, []int{-1}, 1, "erasure offset -1"},
		{word, nil, -1, "negative"},
		{word, nil, 3, "Johnson limit of 1; the largest affordable radius is 2"},
		{word, []int{1, 2, 3}, 0, "3 erasures"},
	} {
		got, err := c.DecodeList(bad.word, bad.erasures, bad.radius)
		rstest.WantMessage(t, err, "rsmend: ", bad.cause)
		rstest.Want(t, bad.cause+": uncorrectable", errors.Is(err, rsmend.ErrUncorrectable), len(bad.erasures) > 2)
		if got != nil {
			t.Errorf("%s: got %v, want no list", bad.cause, got)
		}
	}

	c = newCode(t, rsmend.Params{N: 255, K: 32})
	_, err := c.DecodeList(make([]byte, 255), nil, 166)
	if refusal, ok := errors.AsType[*list.RadiusError](err); !ok || refusal.Max != list.MaxRadius(255, 32) {
		t.Errorf("got %v for too much work, want a RadiusError with Max %d", err, list.MaxRadius(255, 32))
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, radius := range []int{0, 112, 160} {
		if got, err := c.DecodeListContext(ctx, make([]byte, 255), nil, radius); got != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("radius %d: got %v, %v; want no list, and the context's error", radius, got, err)
		}
	}
}
