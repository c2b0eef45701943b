package beam

import (
	"github.com/rsmend/rsmend/internal/cli"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub"
)

// A part is one range of a stripe, and all that has been learnt of it. It travels from step to step as JSON.
// After the survey it has a Report, or an Error, or both.
type part struct {
	Range    scrub.Range // as for scrub.Options, so a Length of 0 means all the rest
	Plan     plan
	Report   *scrub.Report `json:",omitempty"`
	Journals []string      `json:",omitempty"` // of the tries at repairing it, in order
	Error    string        `json:",omitempty"`
}

// fail records an error as "rsmend scrub" would print it.
func (p *part) fail(err error) { p.Error = cli.Message(err) }

// A plan says which step repairs a part.
type plan int

const (
	leaveAlone       plan = iota // it is clean, or nothing may be written to its stripe
	repairSideBySide             // with the other parts, on any worker
	repairInOrder                // after the parts before it, because it lengthens a file
)

// decide gives a plan to each of the surveyed parts of a stripe.
func decide(s Stripe, parts []part) {
	for _, p := range parts {
		if p.Error != "" {
			return
		}
		if p.Report.Uncorrectable != nil && !s.Salvage {
			return
		}
	}
	for i := range parts {
		parts[i].Plan = planFor(parts[i].Report)
	}
}

func planFor(survey *scrub.Report) plan {
	for _, shard := range survey.Shards {
		if shard.State == scrub.Missing || lacking(survey, shard) > 0 {
			return repairInOrder
		}
	}
	if survey.Status == scrub.Clean {
		return leaveAlone
	}
	return repairSideBySide
}

// lacking returns how many bytes of a report's range lie past the end of a shard that should have them.
func lacking(r *scrub.Report, shard scrub.ShardReport) int64 {
	if shard.State != scrub.Missing && shard.State != scrub.Truncated {
		return 0
	}
	pastTheEnd := interval.Of(shard.Size, r.ShardSize)
	return max(0, intervalOf(r.Range).Intersect(pastTheEnd).Len())
}

func intervalOf(r scrub.Range) interval.Interval[int64] { return interval.At(r.Offset, r.Length) }
