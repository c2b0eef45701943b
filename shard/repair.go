package shard

import (
	"errors"

	"github.com/rsmend/rsmend/shard/internal/ambiguity"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// Repair finds the corrupt shards and repairs them in place, rebuilds the missing
// ones as [Codec.Reconstruct] does, and reports both. It bears the damage that
// [Codec.Correct] does, but it weighs other explanations for every 4,096 columns, and
// where two fit it refuses with an [*AmbiguousError]. Hints can settle that.
//
// It is all or nothing: with any error the stripe comes back untouched. On an intact
// stripe with no hints it writes nothing, does not allocate once warm, and is as
// quick as Verify.
//
// Without [Hints.Check], two things escape it. New data whose parity was never
// written looks exactly like rot, and is rolled back. And where as many shards are
// missing or known to be bad as there is parity, the others are trusted.
func (c *Codec) Repair(shards [][]byte, h Hints) (Report, error) {
	s := subject{codec: c, shards: shards}
	if err := s.measure(); err != nil {
		return Report{}, err
	}
	if h.isEmpty() {
		return s.repair([]region{s.whole()}, &h)
	}
	good, err := h.checkAgainst(shards, s.size)
	if err != nil {
		return Report{}, err
	}
	s.good = good
	report, err := s.repairWithHints(&h)
	if h.Check != nil && isBeyondRepair(err) {
		return s.rewriteParity(&h, err)
	}
	return report, err
}

// repairWithHints repairs the regions that the hints' bad ranges make.
func (s *subject) repairWithHints(h *Hints) (Report, error) {
	regions, err := s.divide(h.Bad)
	if err != nil {
		return Report{}, err
	}
	return s.repair(regions, h)
}

// isBeyondRepair reports whether an error says that the damage has no explanation, rather than several.
func isBeyondRepair(err error) bool {
	return errors.Is(err, ErrUncorrectable) && !errors.Is(err, ErrAmbiguous)
}

// repair judges and weighs the regions. It mends them in place if nothing is in doubt or has to be
// checked, and otherwise leaves the choice to the hints.
func (s *subject) repair(regions []region, h *Hints) (Report, error) {
	defer release(regions)
	if err := s.judge(regions, weighAlternatives); err != nil {
		return Report{}, err
	}
	if !s.isDamaged(regions) {
		if !h.passes(s.shards) {
			return Report{}, errFailsCheck
		}
		return Report{}, nil
	}
	doubts, err := collectDoubts(regions, h)
	if err != nil {
		return Report{}, err
	}
	if len(doubts) == 0 && h.Check == nil {
		return s.mend(regions, stripe.Write)
	}
	return s.choose(doubts, h)
}

// maySettle reports whether the hints can choose among a doubt's explanations. Any other doubt refuses
// the stripe at once, before the costly search for the explanations of those that follow.
func (h *Hints) maySettle(d *ambiguity.Doubt) bool {
	if h.Check != nil {
		return len(d.Explanations) > 0
	}
	return len(d.Explanations) == 1 && d.Exhaustive // the good shards have ruled out the others
}

// collectDoubts returns the doubts about some regions that have been weighed, in order, or an error
// for the first that the hints cannot settle.
func collectDoubts(regions []region, h *Hints) (doubts []ambiguity.Doubt, err error) {
	for i := range regions {
		if regions[i].inDoubt == nil {
			continue
		}
		doubts, err = appendDoubts(doubts, regions[i].inDoubt, h)
		if err != nil {
			return nil, err
		}
	}
	return doubts, nil
}

// appendDoubts is a function of its own because a loop over an iterator moves the variables that it
// sets to the heap, which only a region in doubt should pay for.
func appendDoubts(doubts []ambiguity.Doubt, w *weighing, h *Hints) ([]ambiguity.Doubt, error) {
	for d := range w.doubts() {
		if !h.maySettle(&d) {
			return nil, doubtError(d)
		}
		doubts = append(doubts, d)
	}
	return doubts, nil
}
