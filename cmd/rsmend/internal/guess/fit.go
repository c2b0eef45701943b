package guess

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/settings"
)

// A Fit is a change of settings under which a sample decodes. The zero value changes nothing.
type Fit struct {
	Preset string // the name of another code, or "" for the one that was given
	Depth  int    // another interleave, or 0 for that code's own
}

// Fits returns the few changes to the given settings that fit a sample of bare codewords best, the
// best first. It returns nil if none fits.
func (s *Sample) Fits(given cyclic.Preset) []Fit {
	options := settings.Default()
	if err := options.Resolve(); err != nil {
		return nil
	}
	var scores []score
	for _, c := range candidates(given) {
		scores = append(scores, c.try(s.bytes, options.Engine())...)
	}
	return best(scores)
}

// A candidate is a code to try, at its own depth and at each from 1 to maxDepth.
type candidate struct {
	name     string // as for Fit.Preset
	preset   cyclic.Preset
	maxDepth int // 0 if its standard fixes the depth
}

// candidates returns the given code, and then each preset that differs from it in more than depth.
func candidates(given cyclic.Preset) []candidate {
	all := []candidate{{preset: given, maxDepth: maxGivenDepth}}
	for _, name := range slices.Sorted(maps.Keys(cyclic.Presets)) {
		c := candidate{name: name, preset: cyclic.Presets[name]}
		if depthVaries(name) {
			c.maxDepth = maxPresetDepth
		}
		if !sameButForDepth(c.preset, given) {
			all = append(all, c)
		}
	}
	return all
}

// depthVaries reports whether a preset's standard leaves the depth to each link.
func depthVaries(name string) bool { return strings.HasPrefix(name, "ccsds") || name == "dab+" }

func sameButForDepth(a, b cyclic.Preset) bool {
	a.Params.Interleave = b.Params.Interleave
	return a == b
}

type score struct {
	fit      Fit
	evidence int // in bits
}

// try scores the candidate at each of its depths, in ascending order.
func (c candidate) try(sample []byte, options grs.Options) (scores []score) {
	if c.preset.Layout.ByCodeword {
		return nil // the frames are the same without it, so no sample can show it
	}
	spec, err := c.preset.Layout.Spec(c.preset.Params)
	if err != nil {
		return nil
	}
	code := grs.New(spec, options)

	ownDepth := c.preset.Params.Interleave
	firstDepth := 1
	if c.maxDepth == 0 {
		firstDepth = ownDepth
	}
	for depth := firstDepth; depth <= max(c.maxDepth, ownDepth); depth++ {
		fit := Fit{Preset: c.name}
		if depth != ownDepth {
			fit.Depth = depth
		}
		scores = append(scores, score{fit, evidence(code, depth, sample)})
	}
	return scores
}

// best returns the fits that come near the highest score. The given settings compete for a place,
// but are not returned.
func best(scores []score) (fits []Fit) {
	slices.SortStableFunc(scores, func(a, b score) int { return cmp.Compare(b.evidence, a.evidence) })
	for _, s := range scores[:min(maxFits, len(scores))] {
		needed := max(minEvidence, scores[0].evidence*nearBestPercent/100)
		if s.evidence >= needed && s.fit != (Fit{}) {
			fits = append(fits, s.fit)
		}
	}
	return fits
}

// evidence returns about how many bits of the sample a code accounts for. Random bytes would give
// as much about once in 2^evidence times. It is 0 if most words fail.
func evidence(code *grs.Code, depth int, sample []byte) int {
	spec := code.Spec()
	wordSize := len(spec.Locators)
	frames := variedFrames(sample, depth*wordSize)
	counts := make([]int, len(frames)/wordSize)
	stats, err := code.Frames(depth, 1).Decode(frames, nil, counts)
	if err != nil || 2*stats.Failed > stats.Words {
		return 0
	}
	sum := 0
	for _, errors := range counts {
		if errors >= 0 {
			sum += wordEvidence(spec, errors)
		}
	}
	if sum < minEvidencePerWord*len(counts) {
		return 0
	}
	return sum
}

// wordEvidence returns the bits of a word's checks, less those that it takes to describe its errors.
// Each error takes a value and a position. Their order does not count, which gives back log₂ e!
// bits for e errors, or about log₂(e/3) each.
func wordEvidence(spec grs.Spec, errors int) int {
	valueBits := spec.Field.Bits()
	positionBits := bits.Len(uint(len(spec.Locators)))
	orderBits := bits.Len(uint(errors / 3))
	return spec.Checks*valueBits - errors*(valueBits+positionBits-orderBits)
}

// variedFrames returns a copy of the whole frames in a sample, without those that are one byte
// repeated, which fit any code.
func variedFrames(sample []byte, frameSize int) (frames []byte) {
	whole := sample[:len(sample)/frameSize*frameSize]
	for frame := range slices.Chunk(whole, frameSize) {
		if slices.Min(frame) != slices.Max(frame) {
			frames = append(frames, frame...)
		}
	}
	return frames
}
