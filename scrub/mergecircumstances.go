package scrub

// Telling from a report's fields the circumstances of its scrub. Reports are merged after they have been
// stored as JSON, which has no field for them. But each leaves a pattern of its own:
//
//	outcome            Status          Uncorrectable
//	shardsOutOfReach   Failed          any
//	headerLost         Uncorrectable   none, though no shard is oversized
//	headerInRange      Uncorrectable   from 0 to the header's end, with no sign of a survey
//
// Two cases cannot be told, and in both only the choice of Summary is at stake. A survey leaves the last pattern
// too, if the range or a shard ends within a header's reach. And a part that was itself merged can have both
// a lost header and a refusal, and then shows only the refusal.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/header"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// circumstancesOf takes the parts of a scrub in order.
func circumstancesOf(parts []*Report, o *Options) (why circumstances) {
	for _, part := range parts {
		if part.Status == Failed {
			why.outOfReach = true
		}
		if part.Status != Uncorrectable || why.stoppedPart != nil {
			continue
		}
		if part.Summary == "" {
			continue // it has none to pass on, so a new one is made
		}
		// A lone part's summary is true of the whole, whatever stopped it.
		if len(parts) == 1 || part.lostAHeader() || part.stoppedAtHeader(o) {
			why.stoppedPart = part
		}
	}
	return why
}

// lostAHeader is for an Uncorrectable report. Nothing else gives that status without a refusal or an oversized shard.
func (r *Report) lostAHeader() bool { return !r.refused() && r.tally().oversized == 0 }

// stoppedAtHeader is for an Uncorrectable report. Such a scrub refuses a few bytes from offset 0, and
// reads no more. A survey refuses whole sectors, unless something cuts one short.
func (r *Report) stoppedAtHeader(o *Options) bool {
	if o.Force || len(r.Uncorrectable) == 0 {
		return false
	}
	refused := r.Uncorrectable[0].interval()
	if refused.Start != 0 || refused.End > header.Reach {
		return false
	}
	if !r.interval().Covers(refused) {
		return true // a survey refuses nothing outside its range
	}
	if r.surveyedFirstSector() {
		return false
	}
	if r.somethingEndsAt(refused.End, o) {
		// Either would leave these very fields. Take it for a header only if it has the size of a known one.
		return refused.End == header.ZfecSize(o.Data, len(r.Shards))
	}
	return true
}

// surveyedFirstSector reports whether something in the first sector was found that only a survey finds. The
// others do not count, since the report may itself have been merged from parts, of which only the first stopped.
func (r *Report) surveyedFirstSector() bool {
	early := func(found Range) bool { return found.Offset < stored.Sector }
	if len(r.Ambiguous) > 0 && early(r.Ambiguous[0].Range) {
		return true
	}
	if slices.ContainsFunc(r.Unchecked, early) {
		return true
	}
	return slices.ContainsFunc(r.Shards, func(s ShardReport) bool {
		return slices.ContainsFunc(s.Corrupt, early) || slices.ContainsFunc(s.Unreadable, early)
	})
}

// somethingEndsAt reports whether a survey's refusal could end at an offset, because the range or a shard does.
func (r *Report) somethingEndsAt(offset int64, o *Options) bool {
	layout := o.layout()
	for _, s := range r.Shards {
		lastGranule := interval.At(s.Size, 0).Align(layout.Granule())
		if offset == lastGranule.Start || offset == lastGranule.End {
			return true
		}
	}
	return offset == r.end()
}
