// Package examine repairs a chunk in memory, and says what it found. It writes to no shard.
//
// The codec's Repair is all or nothing, but a scrub must tell which sectors are beyond repair, and may
// salvage the rest. So an [Examiner] gives the codec as many columns as it can, and divides what
// is refused:
//
//   - If the damage is too much, each sector row is tried alone.
//   - If it is in doubt, the rows that hold the doubt are refused, and those before and after are tried again.
//   - But a doubt may be part of a longer run, which rows that the codec was not given prove to be
//     damage. It is then corrected. See runs.go.
package examine

import (
	"context"
	"errors"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/stored"
	"github.com/rsmend/rsmend/shard"
)

// doubtMargin is how many columns on each side of a doubt are searched for more of the same damage.
// It is a judgement. It is too small if a salvage repairs the last few bytes of a doubt, which
// TestTheEndOfADoubtIsRefusedToo in package scrub looks for.
const doubtMargin = 8

// Options are those of scrub.Options that say what to refuse.
type Options struct {
	Force  bool // take the nearest codeword even in doubt
	Strict bool // refuse what no parity is left to check
}

// A Finding is what the codec made of some columns.
type Finding struct {
	Range stored.Interval

	// Damage is what has been repaired in the chunk. Its extents count from Range.Start: see [Finding.InShard].
	Damage    []shard.Damage
	Unchecked bool // rebuilding shards took all the parity
	Burst     bool // as shard.Report.BurstRepair

	Refused bool   // the columns are not to be written, and Damage is nil
	Doubt   *Doubt // why, unless the damage is simply too much or unchecked
}

// InShard returns where an extent of the finding's Damage lies in its shard.
func (f *Finding) InShard(e shard.Extent) stored.Interval { return inShard(e, f.Range) }

// inShard returns where an extent lies that the codec reported when it was given some columns.
func inShard(e shard.Extent, given stored.Interval) stored.Interval {
	return interval.Of(int64(e.Start), int64(e.End)).Shift(given.Start)
}

// A Doubt is some columns whose damage has more than one explanation.
type Doubt struct {
	Range      stored.Interval
	Refusal    *shard.AmbiguousError // the codec's explanations and reason
	AmidBlanks bool                  // all the shards that the first explanation trusts are blank in Range
}

// An Examiner examines the chunks of one stripe. It gives the same findings whenever the same bytes are
// read as one chunk, which is what lets a scrub survey first and repair afterwards. Use the same Examiner
// for both, since it remembers the runs that it has followed.
type Examiner struct {
	stripe  *stored.Stripe
	codec   *shard.Codec
	force   bool
	decoder decoder
	runs    runFollower

	// Of the call in progress:
	chunk    *stored.Chunk
	findings []Finding // ascending, with no gap from the chunk's start
}

// New returns an Examiner whose own reads, outside the chunks that it is given, end when ctx does.
func New(ctx context.Context, stripe *stored.Stripe, codec *shard.Codec, o Options) *Examiner {
	return &Examiner{
		stripe:  stripe,
		codec:   codec,
		force:   o.Force,
		decoder: decoder{stripe: stripe, codec: codec, strict: o.Strict},
		runs:    runFollower{ctx: ctx, stripe: stripe, codec: codec},
	}
}

// Examine repairs a chunk that has just been read, and returns findings that cover it in order.
// They are valid until the next call.
func (e *Examiner) Examine(c *stored.Chunk) ([]Finding, error) {
	e.chunk = c
	e.findings = e.findings[:0]
	for _, region := range e.stripe.Regions(c.Range) {
		if err := e.cover(region); err != nil {
			return nil, err
		}
	}
	return e.findings, nil
}

// cover adds findings for all of r, in which the same shards are lost throughout.
func (e *Examiner) cover(r stored.Interval) error {
	for !r.Empty() {
		reached, err := e.coverStart(r)
		if err != nil {
			return err
		}
		r.Start = reached
	}
	return nil
}

