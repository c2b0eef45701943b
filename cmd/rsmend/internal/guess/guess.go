// Package guess finds the settings that a sample of bare codewords fits.
package guess

import (
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/settings"
)

// SampleSize is as much as is of use.
const SampleSize = 64 << 10

// leastEvidence is in bits. Some hundreds of settings are tried.
const leastEvidence = 40

// Hopeless reports whether so many words fail that the settings are the likely fault.
func Hopeless(words, failed int64) bool { return words > 0 && failed*10 >= words*9 }

// Markers returns advice if the sample is a capture with markers, and otherwise "".
func Markers(sample []byte) string {
	size, ok := cadu.Spacing(sample)
	switch {
	case !ok:
		return ""
	case size > 0 && size%255 == 0:
		return fmt.Sprintf("the input has CCSDS markers, and fits --cadu --code ccsds --interleave %d", size/255)
	case size > 0:
		return fmt.Sprintf("the input has CCSDS markers, with frames of %d bytes between them, and is for --cadu", size)
	}
	return "the input starts with a CCSDS marker, and seems to be for --cadu"
}

// Fits returns the flags that fit a sample best, at most three: another depth of the given code,
// or a preset.
func Fits(sample []byte, given cyclic.Preset) (flags []string) {
	type fit struct {
		flags    string
		evidence int
	}
	var fits []fit
	o := settings.Default()
	try := func(name string, p cyclic.Preset, deepest int) {
		spec, err := p.Layout.Spec(p.Params)
		if err = cmp.Or(err, o.Resolve()); err != nil || p.Layout.ByCodeword {
			return
		}
		code := grs.New(spec, o.Engine())
		for depth := 1; depth <= max(deepest, p.Params.Interleave); depth++ {
			if flags := name; deepest > 0 || depth == p.Params.Interleave {
				if depth != p.Params.Interleave {
					flags = strings.TrimSpace(fmt.Sprintf("%s --interleave %d", name, depth))
				}
				fits = append(fits, fit{flags, evidence(code, depth, sample)})
			}
		}
	}
	try("", given, 32)
	for _, name := range slices.Sorted(maps.Keys(cyclic.Presets)) {
		p, deepest := cyclic.Presets[name], 0
		if strings.HasPrefix(name, "ccsds") || name == "dab+" {
			deepest = 24
		}
		if given.Params.Interleave = p.Params.Interleave; given != p {
			try("--code "+name, p, deepest)
		}
	}
	slices.SortStableFunc(fits, func(a, b fit) int { return cmp.Compare(b.evidence, a.evidence) })
	for _, f := range fits[:min(3, len(fits))] {
		if f.evidence >= max(leastEvidence, fits[0].evidence*9/10) && f.flags != "" {
			flags = append(flags, f.flags)
		}
	}
	return flags
}

// evidence returns about how many bits of the sample a code accounts for, if most words decode.
// Frames of one repeated byte fit anything, and do not count.
func evidence(code *grs.Code, depth int, sample []byte) (sum int) {
	spec := code.Spec()
	size, m := depth*len(spec.Locators), spec.Field.Bits()
	var frames []byte
	for frame := range slices.Chunk(sample[:len(sample)/size*size], size) {
		if slices.Min(frame) != slices.Max(frame) {
			frames = append(frames, frame...)
		}
	}
	counts := make([]int, len(frames)/len(spec.Locators))
	if stats, err := code.Frames(depth, 1).Decode(frames, nil, counts); err != nil || 2*stats.Failed > stats.Words {
		return 0
	}
	for _, errors := range counts {
		// An error takes a value and a place, of which the order does not count.
		if errors >= 0 {
			sum += spec.Checks*m - errors*(m+bits.Len(uint(len(spec.Locators)))-bits.Len(uint(errors/3)))
		}
	}
	if sum < 4*len(counts) {
		return 0
	}
	return sum
}
