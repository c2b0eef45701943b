// Package scrub checks a stripe of stored shards against its own parity, and repairs
// it in place. It is what "rsmend scrub" runs.
//
// [Run] works on anything that has ReadAt and WriteAt. [Files] works on files and
// disks, and keeps a journal from which [Undo] takes a repair back.
//
// A scrub first surveys its whole range, in bounded memory, with
// [shard.Codec.Repair]. An unreadable sector counts as missing, as does the rest of a
// shard whose device stops answering. If asked to repair, it then writes only if nothing
// was beyond repair or in doubt. Where the wrong matrix or shards out of order explain
// that, it says so. It writes only right bytes, and lengthens a shard only
// from its end, so a scrub that is killed leaves the stripe no worse. Nothing else may
// write to the range meanwhile.
//
// Messages name the [Options] as the command does: --max-errors for MaxErrors.
package scrub

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/shard"
)

// A Shard is one member of a stripe.
type Shard struct {
	Name   string      // for the report, and to notice names that are out of order
	Reader io.ReaderAt // nil if the shard is missing
	Size   int64

	// Writer is needed only if the shard is to be repaired. If it has a method
	// Sync() error, that is called after the last write.
	Writer io.WriterAt

	lost      error // why it cannot be opened, or why it stopped answering
	obstacle  error // why it cannot be repaired where it is
	fixedSize bool  // it is a disk

	_ struct{} // so that fields can be added
}

// Options describe a stripe and say what to do with it. Only Data and Parity are needed.
type Options struct {
	Data, Parity int // how many shards of each
	Matrix       shard.Matrix

	// Header is how many bytes at the start of each shard are not part of the stripe.
	// They are never read as data, written or rebuilt. Offsets still count them.
	Header int64

	// ZeroPad says that data shards may be short or absent, and stand for zeros past their ends.
	ZeroPad bool

	// Offset and Length choose the same bytes of every shard. A Length of 0 means all
	// the rest. Separate ranges can be scrubbed at once.
	Offset, Length int64

	// Suspects are shards to rebuild from the others. Naming the wrong shards of one
	// explanation settles a [Doubt].
	Suspects []int

	Repair  bool // write the repairs
	Salvage bool // even if some ranges are refused
	Strict  bool // refuse ranges that have no parity left to check them with
	Force   bool // look for no mistakes, and take the nearest codeword even in doubt

	// Cached lets [Files] read through the page cache. That is quicker for files that are in it,
	// but says nothing of what the disk holds.
	Cached bool

	MaxErrors   *int // as shard.WithMaxErrors; nil means no cap
	Concurrency int  // the most cores to use; 0 means all

	// Progress, unless nil, is called on the caller's goroutine with the bytes that
	// have been read and are to be read: first for the survey, and then for the repair.
	Progress func(repairing bool, done, total int64)

	_ struct{} // so that fields can be added
}

// granule returns the bytes of a shard that the matrix cannot divide.
func (o *Options) granule() int64 {
	if o.Matrix == shard.Leopard8 || o.Matrix == shard.Leopard16 {
		return leopard.Granule
	}
	return 1
}

// ErrMistake reports that the options or the order of the shards look wrong, so that
// a repair would overwrite good data. Options.Force overrides it.
var ErrMistake = errors.New("nothing was written, and --force overrides this check")

var errStripeChanged = errors.New("the shards changed while they were being scrubbed")

// Run scrubs a stripe, whose shards come in order, the data first. Damage is in the
// report, not the error: check its Status. If one shard is out of reach and the others
// have been scrubbed, there can be both an error and a report, whose Status is Failed.
func Run(ctx context.Context, shards []Shard, o Options) (*Report, error) {
	s, err := newScrubber(ctx, len(shards), o)
	if err != nil {
		return nil, err
	}
	return s.run(shards)
}

