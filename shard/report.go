package shard

import (
	"math/bits"

	"github.com/rsmend/rsmend/internal/vec"
)

// A Report says what was wrong with a stripe. It is zero for an intact one.
type Report struct {
	Corrupt []int    // the shards that held wrong bytes, ascending
	Rebuilt []int    // the shards that were missing, ascending
	Damage  []Damage // one for each shard of either kind, ascending

	// BurstRepair says that some columns had more corrupt shards than half the
	// parity that was present, and were repaired as a burst.
	BurstRepair bool
}

// Damage describes one shard. All of a missing shard is damaged.
type Damage struct {
	Shard int
	Bytes int // how many were wrong

	// Extents cover the wrong bytes, in order, and each begins and ends with one.
	// Neighbours less than 64 bytes apart share an extent, and so may those less
	// than 1/128 of the shard apart: there are at most 256.
	Extents []Extent
}

// An Extent is the bytes from offset Start to End−1.
type Extent struct{ Start, End int }

func (e Extent) empty() bool { return e.End == 0 }

// cover extends e over f, which is not empty.
func (e *Extent) cover(f Extent) {
	if e.empty() {
		*e = f
	}
	e.Start, e.End = min(e.Start, f.Start), max(e.End, f.End)
}

const (
	cells     = 256
	extentGap = 64
)

// A tally gathers a Report in bounded memory, by keeping one extent for each
// cell of a shard. The result does not depend on the order of the work.
type tally struct {
	cellShift int
	shards    []*shardTally
}

type shardTally struct {
	bytes int
	cells []Extent
}

func newTally(shards, size int) *tally {
	return &tally{max(bits.Len(uint(size-1)/cells), bits.Len(vec.Lanes-1)), make([]*shardTally, shards)}
}

func (t *tally) shard(i, size int) *shardTally {
	if t.shards[i] == nil {
		t.shards[i] = &shardTally{cells: make([]Extent, (size-1)>>t.cellShift+1)}
	}
	return t.shards[i]
}

// add records the wrong bytes among the 64 from an offset, as bits, not all zero.
func (t *tally) add(s *shardTally, at int, wrong uint64) {
	s.bytes += bits.OnesCount64(wrong)
	e := Extent{at + bits.TrailingZeros64(wrong), at + bits.Len64(wrong)}
	cell := e.Start >> t.cellShift
	if (e.End-1)>>t.cellShift != cell {
		border := (cell+1)<<t.cellShift - at
		s.cells[cell+1].cover(Extent{at + border + bits.TrailingZeros64(wrong>>border), e.End})
		e.End = at + bits.Len64(wrong&(1<<border-1))
	}
	s.cells[cell].cover(e)
}

func (t *tally) merge(other *tally) {
	for i, theirs := range other.shards {
		ours := t.shards[i]
		switch {
		case ours == nil:
			t.shards[i] = theirs
		case theirs != nil:
			ours.bytes += theirs.bytes
			for cell, e := range theirs.cells {
				if !e.empty() {
					ours.cells[cell].cover(e)
				}
			}
		}
	}
}

// newReport describes a stripe. t is nil if no shard is corrupt.
func newReport(t *tally, shards, size int, missing set) (r Report) {
	for i := range shards {
		switch {
		case missing.has(i):
			r.Rebuilt, r.Damage = append(r.Rebuilt, i), append(r.Damage, Damage{i, size, []Extent{{0, size}}})
		case t != nil && t.shards[i] != nil:
			r.Corrupt, r.Damage = append(r.Corrupt, i), append(r.Damage, Damage{i, t.shards[i].bytes, t.shards[i].extents()})
		}
	}
	return r
}

func (s *shardTally) extents() (extents []Extent) {
	for _, e := range s.cells {
		switch last := len(extents) - 1; {
		case e.empty():
		case last >= 0 && e.Start-extents[last].End < extentGap:
			extents[last].End = e.End
		default:
			extents = append(extents, e)
		}
	}
	return extents
}