// coverStart adds findings for r as far as the end of its first doubt, or for all of it if it has none.
// It returns the offset at which they end.
func (e *Examiner) coverStart(r stored.Interval) (reached int64, err error) {
	policy := unlessInDoubt
	if e.force {
		policy = nearestCodeword
	}
	finding, err := e.decoder.decode(e.chunk, r, policy)
	if refusal, inDoubt := errors.AsType[*shard.AmbiguousError](err); inDoubt {
		return e.coverDoubt(r, refusal)
	}
	switch {
	case err == nil:
		e.findings = append(e.findings, finding)
	case !errors.Is(err, shard.ErrUncorrectable):
		return 0, err
	case errors.Is(err, shard.ErrTooFewShards) || r.Parts(stored.Sector) == 1: // dividing r cannot help
		e.findings = append(e.findings, Finding{Range: r, Refused: true})
	default:
		return r.End, e.coverRowByRow(r)
	}
	return r.End, nil
}

func (e *Examiner) coverRowByRow(r stored.Interval) error {
	for row := range r.Split(stored.Sector) {
		if err := e.cover(row); err != nil {
			return err
		}
	}
	return nil
}

// coverDoubt is coverStart where the codec has found a doubt in r.
func (e *Examiner) coverDoubt(r stored.Interval, refusal *shard.AmbiguousError) (reached int64, err error) {
	doubt := inShard(refusal.Extent, r)
	proved, err := e.runs.prove(e.chunk, r, doubt, refusal.Explanations[0])
	if err != nil {
		return 0, err
	}
	doubt = e.stripe.Align(doubt)
	if proved {
		return e.correctRun(r, doubt)
	}
	return e.refuseDoubt(r, e.widen(doubt, r), refusal)
}

// correctRun covers r up to the end of a proved run. Only the run itself gets the nearest
// codeword, since its rows may hold other doubts.
func (e *Examiner) correctRun(r, run stored.Interval) (reached int64, err error) {
	if err := e.cover(interval.Of(r.Start, run.Start)); err != nil {
		return 0, err
	}
	finding, err := e.decoder.decode(e.chunk, run, nearestCodeword)
	if err != nil {
		return 0, err
	}
	e.findings = append(e.findings, finding)
	return run.End, nil
}

// refuseDoubt covers r up to the end of the rows that hold a doubt, and refuses those.
func (e *Examiner) refuseDoubt(r, doubt stored.Interval, refusal *shard.AmbiguousError) (reached int64, err error) {
	// The codec counts its rows from the start of what it is given.
	rows := doubt.Shift(-r.Start).Align(stored.Sector).Shift(r.Start).Intersect(r)
	if err := e.cover(interval.Of(r.Start, rows.Start)); err != nil {
		return 0, err
	}
	columns := e.stripe.Columns(e.chunk, doubt)
	_, amidBlanks := othersBlank(columns, refusal.Explanations[0], &e.stripe.Layout)
	e.findings = append(e.findings, Finding{
		Range:   rows,
		Refused: true,
		Doubt:   &Doubt{Range: doubt, Refusal: refusal, AmidBlanks: amidBlanks},
	})
	return rows.End, nil
}

// widen extends a doubt over damage that adjoins it in r. Its last few bytes may lie in the next
// row, and so few errors would be repaired there without question.
func (e *Examiner) widen(doubt, r stored.Interval) stored.Interval {
	before := interval.Of(doubt.Start-doubtMargin, doubt.Start)
	after := interval.At(doubt.End, doubtMargin)
	for _, margin := range [...]stored.Interval{before, after} {
		margin = e.stripe.Align(margin).Intersect(r)
		if !margin.Empty() && e.hasErrors(margin) {
			doubt = doubt.Hull(margin)
		}
	}
	return doubt
}

func (e *Examiner) hasErrors(r stored.Interval) bool {
	report, err := e.codec.Locate(e.stripe.Columns(e.chunk, r))
	return err != nil || len(report.Corrupt) > 0
}
