package shard

// Repairing with what the caller knows.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
)

// Hints are what the caller of [Codec.Repair] knows about a stripe. The zero value
// says nothing.
type Hints struct {
	// Bad lists ranges whose contents count for nothing, such as sectors that could
	// not be read. They may overlap. Each costs one parity shard over its columns, where
	// unknown damage costs two. The report has the bytes in them that were wrong.
	Bad []Range

	// Good lists shards that are known to be right. They are never changed, and an
	// explanation that blames one is dropped.
	Good []int

	// Check reports whether all the data shards are right, as by a checksum. A result
	// must pass it, even for a stripe that looks intact. It chooses among up to 256
	// combinations of explanations, and if only the data as found passes, the parity is
	// rewritten. It may be given a copy of the stripe, which it must not change or keep.
	Check func(shards [][]byte) bool

	_ struct{} // so that fields can be added
}

// A Range is the bytes of one shard from offset Start to End−1.
type Range struct{ Shard, Start, End int }

const maxCombinations = 256

var errChecksum = fmt.Errorf("shard: no explanation passes the caller's check: %w", ErrUncorrectable)

// A plan is a stripe that has been judged, whatever the width of its symbols.
type plan struct {
	dirty    bool                          // there is something to mend
	disputes []iter.Seq[ambiguity.Dispute] // of the regions that may have any
	mend     func() (Report, error)        // takes the nearest codewords
}

// A hinted is a stripe and what the caller knows of it.
type hinted struct {
	Hints
	codec  *Codec
	shards [][]byte
	size   int
}

func (c *Codec) repairWith(shards [][]byte, h Hints) (Report, error) {
	size, _, err := c.measure(shards)
	if err == nil {
		err = cmp.Or(c.recoverable(shards), h.check(shards, size))
	}
	if err != nil {
		return Report{}, err
	}
	h.Good = slices.Compact(slices.Sorted(slices.Values(h.Good)))
	s := hinted{h, c, shards, size}
	report, err := s.repair()
	if h.Check == nil || !errors.Is(err, ErrUncorrectable) || errors.Is(err, ErrAmbiguous) {
		return report, err
	}
	if err := checkApart(shards, size, anyShard); err != nil {
		return Report{}, err
	}
	if asFound := s.try(s.parityOnly()); asFound != nil {
		return asFound.adopt(shards, size), nil
	}
	return Report{}, err
}

// plan judges the stripe, or a copy of it.
func (s *hinted) plan(shards [][]byte, bad []Range, weigh bool) (plan, error) {
	if s.codec.long() {
		long := longStripe{codec: s.codec, shards: shards, size: s.size, good: s.Good}
		return long.plan(bad, weigh)
	}
	short := stripe{codec: s.codec, shards: shards, size: s.size, missing: setOf(empties(shards)), good: s.Good}
	return short.plan(bad, weigh)
}

func (s *hinted) repair() (Report, error) {
	p, err := s.plan(s.shards, s.Bad, true)
	switch {
	case err != nil:
		return Report{}, err
	case !p.dirty && s.Check != nil && !s.Check(s.shards):
		return Report{}, errChecksum
	case !p.dirty:
		return Report{}, nil
	}
	var disputes []ambiguity.Dispute
	for _, region := range p.disputes {
		for d := range region {
			settled := len(d.Explanations) == 1 && d.Exhaustive
			if len(d.Explanations) == 0 || s.Check == nil && !settled {
				return Report{}, refusal(d)
			}
			disputes = append(disputes, d)
		}
	}
	if s.Check == nil && disputes == nil {
		return p.mend()
	}
	if err := checkApart(s.shards, s.size, anyShard); err != nil {
		return Report{}, err
	}
	chosen, err := s.settle(disputes)
	if err != nil {
		return Report{}, err
	}
	return chosen.adopt(s.shards, s.size), nil
}

// check returns an error unless the hints are about such a stripe.
func (h *Hints) check(shards [][]byte, size int) error {
	good := map[int]bool{}
	for _, i := range h.Good {
		if good[i] = true; i < 0 || i >= len(shards) || len(shards[i]) == 0 {
			return fmt.Errorf("shard: good shard %d is not one of the %d, or is missing", i, len(shards))
		}
	}
	for _, r := range h.Bad {
		switch {
		case r.Shard < 0 || r.Shard >= len(shards) || r.Start < 0 || r.Start > r.End || r.End > size:
			return fmt.Errorf("shard: the bad range %+v is not within %d shards of %d bytes", r, len(shards), size)
		case good[r.Shard] && r.Start < r.End:
			return fmt.Errorf("shard: shard %d is given as both good and bad", r.Shard)
		}
	}
	return nil
}

// A part is some columns in which the same shards are missing or known to be bad.
type part struct {
	Extent
	lost []int // ascending
}

