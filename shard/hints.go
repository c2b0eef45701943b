package shard

// Repairing with what the caller knows.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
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

func (s *stripe) repairWith(h Hints) (Report, error) {
	if err := h.check(s.shards, s.size); err != nil {
		return Report{}, err
	}
	s.good = setOf(h.Good)
	regions, err := s.judgeAll(h.Bad, true)
	if err != nil && (h.Check == nil || !errors.Is(err, ErrUncorrectable)) {
		return Report{}, err
	}
	var disputes []dispute
	for i := range regions {
		disputes = append(disputes, s.disputes(&regions[i], true)...)
	}
	if h.Check == nil && disputes == nil {
		return s.mend(regions, true)
	}
	if err == nil && len(h.Bad) == 0 && s.missing.empty() && regions[0].dirty.empty() {
		if !h.Check(s.shards) {
			return Report{}, errChecksum
		}
		return Report{}, nil
	}
	if err := checkApart(s.shards, s.size, anyShard); err != nil {
		return Report{}, err
	}
	if err == nil {
		var chosen *outcome
		if chosen, err = s.settle(h, disputes); err == nil {
			return chosen.adopt(s.shards, s.size), nil
		}
	}
	if h.Check != nil && !errors.Is(err, ErrAmbiguous) {
		if asFound := s.try(s.parityOnly(h.Bad), h.Check); asFound != nil {
			return asFound.adopt(s.shards, s.size), nil
		}
	}
	return Report{}, err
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

// An edge is where a bad range starts or ends.
type edge struct{ at, shard, step int }

// edgesOf returns those in the shards that are present, in order, and one at the end.
func edgesOf(bad []Range, shards [][]byte, size int) []edge {
	edges := []edge{{at: size}}
	for _, r := range bad {
		if len(shards[r.Shard]) > 0 && r.Start < r.End {
			edges = append(edges, edge{r.Start, r.Shard, 1}, edge{r.End, r.Shard, -1})
		}
	}
	slices.SortFunc(edges, func(p, q edge) int { return cmp.Compare(p.at, q.at) })
	return edges
}

func tooManyLost(at int, lost []int, parity int) error {
	return fmt.Errorf("shard: %w: at offset %d, shards %v are missing or bad, with only %d of parity: %w", ErrTooFewShards, at, lost, parity, ErrUncorrectable)
}

// judgeAll divides the stripe where the bad ranges start and end, and judges each part.
func (s *stripe) judgeAll(bad []Range, weigh bool) ([]region, error) {
	var regions []region
	var erased set
	at, depth := 0, make([]int, len(s.shards))
	for _, e := range edgesOf(bad, s.shards, s.size) {
		if last := len(regions) - 1; e.at > at && last >= 0 && regions[last].erased == erased {
			regions[last].End = e.at
		} else if e.at > at {
			regions = append(regions, region{Extent: Extent{at, e.at}, stripeSize: s.size, erased: erased})
		}
		at, depth[e.shard] = e.at, depth[e.shard]+e.step
		if erased = erased.minus(between(e.shard, e.shard+1)); depth[e.shard] > 0 {
			erased.add(e.shard)
		}
	}
	for i := range regions {
		r := &regions[i]
		if lost := s.missing.plus(r.erased); lost.size() > s.codec.parity {
			return nil, tooManyLost(r.Start, lost.list(), s.codec.parity)
		}
		if err := s.judge(r, weigh); err != nil {
			return nil, err
		}
	}
	return regions, nil
}

// An outcome is a repaired copy of the stripe.
type outcome struct {
	shards [][]byte
	report Report
}

// settle returns the one outcome that the hints leave.
func (s *stripe) settle(h Hints, disputes []dispute) (chosen *outcome, err error) {
	open := slices.IndexFunc(disputes, func(d dispute) bool {
		return len(d.stories) == 0 || h.Check == nil && (len(d.stories) > 1 || !d.exhaustive)
	})
	if open >= 0 {
		return nil, disputes[open].error()
	}
	for _, choice := range combinations(disputes) {
		bad := slices.Clone(h.Bad)
		for k, d := range disputes {
			if story := d.stories[choice[k]]; story != d.nearest {
				for i := range story.all {
					bad = append(bad, Range{i, d.Start, d.End})
				}
			}
		}
		switch next := s.try(bad, h.Check); {
		case next == nil:
		case chosen == nil:
			chosen = next
		case !slices.EqualFunc(chosen.shards, next.shards, bytes.Equal):
			return nil, disputes[0].error()
		}
	}
	switch {
	case chosen != nil:
		return chosen, nil
	case h.Check == nil:
		return nil, disputes[0].error()
	}
	return nil, errChecksum
}

// combinations returns the ways to choose a story in each dispute. If they are too
// many, it takes the disputes to have one cause, which ranks alike in all.
func combinations(disputes []dispute) [][]int {
	all := [][]int{nil}
	for _, d := range disputes {
		if len(all)*len(d.stories) > maxCombinations {
			return alike(disputes)
		}
		var longer [][]int
		for _, choice := range all {
			for story := range d.stories {
				longer = append(longer, append(slices.Clip(choice), story))
			}
		}
		all = longer
	}
	return all
}

func alike(disputes []dispute) (choices [][]int) {
	for rank := range 1 + maxRivals {
		choice := make([]int, len(disputes))
		for k, d := range disputes {
			choice[k] = min(rank, len(d.stories)-1)
		}
		choices = append(choices, choice)
	}
	return slices.CompactFunc(choices, slices.Equal)
}

// parityOnly returns the bad ranges for the story that the data is right.
func (s *stripe) parityOnly(bad []Range) []Range {
	bad = slices.Clone(bad)
	for i := s.codec.data; i < len(s.shards); i++ {
		bad = append(bad, Range{i, 0, s.size})
	}
	return bad
}

// try returns the nearest codewords beside some bad ranges, or nil if there are none,
// or they change a good shard or fail the check.
func (s *stripe) try(bad []Range, check func([][]byte) bool) *outcome {
	regions, err := s.judgeAll(bad, false)
	if err != nil {
		return nil
	}
	copied := *s
	copied.shards = make([][]byte, len(s.shards))
	for i, shard := range s.shards {
		copied.shards[i] = bytes.Clone(shard)
	}
	report, err := copied.mend(regions, true)
	if err != nil || slices.ContainsFunc(report.Corrupt, s.good.has) || check != nil && !check(copied.shards) {
		return nil
	}
	return &outcome{copied.shards, report}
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
