package scrub

// Repairing a chunk in memory. What is refused as a whole is tried in parts.

import (
	"bytes"
	"errors"
	"slices"

	"github.com/rsmend/rsmend/shard"
)

// A finding is what the codec made of some of a chunk.
type finding struct {
	Range
	refused   bool
	doubt     *Doubt         // why, if the damage is not simply too much
	damage    []shard.Damage // counted from the range's start; it is mended in the chunk
	unchecked bool
	burst     bool
}

type examiner struct {
	scrubber *scrubber
	chunk    chunk
	spare    [][]byte // for rebuilding each suspect beside what it holds
	found    []finding
}

// examine repairs e.chunk, and returns findings that cover it in order. They are
// the same whenever the same bytes are read as one chunk.
func (e *examiner) examine() ([]finding, error) {
	e.found = e.found[:0]
	for _, part := range e.scrubber.stripe.parts(e.chunk.Range) {
		if err := e.try(part); err != nil {
			return nil, err
		}
	}
	return e.found, nil
}

func (e *examiner) try(r Range) error {
	for r.Length > 0 {
		f, err := e.mend(r, e.scrubber.options.Force)
		ambiguous, isAmbiguous := errors.AsType[*shard.AmbiguousError](err)
		switch {
		case isAmbiguous:
			rest, err := e.weigh(r, ambiguous)
			if err != nil {
				return err
			}
			r = rest
			continue
		case err != nil && !errors.Is(err, shard.ErrUncorrectable):
			return err
		case err == nil || errors.Is(err, shard.ErrTooFewShards) || r.Offset/sector == (r.end()-1)/sector:
			f.refused = f.refused || err != nil
			e.found = append(e.found, f)
			return nil
		}
		for part := range r.split(sector) {
			if err := e.try(part); err != nil {
				return err
			}
		}
		break
	}
	return nil
}

// weigh takes a range up to the end of its first doubt, and returns the rest.
func (e *examiner) weigh(r Range, ambiguous *shard.AmbiguousError) (rest Range, err error) {
	extent := between(r.Offset+int64(ambiguous.Extent.Start), r.Offset+int64(ambiguous.Extent.End))
	proved, err := e.provedRun(extent, r, ambiguous.Explanations[0])
	if err != nil {
		return rest, err
	}
	if proved {
		return e.correctRun(r, e.scrubber.stripe.whole(extent))
	}
	extent = e.widen(e.scrubber.stripe.whole(extent), r)

	// The codec's rows count from the start of r.
	rows := Range{extent.Offset - r.Offset, extent.Length}.sectors()
	rows = Range{r.Offset + rows.Offset, rows.Length}.within(r)
	if err := e.try(between(r.Offset, rows.Offset)); err != nil {
		return rest, err
	}
	doubt := &Doubt{Range: extent, Explanations: ambiguous.Explanations, Likeliest: ambiguous.Likeliest, Reason: ambiguous.Reason}
	doubt.amidBlanks = e.scrubber.blankBeside(e.scrubber.stripe.columns(&e.chunk, extent), ambiguous.Explanations[0]) != nil
	e.found = append(e.found, finding{Range: rows, refused: true, doubt: doubt})
	return between(rows.end(), r.end()), nil
}

// correctRun takes a range up to the end of a proved run, and returns the rest. Only the run itself
// gets the nearest codeword, since its rows may hold other doubts.
func (e *examiner) correctRun(r, run Range) (rest Range, err error) {
	if err := e.try(between(r.Offset, run.Offset)); err != nil {
		return rest, err
	}
	f, err := e.mend(run, true)
	e.found = append(e.found, f)
	return between(run.end(), r.end()), err
}

// widen extends a doubt over damage that adjoins it in r. Its last few bytes may lie
// in the next sector, and would pass there for specks.
func (e *examiner) widen(doubt, r Range) Range {
	const few = 8
	for _, side := range [...]Range{{doubt.Offset - few, few}, {doubt.end(), few}} {
		if side = e.scrubber.stripe.whole(side).within(r); side.Length > 0 && wrongBytes(e.scrubber.codec, e.scrubber.stripe.columns(&e.chunk, side)) > 0 {
			doubt = between(min(doubt.Offset, side.Offset), max(doubt.end(), side.end()))
		}
	}
	return doubt
}

// mend repairs a range, or with nearest corrects it.
func (e *examiner) mend(r Range, nearest bool) (f finding, err error) {
	s := e.scrubber
	shards := s.stripe.columns(&e.chunk, r)
	if e.spare == nil {
		e.spare = make([][]byte, len(shards))
	}
	var suspects []int
	for _, i := range s.options.Suspects {
		if len(shards[i]) > 0 {
			e.spare[i] = slices.Grow(e.spare[i], len(shards[i]))
			shards[i], suspects = e.spare[i], append(suspects, i)
		}
	}
	var report shard.Report
	if nearest {
		report, err = s.codec.Correct(shards)
	} else {
		report, err = s.codec.Repair(shards, shard.Hints{})
	}
	f = finding{Range: r, unchecked: len(report.Rebuilt) == s.options.Parity, burst: report.BurstRepair}
	for _, d := range report.Damage {
		if held := e.chunk.of(d.Shard, r); slices.Contains(suspects, d.Shard) {
			d.Bytes, d.Extents = differences(held, shards[d.Shard])
			copy(held, shards[d.Shard])
		}
		if d.Bytes > 0 {
			f.damage = append(f.damage, d)
		} else {
			f.unchecked = false // a suspect agrees with the others
		}
	}
	if f.unchecked && s.options.Strict {
		f.refused, f.damage = true, nil
	}
	return f, err
}

// differences counts the bytes in which two slices of one length differ, and covers
// them with extents, as a shard.Damage does.
func differences(a, b []byte) (count int, extents []shard.Extent) {
	const gap = 64
	for at := 0; at < len(a); at += gap {
		end := min(at+gap, len(a))
		if bytes.Equal(a[at:end], b[at:end]) {
			continue
		}
		for i := at; i < end; i++ {
			if a[i] == b[i] {
				continue
			}
			if n := len(extents); n > 0 && i-extents[n-1].End < gap {
				extents[n-1].End = i + 1
			} else {
				extents = append(extents, shard.Extent{Start: i, End: i + 1})
			}
			count++
		}
	}
	return count, extents
}

// pass reads some ranges chunk by chunk. It calls read with each as it was found, and
// then examined with the findings.
func (s *scrubber) pass(repairing bool, ranges []Range, read func(*chunk), examined func(*chunk, []finding) error) error {
	var done, total int64
	shards := int64(len(s.stripe.members))
	for _, r := range ranges {
		total += r.Length * shards
	}
	e := examiner{scrubber: s}
	for _, whole := range ranges {
		for r := range whole.split(s.stripe.chunkSize) {
			found, err := e.load(r, read)
			if err == nil {
				err = examined(&e.chunk, found)
			}
			if err != nil {
				return err
			}
			if done += r.Length * shards; s.options.Progress != nil {
				s.options.Progress(repairing, done, total)
			}
		}
	}
	return nil
}

// load reads a chunk, shows it to read unless that is nil, and examines it.
func (e *examiner) load(r Range, read func(*chunk)) ([]finding, error) {
	if err := e.scrubber.ctx.Err(); err != nil {
		return nil, err
	}
	if err := e.scrubber.stripe.read(&e.chunk, r); err != nil {
		return nil, err
	}
	if read != nil {
		read(&e.chunk)
	}
	return e.examine()
}
