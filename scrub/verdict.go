package scrub

// Deciding what a report comes to. There is no wording here: summary.go has that.

import "slices"

// circumstances are what a verdict needs to know beside the fields of the report.
type circumstances struct {
	outOfReach      bool       // a shard could not be read or written, through no fault of the stripe's
	stoppedAtHeader bool       // the range has an apparent header, so there was no survey
	start           shardStart // unless it is plain, a shard that lacks it cannot be rebuilt
	stoppedPart     *Report    // for Merge: the first part that met one of the last two, or nil
}

// An outcome is the one thing that a summary says. Where several apply, it is the first of these.
type outcome int

const (
	shardsOutOfReach outcome = iota

	headerInRange  // the shards seem to have headers, which would be taken for damage
	partStopped    // a part of a merged report met a header, and its summary says how
	rangesRefused  // as beyond repair, in doubt, or unchecked
	shardOversized // there is no telling whether it is too long, or the others too short
	headerLost     // a shard lacks its start, which parity may not cover

	waitsForEarlierRanges // a repair left out a shard that ends before the range
	needsAnotherPlace     // a repair would leave out a shard that has an Obstacle
	repairableInOrder     // a repair would leave out a shard that ends before the range
	repairableNow

	allRepaired
	noDamage
)

func (o outcome) status() Status {
	switch o {
	case shardsOutOfReach:
		return Failed
	case waitsForEarlierRanges, needsAnotherPlace, repairableInOrder, repairableNow:
		return Repairable
	case allRepaired:
		return Repaired
	case noDamage:
		return Clean
	}
	return Uncorrectable
}

// An advice is what may get a user past refused ranges. Where several apply, it is the first of these.
type advice int

const (
	chooseExplanation advice = iota // some are in doubt
	dropStrict                      // some are only unchecked
	suspectShortData                // data that was taken for zeros may have been lost instead
	tryZeroPad                      // more data shards are short than parity could rebuild
	checkSettings                   // nothing at all made sense
	noAdvice                        // the rest is being salvaged already
	trySalvage
)

// A verdict is all that a summary is made from, beside the report and the options.
type verdict struct {
	outcome       outcome
	circumstances circumstances
	tally         tally

	startless *ShardReport // the first shard that lacks a start which cannot be rebuilt, or nil
	onTrust   bool         // the outcome rests on ranges that were unchecked

	// For rangesRefused:
	advice    advice
	shortData []int // the data shards that are short or absent, and neither lost nor suspect
}

// A tally counts the shards of a report.
type tally struct {
	damaged    int
	unrepaired int // of those
	oversized  int
	obstructed int   // they have an Obstacle
	outOfReach int   // they have an Error or an Obstacle
	written    int64 // bytes, to all of them
}

// conclude fills in the status, the summary and the remedies.
func (r *Report) conclude(o *Options, why circumstances) {
	for k := range r.Ambiguous {
		r.Ambiguous[k].Remedies = r.remedies(&r.Ambiguous[k], o)
	}
	v := r.judge(o, why)
	r.Status = v.outcome.status()
	r.Summary = v.summary(r, o)
}

func (r *Report) judge(o *Options, why circumstances) verdict {
	v := verdict{circumstances: why, tally: r.tally(), startless: r.startless(o, why.start)}
	v.outcome = v.chooseOutcome(r, o)
	if v.outcome == rangesRefused {
		v.shortData = r.shortData(o)
		v.advice = v.chooseAdvice(r, o)
	}
	status := v.outcome.status()
	v.onTrust = r.Unchecked != nil && status != Uncorrectable && status != Failed
	return v
}

func (v *verdict) chooseOutcome(r *Report, o *Options) outcome {
	switch {
	case v.circumstances.outOfReach:
		return shardsOutOfReach
	case v.circumstances.stoppedAtHeader:
		return headerInRange
	case v.circumstances.stoppedPart != nil:
		return partStopped
	case r.refused():
		return rangesRefused
	case v.tally.oversized > 0:
		return shardOversized
	case v.startless != nil:
		return headerLost
	case v.tally.damaged == 0:
		return noDamage
	case v.tally.unrepaired == 0:
		return allRepaired
	case o.Repair:
		return waitsForEarlierRanges
	case v.tally.obstructed > 0:
		return needsAnotherPlace
	case r.endingBefore(r.Offset) != nil && !o.ZeroPad:
		return repairableInOrder
	}
	return repairableNow
}

func (v *verdict) chooseAdvice(r *Report, o *Options) advice {
	switch {
	case r.Ambiguous != nil:
		return chooseExplanation
	case r.Unchecked != nil && o.Strict:
		return dropStrict
	case o.ZeroPad && len(v.shortData) > 0:
		return suspectShortData
	case len(v.shortData) > o.Parity:
		return tryZeroPad
	case r.Uncorrectable[0] == r.Range && v.tally.written == 0:
		return checkSettings
	case o.Salvage:
		return noAdvice
	}
	return trySalvage
}

func (r *Report) tally() (t tally) {
	for i := range r.Shards {
		s := &r.Shards[i]
		if r.damaged(i) {
			t.damaged++
			if !s.Repaired {
				t.unrepaired++
			}
		}
		if s.State == Oversized {
			t.oversized++
		}
		if s.Obstacle != "" {
			t.obstructed++
		}
		if s.Error != "" || s.Obstacle != "" {
			t.outOfReach++
		}
		t.written += s.Written
	}
	return t
}

// startless returns the first damaged shard that lacks a start which parity cannot be trusted to rebuild, or nil.
func (r *Report) startless(o *Options, start shardStart) *ShardReport {
	switch {
	case start.kind == declaredHeader:
		return r.endingBefore(o.Header)
	case start.kind == plainStart || r.Offset == 0: // from offset 0, the survey has judged the start like the rest
		return nil
	}
	return r.endingBefore(1) // the header's size is not certain, so only an empty shard surely lacks it
}

func (r *Report) shortData(o *Options) (short []int) {
	for i := range r.Shards[:o.Data] {
		s := &r.Shards[i]
		isShort := s.State != Whole && s.State != Oversized
		if isShort && s.Error == "" && !slices.Contains(o.Suspects, i) {
			short = append(short, i)
		}
	}
	return short
}