// A scrubber works on one range of a stripe, in two passes: a survey that only reads,
// and a repair of what the survey found.
type scrubber struct {
	ctx     context.Context
	options Options
	codec   *shard.Codec
	stripe  *stripe
	task    Range
	report  *Report
	dirty   []Range    // whole chunks that hold everything that a repair can improve
	runs    []emptyRun // that have been followed out of their chunk, in order
	journal *recorder  // nil if none is kept
}

func newScrubber(ctx context.Context, shards int, o Options) (*scrubber, error) {
	opts := []shard.Option{shard.WithMatrix(o.Matrix), shard.WithConcurrency(o.Concurrency)}
	if o.MaxErrors != nil {
		opts = append(opts, shard.WithMaxErrors(*o.MaxErrors))
	}
	codec, err := shard.New(o.Data, o.Parity, opts...)
	if err != nil {
		return nil, err
	}
	o.Matrix, o.Suspects = codec.Matrix(), slices.Compact(slices.Sorted(slices.Values(o.Suspects)))
	switch want := o.Data + o.Parity; {
	case shards != want:
		return nil, fmt.Errorf("%d+%d shards need %d file names, not %d; name the missing files too, as with file.{0..%d}",
			o.Data, o.Parity, want, shards, want-1)
	case o.Header < 0 || o.Offset < 0 || o.Length < 0:
		return nil, errors.New("--header, --offset and --length must not be negative")
	case (o.Header|o.Offset|o.Length)%o.granule() != 0:
		return nil, fmt.Errorf("with the %v matrix, --header, --offset and --length must be multiples of %d", o.Matrix, o.granule())
	case slices.ContainsFunc(o.Suspects, func(i int) bool { return i < 0 || i >= want }):
		return nil, fmt.Errorf("--suspect takes a shard's number, from 0 to %d", want-1)
	case len(o.Suspects) > o.Parity:
		return nil, fmt.Errorf("%d suspects are more than %d parity shards can rebuild", len(o.Suspects), o.Parity)
	}
	return &scrubber{ctx: ctx, options: o, codec: codec}, nil
}

func (s *scrubber) run(shards []Shard) (_ *Report, err error) {
	o := &s.options
	if s.stripe, err = newStripe(shards, o); err != nil {
		return nil, err
	}
	size := s.stripe.size
	for flag, value := range map[string]int64{"--offset": o.Offset, "--header": o.Header} {
		if value > size {
			return nil, fmt.Errorf("%s %d is past the end of the shards, which have %s", flag, value, words.Counted(size, "byte"))
		}
	}
	end := size
	if o.Length > 0 && o.Length < size-o.Offset {
		end = max(o.Offset+o.Length, o.Header)
	}
	s.task = between(max(o.Offset, o.Header), end)
	for i := range s.stripe.members {
		m := &s.stripe.members[i]
		if m.fixedSize && m.lacks(end-1) {
			m.obstacle = errors.New("the disk is too small")
		}
	}
	s.report = s.newReport()

	why, err := s.survey()
	if err != nil {
		return nil, err
	}
	allowed := s.stripe.outOfReach(false) == nil
	why.failure = s.stripe.outOfReach(s.report.Uncorrectable != nil)
	if allowed && why.stop == "" && s.mayRepair() {
		if err := s.repair(); err != nil {
			return nil, err
		}
		why.failure = cmp.Or(why.failure, s.leftOut())
	}
	s.conclude(why)
	return s.report, why.failure
}

// leftOut returns an error if a repair has had to pass over a damaged shard.
func (s *scrubber) leftOut() error {
	for i, m := range s.stripe.members {
		if m.obstacle != nil && s.report.damaged(i) {
			return fmt.Errorf("%s is not rebuilt: %w", m.Name, m.obstacle)
		}
	}
	return nil
}

func (s *scrubber) mayRepair() bool { return s.options.Repair && s.nothingRefused() }

// nothingRefused reports whether no range stands in the way of a repair.
func (s *scrubber) nothingRefused() bool { return s.report.Uncorrectable == nil || s.options.Salvage }
