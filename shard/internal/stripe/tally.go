package stripe

import (
	"math/bits"

	"github.com/rsmend/rsmend/internal/interval"
)

// A Tally counts the wrong bytes of each shard, and says roughly where they are, in memory that
// does not grow with the length of the shards.
//
// A shard is cut into at most maxCells equal cells, and each cell remembers only its first wrong
// byte and its last. With cells of 256 bytes, wrong bytes at 10, 200 and 600 become the extents
// 10 to 200 and 600 to 600. The result does not depend on the order in which they are added, so
// every method and any number of goroutines give the same report.
type Tally struct {
	shards, size int           // of the stripe
	cellShift    int           // a cell has 1<<cellShift bytes, which is a whole number of words of bits
	byShard      []*shardTally // nil until some byte is wrong, and so is each entry
}

type shardTally struct {
	bytes int
	cells []Columns // from the first wrong byte of each to its last; empty if it has none
}

// NewTally returns an empty tally for a stripe of so many shards, of a size that is not 0.
func NewTally(shards, size int) Tally {
	shift := max(bits.Len(uint(size-1)/maxCells), wordShift)
	return Tally{shards: shards, size: size, cellShift: shift}
}

// Add records the wrong bytes of a shard from an offset on, given a bit for each byte, and reports
// whether there are any. No byte may be added twice.
func (t *Tally) Add(shard, at int, wrong []uint64) bool {
	count := 0
	for _, word := range wrong {
		count += bits.OnesCount64(word)
	}
	if count == 0 {
		return false
	}
	s := t.of(shard)
	s.bytes += count
	words := s.coverDenseCells(at, wrong, t.cellShift)
	s.coverAnyCells(at+words*wordBits, wrong[words:], t.cellShift)
	return true
}

func (t *Tally) of(shard int) *shardTally {
	if t.byShard == nil {
		t.byShard = make([]*shardTally, t.shards)
	}
	if t.byShard[shard] == nil {
		lastCell := (t.size - 1) >> t.cellShift
		t.byShard[shard] = &shardTally{cells: make([]Columns, lastCell+1)}
	}
	return t.byShard[shard]
}

// coverDenseCells is the quick case, which garbage takes. It goes through whole cells for as long
// as the first word and the last of each have a wrong byte, so that there is nothing to search
// for. It returns how many words it has taken.
func (s *shardTally) coverDenseCells(at int, wrong []uint64, cellShift int) (taken int) {
	cellBytes := 1 << cellShift
	if at&(cellBytes-1) != 0 {
		return 0
	}
	cellWords := cellBytes >> wordShift
	for cell := at >> cellShift; taken+cellWords <= len(wrong); cell++ {
		first := wrong[taken]
		last := wrong[taken+cellWords-1]
		if first == 0 || last == 0 {
			break
		}
		extent := interval.Of(at+bits.TrailingZeros64(first), at+cellBytes-bits.LeadingZeros64(last))
		s.cells[cell] = s.cells[cell].Hull(extent)
		at += cellBytes
		taken += cellWords
	}
	return taken
}

func (s *shardTally) coverAnyCells(at int, wrong []uint64, cellShift int) {
	for first := nextBit(wrong, 0); first >= 0; {
		cell := (at + first) >> cellShift
		cellEnd := (cell+1)<<cellShift - at // like first, this counts from at
		last := lastBitBefore(wrong, cellEnd)
		s.cells[cell] = s.cells[cell].Hull(interval.Of(at+first, at+last+1))
		first = nextBit(wrong, cellEnd)
	}
}

// merge adds another tally of the same stripe, which must not be used again.
func (t *Tally) merge(other *Tally) {
	if t.byShard == nil {
		t.byShard = other.byShard
		return
	}
	for shard, theirs := range other.byShard {
		ours := t.byShard[shard]
		switch {
		case ours == nil:
			t.byShard[shard] = theirs
		case theirs != nil:
			ours.bytes += theirs.bytes
			for cell, columns := range theirs.cells {
				ours.cells[cell] = ours.cells[cell].Hull(columns)
			}
		}
	}
}

// Bytes returns how many bytes of a shard are wrong.
func (t *Tally) Bytes(shard int) int {
	if t.byShard == nil || t.byShard[shard] == nil {
		return 0
	}
	return t.byShard[shard].bytes
}

// Extents returns intervals that cover the wrong bytes of a shard that has some. Each begins and
// ends with one. It overwrites buffer, which may be nil.
func (t *Tally) Extents(shard int, buffer interval.List[int]) interval.List[int] {
	extents := buffer[:0]
	for _, columns := range t.byShard[shard].cells {
		if !columns.Empty() {
			extents = extents.AppendNear(columns, maxExtentGap)
		}
	}
	return extents
}
