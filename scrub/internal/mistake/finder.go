// Package mistake tells the user's mistakes from damage.
//
// With the wrong matrix or counts, or with files in the wrong order, healthy shards look damaged.
// The codec refuses them, but cannot say why. So a [Finder] takes samples of what was refused, and tries
// them under the settings that the user may have meant. If some fit, its error says which.
package mistake

import (
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/examine"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// A Finder watches the findings of a survey. It searches once: as soon as it has enough samples,
// so that a mistake is not read to the end of a large stripe, or else when the survey is over.
type Finder struct {
	stripe   *stored.Stripe
	scrubbed stored.Interval

	refused   []stored.Interval // where to take samples; at most maxSamples
	unchecked bool              // some finding had no parity left to check it with
}

// NewFinder returns a Finder for the survey of some of a stripe.
func NewFinder(stripe *stored.Stripe, scrubbed stored.Interval) *Finder {
	return &Finder{stripe: stripe, scrubbed: scrubbed}
}

// Note takes the next finding. Its error matches [Err] if a mistake explains the refusals better
// than damage does. Any other is from reading the stripe.
func (f *Finder) Note(finding *examine.Finding) error {
	if finding.Unchecked {
		f.unchecked = true
		return nil // any settings would fit
	}
	if !finding.Refused || len(f.refused) == maxSamples {
		return nil
	}
	f.refused = append(f.refused, f.sampleOf(finding))
	if len(f.refused) < maxSamples {
		return nil
	}
	return f.search()
}

// Finish is called after the last finding. Its errors are those of Note.
func (f *Finder) Finish() error {
	if 0 < len(f.refused) && len(f.refused) < maxSamples {
		if err := f.search(); err != nil {
			return err
		}
	}
	if f.unchecked {
		return f.checkNames()
	}
	return nil
}

// checkNames looks for names in the order of a glob, which puts s10 before s2. Where no parity is left
// to check with, they are all the evidence there is.
func (f *Finder) checkNames() error {
	names := namesOf(f.stripe)
	numbered := byNumbersInPath(names)
	if slices.IsSorted(names) && !numbered.isGiven() {
		return wrongSettings(f.stripe, f.stripe.Layout.Matrix, numbered)
	}
	return nil
}

// sampleOf returns where to sample a refusal: at its doubt if it has one, or else at its start.
func (f *Finder) sampleOf(finding *examine.Finding) stored.Interval {
	at := finding.Range.Start
	if finding.Doubt != nil {
		at = finding.Doubt.Range.Start
	}
	size := f.sampleSize()
	return interval.At(at-at%size, size).Intersect(finding.Range)
}

// controls returns where to take samples from all over the range, whether it is damaged there or not.
func (f *Finder) controls() (controls []stored.Interval) {
	spacing := max(stored.Sector, f.scrubbed.Len()/maxSamples)
	for at := f.scrubbed.Start; at < f.scrubbed.End; at += spacing {
		controls = append(controls, interval.At(at, f.sampleSize()).Intersect(f.scrubbed))
	}
	return controls
}

// sampleSize is how much a sample has of each shard: a sector, or a smaller power of two if there are very many.
func (f *Finder) sampleSize() int64 {
	share := int64(sampleMemory) >> bits.Len(uint(len(f.stripe.Shards)-1))
	return max(f.stripe.Layout.Granule(), min(stored.Sector, share))
}

func (f *Finder) search() error {
	t, err := newTrial(f.stripe, f.refused, f.controls())
	if err != nil {
		return err
	}
	for _, guess := range guesses {
		if mistake := guess(f.stripe, t); mistake != nil {
			return mistake
		}
	}
	return nil
}
