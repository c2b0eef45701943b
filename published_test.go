package rsmend_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

// From Lavrinenko and Stepanova, "Decoding Reed-Solomon codes" (2023), which
// lists symbols lowest degree first.
func TestWorkedExamples(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		c := newCode(t, rsmend.Params{N: 7, K: 3, Poly: 0xb, FirstRoot: 1}, rsmend.WithBackend(b))
		for _, example := range [][2][]byte{
			{{4, 1, 2, 6, 4, 5, 1}, {4, 1, 6, 6, 4, 3, 1}},
			{{1, 6, 7, 2, 1, 6, 3}, {7, 6, 7, 2, 2, 6, 3}},
		} {
			slices.Reverse(example[0])
			slices.Reverse(example[1])
			for _, copies := range []int{1, 100} {
				words := bytes.Repeat(example[0], copies)
				stats, err := c.DecodeBatch(words, nil, nil)
				what := fmt.Sprintf("%d copies of %d", copies, example[0])
				rstest.WantError(t, what, err, nil)
				rstest.Want(t, what+": changed", stats.Changed, 2*copies)
				rstest.WantSlice(t, what, words, bytes.Repeat(example[1], copies))
			}
		}
	})
}

// The symbol for "HELLO WORLD" in a QR code of version 1, level M.
func TestQRCode(t *testing.T) {
	c := newCode(t, rsmend.Params{N: 26, K: 16})
	got, err := c.AppendFrames(nil, []byte{32, 91, 11, 120, 209, 114, 220, 77, 67, 64, 236, 17, 236, 17, 236, 17})
	if want := []byte{196, 35, 39, 119, 235, 215, 231, 226, 93, 23}; err != nil || !bytes.Equal(got[16:], want) {
		t.Errorf("parity %d, %v; want %d", got[16:], err, want)
	}
}

// satelliteFrames returns seven frames of the Suomi NPP downlink, from the test
// fixtures of github.com/bmflynn/ccsds-rs, without their markers and randomizer.
func satelliteFrames(t *testing.T) (frames []byte) {
	file, err := os.ReadFile("../shared/data/snpp_7cadus_2vcids.dat")
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	noise := bytes.Repeat([]byte{1}, 8*1020)
	for n := 8; n < len(noise); n++ {
		noise[n] = noise[n-1] ^ noise[n-3] ^ noise[n-5] ^ noise[n-8]
	}
	for unit := range slices.Chunk(file, 1024) {
		for n, bit := range noise {
			unit[4+n/8] ^= bit << (7 - n%8)
		}
		frames = append(frames, unit[4:]...)
	}
	return frames
}

func TestSatelliteFrames(t *testing.T) {
	p, _ := rsmend.Lookup("CCSDS")
	p.Interleave = 4
	frames := satelliteFrames(t)
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		c, rng := newCode(t, p, rsmend.WithBackend(b)), rstest.NewRand(1)
		for _, sent := range [][]byte{frames, bytes.Repeat(frames, 10)} {
			data, _ := c.AppendData(nil, sent)
			encoded, _ := c.AppendFrames(nil, data)
			rstest.WantSlice(t, "the data, encoded again", encoded, sent)
			ok, err := c.Verify(sent)
			rstest.WantError(t, "Verify", err, nil)
			rstest.Want(t, "Verify", ok, true)
			for burst, marked := range map[int]bool{64: false, 128: true} {
				got := bytes.Clone(sent)
				var erasures []int
				for start := 0; start < len(got); start += 1020 {
					at := start + rng.IntN(1021-burst)
					for i := at; i < at+burst; i++ {
						if got[i] ^= byte(1 + rng.IntN(255)); marked {
							erasures = append(erasures, i)
						}
					}
				}
				stats, err := c.DecodeBatch(got, erasures, nil)
				what := fmt.Sprint("bursts of ", burst)
				rstest.WantError(t, what, err, nil)
				rstest.Want(t, what+": words repaired", stats.Repaired, stats.Words)
				rstest.WantSlice(t, what, got, sent)
			}
		}
	})
}

func TestPresets(t *testing.T) {
	code := func(n, k, poly, firstRoot, step int, dual bool, depth int) rsmend.Params {
		return rsmend.Params{N: n, K: k, Poly: poly, FirstRoot: firstRoot, RootStep: step, DualBasis: dual, Interleave: depth}
	}
	want := map[string]rsmend.Params{
		"atsc":       code(207, 187, 0x11d, 0, 1, false, 1),
		"ccsds":      code(255, 223, 0x187, 112, 11, true, 1),
		"ccsds-239":  code(255, 239, 0x187, 120, 11, true, 1),
		"dab+":       code(120, 110, 0x11d, 0, 1, false, 1),
		"dvb":        code(204, 188, 0x11d, 0, 1, false, 1),
		"g709":       code(255, 239, 0x11d, 0, 1, false, 16),
		"uat-long":   code(48, 34, 0x187, 120, 1, false, 1),
		"uat-short":  code(30, 18, 0x187, 120, 1, false, 1),
		"uat-uplink": code(92, 72, 0x187, 120, 1, false, 6),

		"ccsds-conventional": code(255, 223, 0x187, 112, 11, false, 1),
		"ao40":               code(160, 128, 0x187, 112, 11, false, 2),
		"aos-header":         code(10, 6, 0x13, 6, 1, false, 1),
		"dmr":                code(12, 9, 0x11d, 1, 1, false, 1),
		"p25-24-12":          code(24, 12, 0x43, 1, 1, false, 1),
		"p25-24-16":          code(24, 16, 0x43, 1, 1, false, 1),
		"p25-36-20":          code(36, 20, 0x43, 1, 1, false, 1),
		"fx25-255-239":       code(255, 239, 0x11d, 1, 1, false, 1),
		"fx25-255-223":       code(255, 223, 0x11d, 1, 1, false, 1),
		"fx25-255-191":       code(255, 191, 0x11d, 1, 1, false, 1),
	}
	for _, name := range rsmend.Presets() {
		p, known := rsmend.Lookup(name)
		rstest.Want(t, "Lookup knows "+name, known, true)
		rstest.Want(t, name, newCode(t, p).Params(), want[name])
	}
	_, known := rsmend.Lookup("par2")
	rstest.Want(t, "Lookup knows par2", known, false)
	rstest.Want(t, "presets", len(rsmend.Presets()), len(want))
}
