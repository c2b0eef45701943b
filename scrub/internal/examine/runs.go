package examine

// Proving that garbage among blank shards is damage.
//
// Where one shard has bytes and all the others are blank, the codec refuses. The bytes may be garbage.
// But they may be the only copy of some data whose parity was wiped, and "repairing" them would erase it.
//
// What settles it is a row that is in use. If the same shard is provably wrong there, and the wrong
// bytes go on from there without a break, then it is all one run of garbage:
//
//	               in use   blank    blank    blank
//	shard 0        data     ........ ........ ........
//	shard 1        da###### ######## ######## ####....    # is garbage, and . is blank
//	parity         data     ........ ........ ........
//	                       ^                  |-chunk-|
//
// The codec knows that rule, but it sees only the columns that it is given, and the row in use may be
// anywhere in the stripe. So a runFollower walks from the doubt in both directions, until it meets a row
// that is not all part of the run, as at ^ above. It then gives the codec the row on each side of that edge.

import (
	"bytes"
	"context"
	"slices"
	"sort"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/stored"
	"github.com/rsmend/rsmend/shard"
)

// runGap is the most blank bytes in a row that do not break a run. Garbage is blank by chance in one column
// of 256, so nine together come once in 2^72. It is a judgement. It is too large if a record that lies close
// behind some garbage is erased with it, which TestOnlyTheRunIsTakenAsProved in package scrub looks for.
const runGap = 8

// A run is unbroken damage to some shards, in columns where all the others are blank.
type run struct {
	columns stored.Interval
	shards  []int
	proved  bool // at one of its ends, the damage goes on into a row where the codec repairs it
}

// A runFollower finds out whether runs are proved, and remembers the answers.
//
// It must remember them, because a repair removes the evidence as it goes: by the time that it comes to the
// end of a run, the start has been repaired. That also saves walking a long run again from each of its chunks.
type runFollower struct {
	ctx    context.Context
	stripe *stored.Stripe
	codec  *shard.Codec
	known  []run // ascending; each is proved, or reaches beyond the doubt from which it was followed
}

// prove reports whether a doubt is part of a proved run in some shards. The codec found that doubt
// when it was given certain columns of the chunk, and so the proof can lie only outside those.
func (f *runFollower) prove(c *stored.Chunk, given, doubt stored.Interval, shards []int) (bool, error) {
	if !f.isRun(c, doubt, shards) {
		return false, nil
	}
	place, found := f.find(doubt, shards)
	if found {
		return f.known[place].proved, nil
	}

	r := run{columns: doubt, shards: shards}
	if doubt.Start-given.Start <= runGap {
		if err := f.follow(&r, given.Start, backward); err != nil {
			return false, err
		}
	}
	if given.End-doubt.End <= runGap {
		if err := f.follow(&r, given.End, forward); err != nil {
			return false, err
		}
	}
	if r.proved || r.columns != doubt {
		f.known = slices.Insert(f.known, place, r)
	}
	return r.proved, nil
}

// find returns the index of a known run in the same shards that meets a doubt, or else where to insert one.
func (f *runFollower) find(doubt stored.Interval, shards []int) (place int, found bool) {
	place = sort.Search(len(f.known), func(i int) bool { return f.known[i].columns.End > doubt.Start })
	for ; place < len(f.known) && f.known[place].columns.Start < doubt.End; place++ {
		if slices.Equal(f.known[place].shards, shards) {
			return place, true
		}
	}
	return place, false
}

// follow extends a run from an offset, a row at a time, and sees whether the row that stops it proves it.
// A run that reaches the end of the stripe has no such row.
func (f *runFollower) follow(r *run, edge int64, towards direction) error {
	var ahead stored.Chunk
	for {
		row := f.beside(edge, towards, stored.Sector)
		if row.Empty() {
			return nil
		}
		if !ahead.Range.Covers(row) {
			if err := f.readAhead(&ahead, edge, towards); err != nil {
				return err
			}
		}
		if !f.isRun(&ahead, row, r.shards) {
			break
		}
		r.columns = r.columns.Hull(row)
		edge = towards.farEnd(row)
	}
	proved, err := f.repairsAcross(edge, r.shards)
	r.proved = r.proved || proved
	return err
}

func (f *runFollower) readAhead(c *stored.Chunk, edge int64, towards direction) error {
	if err := f.ctx.Err(); err != nil {
		return err
	}
	return f.stripe.Read(c, f.beside(edge, towards, f.stripe.ChunkSize))
}

// beside returns so many columns on one side of an offset, or fewer where the stripe ends. They may
// lie outside the range that is being scrubbed.
func (f *runFollower) beside(edge int64, towards direction, length int64) stored.Interval {
	all := interval.Of(f.stripe.Layout.Header, f.stripe.Size)
	if towards == backward {
		return interval.Of(edge-length, edge).Intersect(all)
	}
	return interval.At(edge, length).Intersect(all)
}

// isRun reports whether some shards differ from the others throughout r, and those others are blank.
func (f *runFollower) isRun(c *stored.Chunk, r stored.Interval, shards []int) bool {
	columns := f.stripe.Columns(c, r)
	blank, ok := othersBlank(columns, shards, &f.stripe.Layout)
	if !ok {
		return false
	}
	aBreak := blank[:min(len(blank), runGap+1)]
	for _, i := range shards {
		if len(columns[i]) == 0 || bytes.Contains(columns[i], aBreak) {
			return false
		}
	}
	return true
}

// repairsAcross gives the codec the row on each side of an offset, and reports whether it finds, in
// every one of some shards, errors that go on across that offset.
func (f *runFollower) repairsAcross(edge int64, shards []int) (bool, error) {
	before := f.beside(edge, backward, stored.Sector)
	after := f.beside(edge, forward, stored.Sector)
	rows := interval.Of(before.Start, after.End)
	columns, err := f.stripe.Sample(rows)
	if err != nil {
		return false, err
	}
	for _, i := range f.stripe.Layout.Suspects {
		columns[i] = nil
	}
	report, _ := f.codec.Repair(columns, shard.Hints{}) // a refusal reports no damage, and so proves nothing

	bothSides := interval.Of(edge-1, edge+1)
	crosses := func(e shard.Extent) bool { return inShard(e, rows).Covers(bothSides) }
	count := 0
	for _, damage := range report.Damage {
		corrupt := slices.Contains(report.Corrupt, damage.Shard) // rather than missing
		if corrupt && slices.Contains(shards, damage.Shard) && slices.ContainsFunc(damage.Extents, crosses) {
			count++
		}
	}
	return count == len(shards), nil
}

// othersBlank reports whether all the shards that are not damaged, suspect or missing are blank, and
// returns the bytes of one. There must be one.
func othersBlank(columns [][]byte, damaged []int, layout *stored.Layout) (blank []byte, ok bool) {
	for i, b := range columns {
		if len(b) == 0 || slices.Contains(damaged, i) || layout.IsSuspect(i) {
			continue
		}
		if !stored.Blank(b) {
			return nil, false
		}
		blank = b
	}
	return blank, blank != nil
}

// A direction is the way in which a run is followed.
type direction int

const (
	backward direction = iota // to lower offsets
	forward
)

// farEnd returns the offset at which a walk in this direction leaves r.
func (d direction) farEnd(r stored.Interval) int64 {
	if d == backward {
		return r.Start
	}
	return r.End
}
