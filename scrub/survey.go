package scrub

// obstacles are what a survey finds beside damage.
type obstacles struct {
	stop     string // why nothing may be written, even to salvage
	headless string // why a shard that lacks its start cannot be rebuilt
	failure  error  // why a shard could not be read or written, through no fault of the stripe's
}

// survey fills in the report, and writes nothing.
func (s *scrubber) survey() (why obstacles, err error) {
	if why, err = s.lookAtHeaders(); err != nil || why.stop != "" {
		return why, err
	}
	var mistakes *mistakeFinder
	if !s.options.Force {
		mistakes = &mistakeFinder{scrubber: s}
	}
	parityInUse := false
	err = s.pass(false, []Range{s.task}, s.journal.digest, func(c *chunk, found []finding) error {
		parityInUse = parityInUse || s.usesParity(c)
		for _, f := range found {
			if s.record(f); len(f.damage) > 0 {
				s.dirty = join(s.dirty, c.Range, maxRanges)
			}
			if err := mistakes.note(f); err != nil {
				return err
			}
		}
		return nil
	})
	if parityInUse {
		s.report.favourGarbage()
	}
	for i := range s.stripe.members {
		s.report.Shards[i].noteReach(&s.stripe.members[i])
		for _, bad := range s.stripe.members[i].badWithin(s.task) {
			r := &s.report.Shards[i]
			r.Unreadable = join(r.Unreadable, bad.within(s.task), maxRanges)
			r.UnreadableBytes += bad.within(s.task).Length
		}
	}
	if err != nil || mistakes == nil {
		return why, err
	}
	if err := mistakes.finish(); err != nil {
		return why, err
	}
	if err := s.findStranger(); err != nil && s.nothingRefused() {
		return why, err
	}
	return why, nil
}

func (s *scrubber) record(f finding) {
	r := s.report
	if f.unchecked {
		r.Unchecked = join(r.Unchecked, f.Range, maxRanges)
	}
	if f.refused {
		r.Uncorrectable = join(r.Uncorrectable, f.Range, maxRanges)
	}
	if f.doubt != nil {
		r.addDoubt(*f.doubt)
	}
	r.BurstRepair = r.BurstRepair || f.burst
	for _, d := range f.damage {
		if shard := &r.Shards[d.Shard]; !s.stripe.members[d.Shard].lacks(f.end() - 1) {
			shard.CorruptBytes += int64(d.Bytes)
			for _, e := range d.Extents {
				shard.Corrupt = join(shard.Corrupt, between(f.Offset+int64(e.Start), f.Offset+int64(e.End)), maxRanges)
			}
		}
	}
}
