package scrub

// Following a run of damage out of the chunk in hand. Garbage in empty rows is in doubt unless its run
// reaches a row that is in use, and that may lie anywhere in the stripe. So this finds the ends of the
// run, and lets the codec judge the two rows at each.

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/rsmend/rsmend/shard"
)

// runGap is the most right bytes that do not break a run. Garbage is right by chance in one column of 256.
const runGap = 8

// An emptyRun is unbroken damage to some shards, in rows where all the others are blank.
type emptyRun struct {
	Range
	shards []int
	proved bool
}

// provedRun reports whether a doubt about some shards, in the part r of a chunk, is all one run that is
// proved outside r. The survey remembers each answer, since the repair removes the evidence as it goes.
func (e *examiner) provedRun(doubt, r Range, shards []int) (bool, error) {
	s := e.scrubber
	if !s.isEmptyRun(&e.chunk, doubt, shards) {
		return false, nil
	}
	k, _ := slices.BinarySearchFunc(s.runs, doubt.Offset+1, func(run emptyRun, end int64) int { return cmp.Compare(run.end(), end) })
	for ; k < len(s.runs) && s.runs[k].Offset < doubt.end(); k++ {
		if slices.Equal(s.runs[k].shards, shards) {
			return s.runs[k].proved, nil
		}
	}
	run := emptyRun{Range: doubt, shards: shards}
	var before, after error
	if doubt.Offset-r.Offset <= runGap {
		before = s.follow(&run, r.Offset, -sector)
	}
	if r.end()-doubt.end() <= runGap {
		after = s.follow(&run, r.end(), sector)
	}
	if run.proved || run.Range != doubt {
		s.runs = slices.Insert(s.runs, k, run)
	}
	return run.proved, cmp.Or(before, after)
}

// follow extends a run from an offset, a row at a step, and sees whether the row that stops it proves it.
func (s *scrubber) follow(run *emptyRun, at, step int64) error {
	var c chunk
	for {
		row := s.rowsFrom(at, step)
		if row.Length <= 0 {
			return nil
		}
		if row.within(c.Range) != row {
			err := cmp.Or(s.ctx.Err(), s.stripe.read(&c, s.rowsFrom(at, s.stripe.chunkSize/sector*step)))
			if err != nil {
				return err
			}
		}
		if !s.isEmptyRun(&c, row, run.shards) {
			proved, err := s.corruptAcross(at, run.shards)
			run.proved = run.proved || proved
			return err
		}
		at += step / sector * row.Length
		run.Range = between(min(run.Offset, at), max(run.end(), at))
	}
}

// rowsFrom returns so many columns after an offset, or before it, as far as the stripe goes. The task may end sooner.
func (s *scrubber) rowsFrom(at, length int64) Range {
	return between(min(at, at+length), max(at, at+length)).within(between(s.options.Header, s.stripe.size))
}

// corruptAcross reports whether the codec, given the rows on both sides of an offset, repairs each of
// some shards across it.
func (s *scrubber) corruptAcross(at int64, shards []int) (bool, error) {
	both := between(s.rowsFrom(at, -sector).Offset, s.rowsFrom(at, sector).end())
	rows, err := s.stripe.sample(both)
	if err != nil {
		return false, err
	}
	for _, i := range s.options.Suspects {
		rows[i] = nil
	}
	report, _ := s.codec.Repair(rows, shard.Hints{}) // a refusal reports no damage
	across := func(e shard.Extent) bool { return both.Offset+int64(e.Start) < at && at < both.Offset+int64(e.End) }
	count := 0
	for _, d := range report.Damage {
		corrupt := slices.Contains(report.Corrupt, d.Shard) // rather than unreadable
		if corrupt && slices.Contains(shards, d.Shard) && slices.ContainsFunc(d.Extents, across) {
			count++
		}
	}
	return count == len(shards), nil
}

// isEmptyRun reports whether in a range all shards but some are blank, and those differ from them without a break.
func (s *scrubber) isEmptyRun(c *chunk, r Range, damaged []int) bool {
	columns := s.stripe.columns(c, r)
	blank := s.blankBeside(columns, damaged)
	gap := blank[:min(len(blank), runGap+1)]
	broken := func(i int) bool { return len(columns[i]) == 0 || bytes.Contains(columns[i], gap) }
	return blank != nil && !slices.ContainsFunc(damaged, broken)
}

// blankBeside returns one of the shards that are not damaged or suspect if all those are blank, or else nil.
func (s *scrubber) blankBeside(shards [][]byte, damaged []int) (blank []byte) {
	for i, b := range shards {
		if len(b) == 0 || slices.Contains(damaged, i) || slices.Contains(s.options.Suspects, i) {
			continue
		}
		if !isBlank(b) {
			return nil
		}
		blank = b
	}
	return blank
}

func isBlank(b []byte) bool { return uniform(b) && (b[0] == 0 || b[0] == 0xff) }
