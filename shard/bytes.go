package shard

// Judging and mending a stripe whose symbols are bytes. See subject.go.

import (
	"slices"

	"github.com/rsmend/rsmend/shard/internal/burst"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// lostSet returns the shards that are missing, or bad in a region.
func (s *subject) lostSet(r *region) stripe.Set { return s.missingSet.Union(stripe.SetOf(r.bad...)) }

// byteRegion returns a region that has a check left, as package stripe works on it.
func (s *subject) byteRegion(r *region) stripe.Region {
	return s.codec.code.Region(s.shards, s.size, r.columns, s.lostSet(r))
}

// judgeBytes scans a region, each column on its own. Only if one fails does it look for bursts, and
// then the region has to be weighed again, with the errors that those give.
func (s *subject) judgeBytes(r *region, how judgeMode) error {
	if !s.hasCheckLeft(r) {
		return nil
	}
	work := s.byteRegion(r)
	clean := work.CleanPrefix()
	if clean == work.Size() {
		return nil
	}

	pass := stripe.Pass{From: clean, Keep: r.mayKeep}
	var weighed *weighing
	if how == weighAlternatives {
		weighed = s.newByteWeighing(&work, r.columns.Start)
		defer r.keepIfInDoubt(weighed)
		pass.Observer = weighed
	}
	r.damage = work.Judge(pass)
	if r.damage.Dirty.Empty() {
		return nil
	}
	if err := s.checkApart(); err != nil {
		return err
	}
	if !r.damage.Failed {
		return nil
	}

	if err := s.findBursts(r, &work); err != nil {
		return err
	}
	if weighed != nil { // it has seen only the columns before the failure
		weighed.forget()
		work.Show(&r.damage, weighed)
	}
	return nil
}

// findBursts explains the columns of a region that have failed, or returns an error.
func (s *subject) findBursts(r *region, work *stripe.Region) error {
	if s.codec.options.noBursts {
		return columnError(r.columns.Start+r.damage.FailedAt, burst.TooManyShards)
	}
	bursts, refusal := burst.Find(*work, r.damage.FailedAt)
	if refusal != nil {
		return columnError(r.columns.Start+refusal.Column, refusal.Cause)
	}
	r.damage.Bursts = bursts
	r.damage.Dirty.End = work.Size() // judging stopped at the failure, so any later column may be dirty
	return nil
}

// mendBytes mends the corrupt shards of each region first, and from them rebuilds the lost ones.
func (s *subject) mendBytes(regions []region, mode stripe.Mode) (Report, error) {
	hasBad := slices.ContainsFunc(regions, func(r region) bool { return len(r.bad) > 0 })
	if hasBad || s.missing > 0 { // otherwise judge has checked
		if err := s.checkApart(); err != nil {
			return Report{}, err
		}
	}
	tally := stripe.NewTally(len(s.shards), s.size)
	usedBursts := false
	for i := range regions {
		r := &regions[i]
		if !r.damage.Dirty.Empty() {
			work := s.byteRegion(r)
			work.Mend(&r.damage, mode, &tally)
			usedBursts = usedBursts || len(r.damage.Bursts) > 0
		}
		if len(r.bad) > 0 { // only Repair has such, and it always writes
			s.codec.code.Overwrite(s.shards, s.size, r.columns, s.lostSet(r), stripe.SetOf(r.bad...), &tally)
		}
	}
	if s.missing > 0 && mode == stripe.Write {
		s.codec.rebuildByMatrix(s.shards, s.size, anyShard)
	}
	report := newReport(&tally, len(s.shards), s.size, s.missingSet.Has)
	report.BurstRepair = usedBursts
	return report, nil
}
