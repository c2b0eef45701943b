package scrub

// What headers mean for a task. They are not covered by parity, so they must not be "repaired",
// and a shard that has lost its own cannot be rebuilt.

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/header"
)

// A shardStart is what is known of the first bytes of the shards.
type shardStart struct {
	kind   startKind
	header header.Header // for an apparentHeader
}

type startKind int

const (
	plainStart       startKind = iota // as far as the task needs to know, they are like any other bytes
	declaredHeader                    // Options.Header says that they are a header
	apparentHeader                    // they seem to be one, and the user has not said so
	undecodableStart                  // they lie before the range and are beyond repair, so they may be one
)

// lookAtStart takes the report as it is before the survey.
func (t *task) lookAtStart(r *Report) (shardStart, error) {
	if t.options.Header > 0 {
		return shardStart{kind: declaredHeader}, nil
	}
	if !t.startMatters(r) {
		return shardStart{kind: plainStart}, nil
	}
	start, err := t.stripe.Sample(interval.Of(0, min(header.Reach, t.stripe.Size)))
	if err != nil {
		return shardStart{}, err
	}
	h, found := header.Find(start, t.options.Data)
	if found && !h.Harmless(start, t.codec, t.stripe.Layout.Granule()) {
		return shardStart{kind: apparentHeader, header: h}, nil
	}
	if t.columns.Start > 0 { // or else the survey will judge them
		if _, err := t.codec.Locate(start); err != nil {
			return shardStart{kind: undecodableStart}, nil
		}
	}
	return shardStart{kind: plainStart}, nil
}

// startMatters reports whether a header would change the outcome: by lying in the range, or by being
// what a short shard needs first.
func (t *task) startMatters(r *Report) bool {
	switch {
	case t.stripe.Size == 0:
		return false
	case t.columns.Start == 0:
		return !t.options.Force // which takes a header for data
	case t.columns.Start < header.Reach:
		return true
	}
	return r.endingBefore(t.columns.Start) != nil
}

// stopsAt reports whether the task would take a header for data, and so must go no further, even to salvage.
func (t *task) stopsAt(start shardStart) bool {
	return start.kind == apparentHeader && t.columns.Start < start.header.Columns.End && !t.options.Force
}
