package shard

// Judging and mending a stripe whose symbols are wide. See subject.go.

import (
	"slices"

	"github.com/rsmend/rsmend/shard/internal/burst"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

func (s *subject) judgeWide(regions []region, how judgeMode) error {
	for i := range regions {
		r := &regions[i]
		s.judgeWideRegion(r, how)
		if r.damage.Failed {
			return columnError(r.damage.FailedAt, burst.TooManyShards)
		}
	}
	if s.isDamaged(regions) {
		return s.checkApart()
	}
	return nil
}

func (s *subject) judgeWideRegion(r *region, how judgeMode) {
	work := s.codec.fft.Region(s.shards, r.columns, lostList(s.shards, r.bad))
	if how == takeNearest || !s.hasCheckLeft(r) {
		r.damage = work.Judge(nil)
		return
	}
	weighed := s.newWideWeighing(work, r.columns)
	r.damage = work.Judge(weighed)
	r.keepIfInDoubt(weighed)
}

func (s *subject) mendWide(regions []region, mode stripe.Mode) Report {
	found := slices.Clone(s.shards) // in which the missing shards stay missing
	wasMissing := func(i int) bool { return len(found[i]) == 0 }
	for i := range found {
		if wasMissing(i) && mode == stripe.Write {
			s.shards[i] = withLength(s.shards[i], s.size)
			clear(s.shards[i])
		}
	}
	tally := stripe.NewTally(len(found), s.size)
	for i := range regions {
		r := &regions[i]
		work := s.codec.fft.Region(found, r.columns, lostList(found, r.bad))
		work.Mend(s.shards, mode, &tally)
	}
	return newReport(&tally, len(found), s.size, wasMissing)
}
