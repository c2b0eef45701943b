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
	report, err := s.repairBeside(&h)
	if h.Check != nil && isBeyondRepair(err) {
		return s.rewriteParity(&h, err)
	}
	return report, err
}

// repairBeside repairs the regions that the hints' bad ranges make.
func (s *subject) repairBeside(h *Hints) (Report, error) {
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
	doubts, err := collectDoubts(regions, s.leeway(h))
	if err != nil {
		return Report{}, err
	}
	if len(doubts) == 0 && h.Check == nil {
		return s.mend(regions, stripe.Write)
	}
	return s.choose(doubts, h)
}

// A leeway says which doubts a call goes on with. Any other refuses the stripe at once, before the
// costly search for the explanations of those that follow.
type leeway int

const (
	noDoubt           leeway = iota // none
	singleExplanation               // those for which a complete search has found just one
	anyExplanation                  // those that have any, since a check can choose
)

func (s *subject) leeway(h *Hints) leeway {
	switch {
	case h.Check != nil:
		return anyExplanation
	case h.isEmpty() && !s.codec.isWide(): // with wide symbols, no hints count as hints that say nothing
		return noDoubt
	}
	return singleExplanation
}

func (l leeway) allows(d *ambiguity.Doubt) bool {
	switch l {
	case anyExplanation:
		return len(d.Explanations) > 0
	case singleExplanation:
		return len(d.Explanations) == 1 && d.Exhaustive
	}
	return false
}

// collectDoubts returns the doubts about some regions that have been weighed, in order, or an error
// for the first that is not allowed.
func collectDoubts(regions []region, l leeway) (doubts []ambiguity.Doubt, err error) {
	for i := range regions {
		if regions[i].inDoubt == nil {
			continue
		}
		doubts, err = appendDoubts(doubts, regions[i].inDoubt, l)
		if err != nil {
			return nil, err
		}
	}
	return doubts, nil
}

// appendDoubts is a function of its own because a loop over an iterator moves the variables that it
// sets to the heap, which only a region in doubt should pay for.
func appendDoubts(doubts []ambiguity.Doubt, w *weighing, l leeway) ([]ambiguity.Doubt, error) {
	for d := range w.doubts() {
		if !l.allows(&d) {
			return nil, doubtError(d)
		}
		doubts = append(doubts, d)
	}
	return doubts, nil
}
