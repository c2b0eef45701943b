package cyclic_test

import (
	"bytes"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// The locators are the powers of α, which is 2, from the highest down.
func ExampleParams_Spec() {
	spec, err := cyclic.Params{N: 7, K: 3, Poly: 0xb}.Spec()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d %d %d\n", spec.Locators, spec.Multipliers, spec.Checks)
	// Output: [5 7 6 3 4 2 1] [1 1 1 1 1 1 1] 4
}

// encode returns the codeword of some data, as it is sent.
func encode(t *testing.T, backend kernels.Backend, p cyclic.Params, l cyclic.Layout, data []byte) []byte {
	t.Helper()
	spec, err := l.Spec(p)
	if err != nil {
		t.Fatal(err)
	}
	word := make([]byte, len(spec.Locators))
	dataAt, _ := spec.Parts()
	copy(word[dataAt:], data)
	if err := grs.New(spec, grs.Options{ISA: vec.ISA(backend)}).Frames(1, 1).Encode(word); err != nil {
		t.Fatal(err)
	}
	return word
}

func TestSpecIsTheCyclicCode(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		for _, name := range []string{"dmr", "uat-short", "ccsds-239"} {
			p := cyclic.Presets[name].Params
			word := encode(t, backend, p, cyclic.Layout{}, rstest.NewRand(1).Bytes(p.K))
			if !rstest.NewCyclicOracle(p.Poly, p.N, p.K, p.FirstRoot, p.RootStep, p.DualBasis).IsCodeword(word) {
				t.Errorf("%s: the word is %x, want a codeword", name, word)
			}
		}
	})
}

// Each layout is a word of the full cyclic code, with some symbols left out or moved.
func TestLayouts(t *testing.T) {
	full := cyclic.Params{N: 7, K: 4, Poly: 0xb, FirstRoot: 1}
	shortened := cyclic.Params{N: 5, K: 2, Poly: 0xb, FirstRoot: 1}
	data := []byte{5, 6}
	cases := []struct {
		layout   cyclic.Layout
		fullData []byte
		sent     []int // positions in the full word
	}{
		{layout: cyclic.Layout{}, fullData: []byte{0, 0, 5, 6}, sent: []int{2, 3, 4, 5, 6}},
		{layout: cyclic.Layout{ZerosAfterData: true}, fullData: []byte{5, 6, 0, 0}, sent: []int{0, 1, 4, 5, 6}},
		{layout: cyclic.Layout{Unsent: 1}, fullData: []byte{0, 0, 5, 6}, sent: []int{2, 3, 4, 5}},
		{layout: cyclic.Layout{LowestFirst: true}, fullData: []byte{0, 0, 6, 5}, sent: []int{6, 5, 4, 3, 2}},
	}
	oracle := rstest.NewCyclicOracle(full.Poly, full.N, full.K, full.FirstRoot, 1, full.DualBasis)
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		for _, c := range cases {
			// The oracle encodes by decoding with the parity erased.
			fullWord := oracle.Decode(slices.Concat(c.fullData, make([]byte, 3)), []int{4, 5, 6}, 0)
			var want []byte
			for _, position := range c.sent {
				want = append(want, fullWord[position])
			}
			if got := encode(t, backend, shortened, c.layout, data); !bytes.Equal(got, want) {
				t.Errorf("%+v: the word is %v, want %v", c.layout, got, want)
			}
		}
	})
}

func TestErrorsNameTheParameter(t *testing.T) {
	for name, p := range map[string]cyclic.Params{
		"Poly":       {N: 7, K: 3, Poly: 0x11b},
		"N":          {N: 8, K: 3, Poly: 0xb},
		"K":          {N: 7, K: 7},
		"FirstRoot":  {N: 7, K: 3, FirstRoot: -1},
		"RootStep":   {N: 7, K: 3, RootStep: 5},
		"DualBasis":  {N: 7, K: 3, DualBasis: true},
		"Interleave": {N: 7, K: 3, Interleave: -1},
	} {
		_, err := p.Spec()
		if want := "invalid " + name; !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("%+v gives the error %v, want one that starts with %q", p, err, want)
		}
	}
}

func TestEveryPresetIsACode(t *testing.T) {
	for name, p := range cyclic.Presets {
		spec, err := p.Layout.Spec(p.Params)
		if err == nil {
			err = spec.Check()
		}
		if err != nil {
			t.Errorf("%s gives the error %v, want none", name, err)
		}
	}
}
