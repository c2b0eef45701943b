package scrub

import (
	"math"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/examine"
	"github.com/rsmend/rsmend/scrub/internal/mistake"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// survey fills in the report, and writes nothing. It returns the chunks that a repair must read again.
func (t *task) survey(scanner *scanner, report *Report, recorder *recorder) (dirty interval.List[int64], err error) {
	s := &surveyor{stripe: t.stripe, report: report, recorder: recorder}
	if !t.options.Force {
		s.mistakes = mistake.NewFinder(t.stripe, t.columns)
	}
	if err := scanner.scan(s, interval.List[int64]{t.columns}); err != nil {
		return nil, err
	}
	s.completeReport()
	if s.mistakes == nil {
		return s.dirty, nil
	}
	if err := s.mistakes.Finish(); err != nil {
		return nil, err
	}
	if !t.heldUpByRefusal(report) { // or else the refusal is the better thing to report
		if err := s.findUnrelatedFile(); err != nil {
			return nil, err
		}
	}
	return s.dirty, nil
}

// A surveyor is the pass that only reads. It keeps none of the repairs that it sees, so that its memory
// is bounded however much is damaged.
type surveyor struct {
	stripe   *stored.Stripe
	report   *Report
	recorder *recorder       // nil if no journal is kept
	mistakes *mistake.Finder // nil with Options.Force

	dirty       interval.List[int64] // whole chunks, which hold all that a repair can improve; at most maxRanges
	parityInUse bool                 // in some chunk so far
}

func (s *surveyor) writes() bool { return false }

func (s *surveyor) asRead(c *stored.Chunk) { s.recorder.digest(c) }

func (s *surveyor) examined(c *stored.Chunk, findings []examine.Finding) error {
	if !s.parityInUse {
		s.parityInUse = s.usesParity(c)
	}
	for i := range findings {
		f := &findings[i]
		s.record(f)
		if len(f.Damage) > 0 {
			s.markDirty(c.Range)
		}
		if s.mistakes == nil {
			continue
		}
		if err := s.mistakes.Note(f); err != nil {
			return err
		}
	}
	return nil
}

// usesParity reports whether a chunk has information in several parity shards. In only one, it may be garbage.
func (s *surveyor) usesParity(c *stored.Chunk) bool {
	used := 0
	for _, b := range c.Bytes[s.stripe.Layout.Data:] {
		if !stored.Blank(b) {
			used++
		}
	}
	return used > 1
}

// markDirty joins a chunk to the last interval if the list is full. The repair then reads some clean chunks too.
func (s *surveyor) markDirty(chunk stored.Interval) {
	if len(s.dirty) == maxRanges {
		s.dirty = s.dirty.AppendNear(chunk, math.MaxInt64)
		return
	}
	s.dirty = s.dirty.Append(chunk)
}

func (s *surveyor) record(f *examine.Finding) {
	r := s.report
	if f.Unchecked {
		r.Unchecked = appendRange(r.Unchecked, f.Range)
	}
	if f.Refused {
		r.Uncorrectable = appendRange(r.Uncorrectable, f.Range)
	}
	if f.Doubt != nil {
		r.addDoubt(doubtOf(f.Doubt))
	}
	if f.Burst {
		r.BurstRepair = true
	}
	for _, damage := range f.Damage {
		if s.stripe.Shards[damage.Shard].Lacks(f.Range.End - 1) {
			continue // it is missing here, not corrupt
		}
		shard := &r.Shards[damage.Shard]
		shard.CorruptBytes += int64(damage.Bytes)
		for _, extent := range damage.Extents {
			shard.Corrupt = appendRange(shard.Corrupt, f.InShard(extent))
		}
	}
}

// completeReport adds what is known only once all the chunks have been read.
func (s *surveyor) completeReport() {
	if s.parityInUse {
		s.report.favourGarbage()
	}
	columns := s.report.interval()
	for i := range s.stripe.Shards {
		shard := &s.stripe.Shards[i]
		r := &s.report.Shards[i]
		r.noteFaults(shard)
		for _, bad := range shard.Unreadable(columns) {
			bad = bad.Intersect(columns)
			r.Unreadable = appendRange(r.Unreadable, bad)
			r.UnreadableBytes += bad.Len()
		}
	}
}

// findUnrelatedFile returns a mistake if a file has both the wrong size and mostly wrong bytes.
func (s *surveyor) findUnrelatedFile() error {
	for i := range s.report.Shards {
		r := &s.report.Shards[i]
		if r.State == Whole || s.stripe.Layout.IsSuspect(i) {
			continue
		}
		if r.mostlyWrong(s.report.interval()) {
			return &mistake.UnrelatedError{Name: r.Path}
		}
	}
	return nil
}

// mostlyWrong reports whether over half of what the shard holds of the scrubbed columns is corrupt.
func (r *ShardReport) mostlyWrong(scrubbed stored.Interval) bool {
	held := interval.Of(0, r.Size)
	compared := held.Intersect(scrubbed)
	if compared.Empty() {
		return false
	}
	// Each count may be too high. The ranges cover some right bytes, and CorruptBytes includes
	// those past the end of a padded shard.
	var covered int64
	for _, corrupt := range r.Corrupt {
		covered += max(0, corrupt.interval().Intersect(held).Len())
	}
	return min(covered, r.CorruptBytes) > compared.Len()/2
}
