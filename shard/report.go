package shard

import (
	"cmp"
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
func (e Extent) length() int { return e.End - e.Start }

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
	size, cellShift int
	shards          []*shardTally
}

type shardTally struct {
	bytes int
	cells []Extent
}

func newTally(shards, size int) *tally {
	return &tally{size, max(bits.Len(uint(size-1)/cells), bits.Len(vec.Lanes-1)), make([]*shardTally, shards)}
}

// add records the wrong bytes of a shard from an offset on, one bit for each, and
// reports whether there are any.
func (t *tally) add(shard, at int, wrong []uint64) bool {
	count := 0
	for _, word := range wrong {
		count += bits.OnesCount64(word)
	}
	if count == 0 {
		return false
	}
	if t.shards[shard] == nil {
		t.shards[shard] = &shardTally{cells: make([]Extent, (t.size-1)>>t.cellShift+1)}
	}
	s := t.shards[shard]
	s.bytes += count
	each, next := 1<<t.cellShift/64, 0
	// Cells in which the first and the last word both have a wrong byte need no search.
	for cell := at >> t.cellShift; at == cell<<t.cellShift && next+each <= len(wrong) && wrong[next] != 0 && wrong[next+each-1] != 0; cell++ {
		s.cells[cell].cover(Extent{at + bits.TrailingZeros64(wrong[next]), at + 64*each - bits.LeadingZeros64(wrong[next+each-1])})
		at, next = at+64*each, next+each
	}
	wrong = wrong[next:]
	for first := nextBit(wrong, 0); first >= 0; {
		cell := (at + first) >> t.cellShift
		border := (cell+1)<<t.cellShift - at
		s.cells[cell].cover(Extent{at + first, at + bitsBelow(wrong, border)})
		first = nextBit(wrong, border)
	}
	return true
}

// nextBit returns the first set bit from i on, or −1.
func nextBit(words []uint64, i int) int {
	for ; i < 64*len(words); i += 64 - i&63 {
		if word := words[i>>6] >> (i & 63); word != 0 {
			return i + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// bitsBelow returns one more than the last set bit before end. There must be one.
func bitsBelow(words []uint64, end int) int {
	for last := min(end, 64*len(words)) - 1; ; last -= 1 + last&63 {
		if word := words[last>>6] << (63 - last&63); word != 0 {
			return last + 1 - bits.LeadingZeros64(word)
		}
	}
}

// merge returns the sum of two tallies, either of which may be nil.
func (t *tally) merge(other *tally) *tally {
	if t == nil || other == nil {
		return cmp.Or(t, other)
	}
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
	return t
}

// newReport describes a stripe. t is nil if no shard is corrupt.
func newReport(t *tally, shards, size int, missing func(shard int) bool) (r Report) {
	for i := range shards {
		switch {
		case missing(i):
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
