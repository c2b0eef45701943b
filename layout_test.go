package rsmend_test

import (
	"encoding/hex"
	"fmt"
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
		codes := []rsmend.Params{
			{N: 200, K: 170},
			{N: 12, K: 5, Interleave: 3},
			{N: 54, K: 26, Poly: 0x43, FirstRoot: 1, Interleave: 17},
			{N: 9, K: 2, RootStep: 2},
		}
		// The four low bits of a variant choose the options.
		for variant := range 16 * len(codes) {
			p := codes[variant/16]
			reversed := variant&1 != 0
			zeros := variant&2 != 0
			unsent := 3 * (variant >> 2 & 1)
			byWord := variant&8 != 0
			opts := []rsmend.Option{rsmend.WithBackend(b), rsmend.WithUnsentParity(unsent)}
			if reversed {
				opts = append(opts, rsmend.WithLowestDegreeFirst())
			}
			if zeros {
				opts = append(opts, rsmend.WithZerosAfterData())
			}
			if byWord {
				opts = append(opts, rsmend.WithDataByCodeword())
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
			what := fmt.Sprint("variant ", variant)
			rstest.WantError(t, what, err, nil)
			rstest.WantSlice(t, what+": frames", frames, want)
			rng.Damage(frames, n, p.Interleave, size, (n-p.K)/2, 0)
			_, err = c.DecodeBatch(frames, nil, nil)
			rstest.WantError(t, what, err, nil)
			got, _ := c.AppendData(frames[:0], frames)
			rstest.WantSlice(t, what+": data", got, data)
		}
	})
}

func TestStandards(t *testing.T) {
	for name, want := range map[string]struct{ frame, data int }{
		"p25-facch":    {45, 26},
		"p25-sacch":    {52, 30},
		"jt65":         {63, 12},
		"rs41":         {156, 132},
		"fx25-255-191": {255, 191},
		"ao40":         {320, 256},
	} {
		c := newPreset(t, name)
		rstest.Want(t, name+": FrameSize", c.FrameSize(), want.frame)
		rstest.Want(t, name+": DataSize", c.DataSize(), want.data)
	}
	// Params alone would be another code.
	_, known := rsmend.Lookup("jt65")
	rstest.Want(t, "Lookup knows jt65", known, false)
	rstest.Want(t, "Standards has jt65", slices.Contains(rsmend.Standards(), "jt65"), true)
	for _, unsent := range []int{-1, 3} {
		if _, err := rsmend.NewPreset("dmr", rsmend.WithUnsentParity(unsent)); err == nil {
			t.Errorf("%d unsent of 3 parity symbols are accepted, want an error", unsent)
		}
	}
}
