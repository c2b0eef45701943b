package shard

// Letting the hints choose among explanations.
//
// An explanation is tried by treating its shards as bad ranges, and mending a copy of the stripe.
// The caller's stripe is written only at the end, from the one copy that the hints accept.

import (
	"bytes"
	"slices"

	"github.com/rsmend/rsmend/shard/internal/ambiguity"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// maxCombinations bounds the work, since each is a repair of the whole stripe and a call to the
// caller's check. The comment on Hints.Check promises it.
const maxCombinations = 256

// A candidate is a copy of the stripe that has been mended, and that the hints accept.
type candidate struct {
	shards [][]byte
	report Report
}

// choose tries the combinations of some doubts' explanations, and repairs the stripe if the hints
// leave just one result. With no doubts there is one combination: the nearest codewords.
func (s *subject) choose(doubts []ambiguity.Doubt, h *Hints) (Report, error) {
	if err := s.checkApart(); err != nil {
		return Report{}, err
	}
	var chosen *candidate
	for _, combination := range combinations(doubts) {
		next := s.try(combination.badRanges(doubts, h.Bad), h)
		switch {
		case next == nil:
		case chosen == nil:
			chosen = next
		case !slices.EqualFunc(chosen.shards, next.shards, bytes.Equal):
			return Report{}, doubtError(doubts[0])
		}
	}
	switch {
	case chosen != nil:
		return s.adopt(chosen), nil
	case h.Check != nil:
		return Report{}, errFailsCheck
	}
	return Report{}, doubtError(doubts[0])
}

// rewriteParity is the last resort for a stripe that has been refused: if the data as found passes
// the caller's check, all the damage is in the parity. Otherwise it returns the refusal.
func (s *subject) rewriteParity(h *Hints, refusal error) (Report, error) {
	if err := s.checkApart(); err != nil {
		return Report{}, err
	}
	bad := slices.Clone(h.Bad)
	for i := s.codec.data; i < len(s.shards); i++ {
		bad = append(bad, Range{Shard: i, Start: 0, End: s.size})
	}
	asFound := s.try(bad, h)
	if asFound == nil {
		return Report{}, refusal
	}
	return s.adopt(asFound), nil
}

// try mends a copy of the stripe beside some bad ranges. It returns nil if that cannot be done, or
// changes a good shard, or fails the check.
func (s *subject) try(bad []Range, h *Hints) *candidate {
	copied := *s
	copied.shards = make([][]byte, len(s.shards))
	for i, shard := range s.shards {
		copied.shards[i] = bytes.Clone(shard)
	}
	report, err := copied.correctWithErasures(bad)
	if err != nil {
		return nil
	}
	isGood := func(shard int) bool { return slices.Contains(s.good, shard) }
	if slices.ContainsFunc(report.Corrupt, isGood) || !h.passes(copied.shards) {
		return nil
	}
	return &candidate{shards: copied.shards, report: report}
}

// correctWithErasures writes the nearest codewords beside some bad ranges.
func (s *subject) correctWithErasures(bad []Range) (Report, error) {
	regions, err := s.divide(bad)
	if err != nil {
		return Report{}, err
	}
	defer release(regions)
	if err := s.judge(regions, takeNearest); err != nil {
		return Report{}, err
	}
	return s.mend(regions, stripe.Write)
}

// adopt copies what a candidate has changed into the stripe, and returns its report.
func (s *subject) adopt(c *candidate) Report {
	for _, d := range c.report.Damage {
		shard := withLength(s.shards[d.Shard], s.size)
		for _, e := range d.Extents {
			copy(shard[e.Start:e.End], c.shards[d.Shard][e.Start:])
		}
		s.shards[d.Shard] = shard
	}
	return c.report
}

// A combination has, for each of some doubts, the index of one of its explanations.
type combination []int

// badRanges returns the caller's bad ranges, and those that make the decoder take c's explanations.
func (c combination) badRanges(doubts []ambiguity.Doubt, given []Range) []Range {
	bad := slices.Clone(given)
	for k, d := range doubts {
		explanation := d.Explanations[c[k]]
		if slices.Equal(explanation, d.Nearest) {
			continue // it takes that by itself
		}
		for _, shard := range explanation {
			bad = append(bad, Range{Shard: shard, Start: d.Columns.Start, End: d.Columns.End})
		}
	}
	return bad
}

// combinations returns all of them, unless they are too many.
func combinations(doubts []ambiguity.Doubt) []combination {
	all := []combination{nil}
	for _, d := range doubts {
		if len(all)*len(d.Explanations) > maxCombinations {
			return uniformCombinations(doubts)
		}
		var longer []combination
		for _, prefix := range all {
			for index := range d.Explanations {
				longer = append(longer, append(slices.Clip(prefix), index))
			}
		}
		all = longer
	}
	return all
}

// uniformCombinations takes the doubts to have one cause, which has the same rank among the
// explanations of each: all the first ones, then all the second ones, and so on. A doubt that has
// run out keeps its last.
func uniformCombinations(doubts []ambiguity.Doubt) (all []combination) {
	for rank := range 1 + ambiguity.MaxAlternatives {
		c := make(combination, len(doubts))
		for k, d := range doubts {
			c[k] = min(rank, len(d.Explanations)-1)
		}
		all = append(all, c)
	}
	return slices.CompactFunc(all, slices.Equal)
}
