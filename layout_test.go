package rsmend_test

import (
	"bytes"
	"encoding/hex"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

func TestFX25(t *testing.T) {
	frame, _ := hex.DecodeString("7ea88aa6a8404060ae84649ea6b46303f0466f6f5f84c2e4bef416fbf9f9f9f94ee5d4598cfb1063d7683afb1e9f6cd0")
	if ok, err := newPreset(t, "FX25-48-32").Verify(frame); !ok {
		t.Error("not a codeword:", err)
	}
}

// Each layout is a plain code's words, rearranged.
func TestLayouts(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		rng := rstest.NewRand(1)
		for variant := range 16 * 4 {
			p := []rsmend.Params{{N: 200, K: 170}, {N: 12, K: 5, Interleave: 3}, {N: 54, K: 26, Poly: 0x43, FirstRoot: 1, Interleave: 17}, {N: 9, K: 2, RootStep: 2}}[variant/16]
			reversed, zeros, unsent, byWord := variant&1 != 0, variant&2 != 0, variant&4/4*3, variant&8 != 0
			opts := []rsmend.Option{rsmend.WithBackend(b), rsmend.WithUnsentParity(unsent)}
			for bit, opt := range map[int]rsmend.Option{1: rsmend.WithLowestDegreeFirst(), 2: rsmend.WithZerosAfterData(), 8: rsmend.WithDataByCodeword()} {
				if variant&bit != 0 {
					opts = append(opts, opt)
				}
			}
			c, plain := newCode(t, p, opts...), p
			p = c.Params()
			size := map[int]int{0x43: 64, 0x11d: 256}[p.Poly]
			if plain.Interleave = 1; zeros {
				plain.N, plain.K = size-1, size-1-p.N+p.K
			}
			model, n := newCode(t, plain), p.N-unsent
			data := rng.Symbols((1+variant%3*40)*c.DataSize(), size)
			want := make([]byte, len(data)/p.K*n)
			for w := range len(data) / p.K {
				word, frame, lane := make([]byte, plain.N), w/p.Interleave, w%p.Interleave
				for i := range p.K {
					if word[i] = data[frame*c.DataSize()+i*p.Interleave+lane]; byWord {
						word[i] = data[w*p.K+i]
					}
				}
				if reversed {
					slices.Reverse(word[:p.K])
				}
				if err := model.Encode(word); err != nil {
					t.Fatal(err)
				}
				if word = slices.Delete(word, p.K, plain.K)[:n]; reversed {
					slices.Reverse(word)
				}
				for i, x := range word {
					want[frame*c.FrameSize()+i*p.Interleave+lane] = x
				}
			}
			frames, err := c.AppendFrames(nil, data)
			if err != nil || !bytes.Equal(frames, want) {
				t.Fatalf("variant %d: wrong frames: %v", variant, err)
			}
			rng.Damage(frames, n, p.Interleave, size, (n-p.K)/2, 0)
			_, err = c.DecodeBatch(frames, nil, nil)
			if got, _ := c.AppendData(frames[:0], frames); err != nil || !bytes.Equal(got, data) {
				t.Fatalf("variant %d: wrong data: %v", variant, err)
			}
		}
	})
}

func TestStandards(t *testing.T) {
	for name, size := range map[string][2]int{"p25-facch": {45, 26}, "p25-sacch": {52, 30}, "jt65": {63, 12}, "rs41": {156, 132}, "fx25-255-191": {255, 191}, "ao40": {320, 256}} {
		if c := newPreset(t, name); c.FrameSize() != size[0] || c.DataSize() != size[1] {
			t.Errorf("%s has %d and %d", name, c.FrameSize(), c.DataSize())
		}
	}
	// Params alone would be another code.
	if _, ok := rsmend.Lookup("jt65"); ok || !slices.Contains(rsmend.Standards(), "jt65") {
		t.Error("Lookup knows jt65, or Standards does not")
	}
	for _, unsent := range []int{-1, 3} {
		if _, err := rsmend.NewPreset("dmr", rsmend.WithUnsentParity(unsent)); err == nil {
			t.Errorf("%d unsent", unsent)
		}
	}
}
