package scrub

import (
	"slices"

	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/scrub/internal/shardfile"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// A Status is the state in which a scrub left its range.
type Status string

// The command exits with 0, 0, 3, 1 and 2 for these.
const (
	Clean    Status = Status(status.Clean)    // "clean"
	Repaired Status = Status(status.Repaired) // "repaired"

	// "repairable": damage was found, and not repaired.
	Repairable Status = Status(status.Repairable)

	// "uncorrectable": some is beyond repair, or in doubt.
	Uncorrectable Status = Status(status.Uncorrectable)

	// "failed": a shard could not be read or written. This comes with an error.
	Failed Status = Status(status.Failed)
)

// A Report is the outcome of a scrub. As JSON it is what "rsmend scrub --json" prints.
// A list has at most 1,000 ranges, and the last then grows to cover the rest.
type Report struct {
	Status    Status `json:"status"`
	ShardSize int64  `json:"shard_size"` // that every shard should have
	Range            // that was scrubbed

	Shards        []ShardReport `json:"shards"`
	Uncorrectable []Range       `json:"uncorrectable,omitempty"` // all that was refused, exact to 4 KiB
	Ambiguous     []Doubt       `json:"ambiguous,omitempty"`     // the first 1,000 of those that are in doubt
	Unchecked     []Range       `json:"unchecked,omitempty"`     // no parity was left to check these with
	BurstRepair   bool          `json:"burst_repair"`            // as in shard.Report
	Cached        bool          `json:"cached,omitempty"`        // Files could not bypass the page cache

	Journal string `json:"journal,omitempty"` // the path for Undo, if anything was written
	Warning string `json:"warning,omitempty"` // why the journal is not in the usual place
	Summary string `json:"summary"`           // for people: what was done, and what would do more

	_ struct{} // so that fields can be added
}

// A ShardReport describes one shard as it was found.
type ShardReport struct {
	Path            string  `json:"path"`
	State           State   `json:"file"`
	Size            int64   `json:"size"`
	CorruptBytes    int64   `json:"corrupt_bytes"`
	Corrupt         []Range `json:"corrupt,omitempty"` // these cover the wrong bytes
	UnreadableBytes int64   `json:"unreadable_bytes,omitempty"`
	Unreadable      []Range `json:"unreadable,omitempty"`
	Written         int64   `json:"written_bytes"`
	Repaired        bool    `json:"repaired"` // it was damaged, and all of the range is now right

	Error    string `json:"error,omitempty"`    // why it could not be opened, or stopped answering
	Obstacle string `json:"obstacle,omitempty"` // why it cannot be rebuilt where it is
	Backup   string `json:"backup,omitempty"`   // the new name of a file that could not be opened, and was rebuilt

	_ struct{} // so that fields can be added
}

// A State says how a shard's size compares with the others'.
type State string

// An oversized shard is never shortened.
const (
	Whole     State = "whole"
	Missing   State = "missing" // or it cannot be opened
	Truncated State = "truncated"
	Oversized State = "oversized"
	Padded    State = "padded" // short or absent, as Options.ZeroPad allows
)

// newReport returns what can be said of some columns before any is read.
func newReport(stripe *stored.Stripe, columns stored.Interval) *Report {
	r := &Report{ShardSize: stripe.Size, Range: rangeOf(columns), Shards: make([]ShardReport, len(stripe.Shards))}
	for i := range stripe.Shards {
		s := &stripe.Shards[i]
		r.Shards[i] = ShardReport{Path: s.Name, State: stateOf(s, stripe.Size), Size: s.Size}
		r.Shards[i].noteFaults(s)
	}
	return r
}

func stateOf(s *stored.Shard, rightSize int64) State {
	switch {
	case s.Padded() && (s.Unopened() || s.Size < rightSize):
		return Padded
	case s.Unopened():
		return Missing
	case s.Size < rightSize:
		return Truncated
	case s.Size > rightSize:
		return Oversized
	}
	return Whole
}

// noteFaults records what keeps a shard from being read or written.
func (r *ShardReport) noteFaults(s *stored.Shard) {
	if s.AccessErr != nil {
		r.Error = shardfile.Cause(s.AccessErr).Error()
	}
	rightAsItIs := r.State == Padded && r.CorruptBytes == 0
	if s.Obstacle != nil && !rightAsItIs {
		r.Obstacle = s.Obstacle.Error()
	}
}

// lacksSome reports whether the shard was without some of an interval.
func (r *ShardReport) lacksSome(of stored.Interval) bool {
	unreadable := slices.ContainsFunc(r.Unreadable, func(bad Range) bool { return bad.interval().Overlaps(of) })
	endsEarly := r.State != Padded && r.Size < of.End
	return unreadable || endsEarly
}

// damaged reports whether a shard was wrong in the range, or without some of it.
func (r *Report) damaged(shard int) bool {
	s := &r.Shards[shard]
	switch {
	case s.CorruptBytes > 0 || s.UnreadableBytes > 0:
		return true
	case s.State == Truncated:
		return s.Size < r.end()
	}
	return s.State == Missing
}

// endingBefore returns the first damaged shard that ends before an offset, or nil.
func (r *Report) endingBefore(offset int64) *ShardReport {
	for i := range r.Shards {
		if r.damaged(i) && r.Shards[i].Size < offset {
			return &r.Shards[i]
		}
	}
	return nil
}

// refused reports whether any of the range was refused.
func (r *Report) refused() bool { return r.Uncorrectable != nil }
