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

// runGap is the most right bytes at the edge of a row that do not break a run.
const runGap = 8

// An emptyRun is unbroken damage to some shards, in rows where all the others are blank.
type emptyRun struct {
	Range
	shards []int
	proved bool
}

// provedRun reports whether a doubt about some shards, in the part r of a chunk, is settled outside r.
// The survey remembers each answer, since the repair removes the evidence as it goes.
func (e *examiner) provedRun(doubt, r Range, shards []int) (bool, error) {
	s := e.scrubber
	k, _ := slices.BinarySearchFunc(s.runs, doubt.Offset+1, func(run emptyRun, end int64) int { return cmp.Compare(run.end(), end) })
	for ; k < len(s.runs) && s.runs[k].Offset < doubt.end(); k++ {
		if slices.Equal(s.runs[k].shards, shards) {
			return s.runs[k].proved && s.isEmpty(&e.chunk, doubt, shards), nil
		}
	}
	goesBack, goesOn := doubt.Offset-r.Offset <= runGap, r.end()-doubt.end() <= runGap
	if !goesBack && !goesOn || !s.isEmpty(&e.chunk, doubt, shards) {
		return false, nil
	}
	run := emptyRun{Range: doubt, shards: shards}
	for _, side := range []struct {
		open       bool
		from, step int64
	}{{goesBack, r.Offset, -sector}, {goesOn, r.end(), sector}} {
		if !side.open {
			continue
		}
		edge, err := s.followRun(side.from, side.step, shards)
		if err != nil {
			return false, err
		}
		rows, err := s.stripe.sample(between(edge-sector, edge+sector).within(s.columns()))
		if err != nil {
			return false, err
		}
		report, err := s.codec.Repair(rows, shard.Hints{})
		run.proved = run.proved || err == nil && blamesAcross(report, shards, edge-max(edge-sector, s.options.Header))
		run.Range = between(min(run.Offset, edge), max(run.end(), edge))
	}
	s.runs = slices.Insert(s.runs, k, run)
	return run.proved, nil
}

// blamesAcross reports whether each of some shards is damaged on both sides of an offset.
func blamesAcross(report shard.Report, shards []int, at int64) bool {
	count := 0
	for _, d := range report.Damage {
		across := func(e shard.Extent) bool { return int64(e.Start) < at && at < int64(e.End) }
		if slices.Contains(shards, d.Shard) && slices.ContainsFunc(d.Extents, across) {
			count++
		}
	}
	return count == len(shards)
}

// columns returns all of the stripe's, of which the task may have only some.
func (s *scrubber) columns() Range { return between(s.options.Header, s.stripe.size) }

// followRun steps from an offset over the empty rows in which some shards are damaged from end to end,
// and returns where they stop.
func (s *scrubber) followRun(at, step int64, shards []int) (int64, error) {
	var c chunk
	for {
		row := between(min(at, at+step), max(at, at+step)).within(s.columns())
		if row.Length <= 0 {
			return at, nil
		}
		if err := s.ctx.Err(); err != nil {
			return 0, err
		}
		if row.within(c.Range) != row {
			far := at + s.stripe.chunkSize/sector*step
			if err := s.stripe.read(&c, between(min(at, far), max(at, far)).within(s.columns())); err != nil {
				return 0, err
			}
		}
		if !s.isEmpty(&c, row, shards) {
			return at, nil
		}
		at += step / sector * row.Length
	}
}

// isEmpty reports whether in a range all shards but some are blank, and those differ from them at both ends.
func (s *scrubber) isEmpty(c *chunk, r Range, damaged []int) bool {
	var blank []byte
	for i, b := range s.stripe.columns(c, r) {
		if len(b) == 0 || slices.Contains(damaged, i) || slices.Contains(s.options.Suspects, i) {
			continue
		}
		if blank = b[:min(len(b), runGap+1)]; !uniform(b) || b[0] != 0 && b[0] != 0xff {
			return false
		}
	}
	return !slices.ContainsFunc(damaged, func(i int) bool {
		return bytes.HasPrefix(c.of(i, r), blank) || bytes.HasSuffix(c.of(i, r), blank)
	})
}
