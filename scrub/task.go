package scrub

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/scrub/internal/examine"
	"github.com/rsmend/rsmend/scrub/internal/stored"
	"github.com/rsmend/rsmend/shard"
)

var errDiskTooSmall = errors.New("the disk is too small")

// A task is the scrub of one range of a stripe. It has four steps, each in a file of its own:
//
//   - headers.go looks at the start of the shards, which may not be part of the stripe at all.
//   - survey.go reads all of the range, and fills in the report. It writes nothing.
//   - repair.go reads the damaged chunks again and writes them, if nothing stands in the way.
//   - verdict.go settles the status, and summary.go puts that into words.
type task struct {
	options *Options
	codec   *shard.Codec
	stripe  *stored.Stripe
	columns stored.Interval // to be scrubbed: whole granules, within the stripe and past its header
}

// newTask takes options that have been resolved, and their codec.
func newTask(shards []stored.Shard, codec *shard.Codec, o *Options) (*task, error) {
	stripe, err := stored.New(shards, o.layout())
	if err != nil {
		return nil, err
	}
	columns, err := o.columns(stripe.Size)
	if err != nil {
		return nil, err
	}
	for i := range stripe.Shards {
		s := &stripe.Shards[i]
		if s.IsDisk && s.Lacks(columns.End-1) {
			s.Obstacle = errDiskTooSmall
		}
	}
	return &task{options: o, codec: codec, stripe: stripe, columns: columns}, nil
}

// run returns what [Run] does. The recorder is nil if no journal is kept.
func (t *task) run(ctx context.Context, recorder *recorder) (*Report, error) {
	report := newReport(t.stripe, t.columns)
	start, err := t.lookAtStart(report)
	if err != nil {
		return nil, err
	}
	if t.stopsAt(start) {
		report.Uncorrectable = []Range{{Offset: 0, Length: start.header.Columns.End}}
		failure := t.outOfReach(report)
		report.conclude(t.options, circumstances{start: start, stoppedAtHeader: true, outOfReach: failure != nil})
		return report, failure
	}

	examiner := examine.New(ctx, t.stripe, t.codec, examine.Options{Force: t.options.Force, Strict: t.options.Strict})
	scanner := &scanner{ctx: ctx, stripe: t.stripe, examiner: examiner, progress: t.options.Progress}
	dirty, err := t.survey(scanner, report, recorder)
	if err != nil {
		return nil, err
	}
	failure := t.outOfReach(report)
	if t.mayRepair(report) {
		if err := repair(scanner, dirty, report, recorder); err != nil {
			return nil, err
		}
		if failure == nil {
			failure = t.leftOut(report)
		}
	}
	report.conclude(t.options, circumstances{start: start, outOfReach: failure != nil})
	return report, failure
}

// mayRepair reports whether anything may be written, after a survey. Nothing is if the user may not read some
// shard, since that is probably sound, and rebuilding it would replace it.
func (t *task) mayRepair(r *Report) bool {
	for i := range t.stripe.Shards {
		if errors.Is(t.stripe.Shards[i].AccessErr, fs.ErrPermission) {
			return false
		}
	}
	return t.options.Repair && !t.heldUpByRefusal(r)
}

func (t *task) heldUpByRefusal(r *Report) bool { return r.refused() && !t.options.Salvage }

// outOfReach returns an error if a shard that may be perfectly sound stands in the way of a verdict.
// That is one that the user may not read, or one that does not answer and might have settled what was refused.
func (t *task) outOfReach(r *Report) error {
	for i := range t.stripe.Shards {
		accessErr := t.stripe.Shards[i].AccessErr
		if errors.Is(accessErr, fs.ErrPermission) {
			return accessErr
		}
		if disk.Gone(accessErr) && r.refused() {
			return accessErr
		}
	}
	return nil
}

// leftOut returns an error if a repair has had to pass over a damaged shard.
func (t *task) leftOut(r *Report) error {
	for i := range t.stripe.Shards {
		s := &t.stripe.Shards[i]
		if s.Obstacle != nil && r.damaged(i) {
			return fmt.Errorf("%s is not rebuilt: %w", s.Name, s.Obstacle)
		}
	}
	return nil
}
