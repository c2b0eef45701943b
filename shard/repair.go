package shard

import (
	"fmt"
	"iter"
	"strings"

	"github.com/rsmend/rsmend/shard/internal/ambiguity"
)

// Repair finds the corrupt shards and repairs them in place, rebuilds the missing
// ones as [Codec.Reconstruct] does, and reports both. It bears the damage that
// [Codec.Correct] does, but it weighs rival explanations for every 4,096 columns, and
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
	if c.long() || len(h.Bad) > 0 || len(h.Good) > 0 || h.Check != nil {
		return c.repairWith(shards, h)
	}
	s, err := c.newStripe(shards)
	if err != nil {
		return Report{}, err
	}
	regions := [1]region{s.whole()}
	if err := s.judge(&regions[0], true); err != nil {
		return Report{}, err
	}
	if regions[0].weighed.InDoubt() {
		if err := firstDispute(s.disputes(&regions[0])); err != nil {
			regions[0].forget()
			return Report{}, err
		}
	}
	return s.mend(regions[:], true)
}

// An AmbiguousError is the first range of columns whose damage has more than one
// explanation. It matches [ErrAmbiguous] and [ErrUncorrectable].
type AmbiguousError struct {
	Extent Extent

	// Each explanation lists the shards that would be wrong within the extent. The first
	// is what [Codec.Correct] takes, unless a hint rules that out. There may be others.
	Explanations [][]int

	// Likeliest is the index of the explanation that the evidence favours. It is −1 if that favours
	// none, but misplaced bytes, or the wrong matrix, counts or order.
	Likeliest int

	Reason string // for people
}

func (e *AmbiguousError) Error() string {
	const shown = 3
	var stories []string
	for _, shards := range e.Explanations[:min(shown, len(e.Explanations))] {
		stories = append(stories, fmt.Sprint(shards))
	}
	if len(stories) < len(e.Explanations) || len(stories) < 2 {
		stories = append(stories, "others")
	}
	return fmt.Sprintf("shard: at offsets %d to %d, the wrong shards are either %s (%s): %v",
		e.Extent.Start, e.Extent.End-1, strings.Join(stories, " or "), e.Reason, ErrAmbiguous)
}

// Unwrap returns ErrAmbiguous and ErrUncorrectable.
func (e *AmbiguousError) Unwrap() []error { return []error{ErrAmbiguous, ErrUncorrectable} }

// firstDispute returns its refusal, or nil if there is none.
func firstDispute(disputes iter.Seq[ambiguity.Dispute]) error {
	for d := range disputes {
		return refusal(d)
	}
	return nil
}

func refusal(d ambiguity.Dispute) error {
	if len(d.Explanations) == 0 {
		return fmt.Errorf("shard: at offset %d, no explanation was found that spares the good shards: %w", d.Start, ErrUncorrectable)
	}
	return &AmbiguousError{Extent: Extent(d.Extent), Explanations: d.Explanations, Likeliest: d.Likeliest, Reason: d.Reason.String()}
}