// divide cuts a stripe where the bad ranges start and end. With 16 bits, those take in whole granules.
func (c *Codec) divide(shards [][]byte, size int, bad []Range) (parts []part, err error) {
	type edge struct{ at, shard, step int }
	edges, granule := []edge{{at: size}}, 1
	if c.long() {
		granule = leopard.Granule
	}
	for _, r := range bad {
		if r.Start < r.End {
			edges = append(edges, edge{r.Start & -granule, r.Shard, 1}, edge{(r.End + granule - 1) & -granule, r.Shard, -1})
		}
	}
	slices.SortFunc(edges, func(p, q edge) int { return cmp.Compare(p.at, q.at) })

	depth, at := map[int]int{}, 0 // how many ranges of each shard are open
	for _, i := range empties(shards) {
		depth[i] = 1
	}
	for _, e := range edges {
		if e.at > at {
			lost, last := slices.Sorted(maps.Keys(depth)), len(parts)-1
			switch {
			case len(lost) > c.parity:
				return nil, fmt.Errorf("shard: %w: at offset %d, shards %v are missing or bad, with only %d of parity: %w",
					ErrTooFewShards, at, lost, c.parity, ErrUncorrectable)
			case last >= 0 && slices.Equal(parts[last].lost, lost):
				parts[last].End = e.at
			default:
				parts = append(parts, part{Extent{at, e.at}, lost})
			}
			at = e.at
		}
		depth[e.shard] += e.step
		if depth[e.shard] == 0 {
			delete(depth, e.shard)
		}
	}
	return parts, nil
}

// An outcome is a repaired copy of the stripe.
type outcome struct {
	shards [][]byte
	report Report
}

// settle returns the one outcome that the hints leave.
func (s *hinted) settle(disputes []ambiguity.Dispute) (chosen *outcome, err error) {
	for _, choice := range combinations(disputes) {
		bad := slices.Clone(s.Bad)
		for k, d := range disputes {
			if story := d.Explanations[choice[k]]; !slices.Equal(story, d.Nearest) {
				for _, i := range story {
					bad = append(bad, Range{i, d.Start, d.End})
				}
			}
		}
		switch next := s.try(bad); {
		case next == nil:
		case chosen == nil:
			chosen = next
		case !slices.EqualFunc(chosen.shards, next.shards, bytes.Equal):
			return nil, refusal(disputes[0])
		}
	}
	switch {
	case chosen != nil:
		return chosen, nil
	case s.Check == nil:
		return nil, refusal(disputes[0])
	}
	return nil, errChecksum
}

// combinations returns the ways to choose a story in each dispute. If they are too
// many, it takes the disputes to have one cause, which ranks alike in all.
func combinations(disputes []ambiguity.Dispute) [][]int {
	all := [][]int{nil}
	for _, d := range disputes {
		if len(all)*len(d.Explanations) > maxCombinations {
			return alike(disputes)
		}
		var longer [][]int
		for _, choice := range all {
			for story := range d.Explanations {
				longer = append(longer, append(slices.Clip(choice), story))
			}
		}
		all = longer
	}
	return all
}

func alike(disputes []ambiguity.Dispute) (choices [][]int) {
	for rank := range 1 + ambiguity.MostRivals {
		choice := make([]int, len(disputes))
		for k, d := range disputes {
			choice[k] = min(rank, len(d.Explanations)-1)
		}
		choices = append(choices, choice)
	}
	return slices.CompactFunc(choices, slices.Equal)
}

// parityOnly returns the bad ranges for the story that the data is right.
func (s *hinted) parityOnly() []Range {
	bad := slices.Clone(s.Bad)
	for i := s.codec.data; i < len(s.shards); i++ {
		bad = append(bad, Range{i, 0, s.size})
	}
	return bad
}

// try returns the nearest codewords beside some bad ranges, or nil if there are none,
// or they change a good shard or fail the check.
func (s *hinted) try(bad []Range) *outcome {
	copied := make([][]byte, len(s.shards))
	for i, shard := range s.shards {
		copied[i] = bytes.Clone(shard)
	}
	p, err := s.plan(copied, bad, false)
	if err != nil {
		return nil
	}
	report, err := p.mend()
	isGood := func(i int) bool { return slices.Contains(s.Good, i) }
	if err != nil || slices.ContainsFunc(report.Corrupt, isGood) || s.Check != nil && !s.Check(copied) {
		return nil
	}
	return &outcome{copied, report}
}

func (o *outcome) adopt(shards [][]byte, size int) Report {
	for _, d := range o.report.Damage {
		shard := slices.Grow(shards[d.Shard][:0], size)[:size]
		for _, e := range d.Extents {
			copy(shard[e.Start:e.End], o.shards[d.Shard][e.Start:])
		}
		shards[d.Shard] = shard
	}
	return o.report
}
