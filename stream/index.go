package stream

import (
	"io"
	"sort"

	"github.com/rsmend/rsmend/stream/internal/input"
)

// A Segment describes one of the streams in an input.
type Segment struct {
	Offset, Length           int64 // of its data, in the output
	InputOffset, InputLength int64
	Parity                   int // of its first block, as for WithParity

	_ struct{} // so that fields can be added
}

// An index says where in the input to start, in order to read from some offset of the output. A surveyor
// makes it, and it never changes afterwards.
type index struct {
	size     int64     // of the output
	marks    []mark    // in order; at most maxMarks
	segments []Segment // in order; at most maxSegments

	// firstBreak is the first damage that may hide whole streams, so that the offsets after it cannot
	// be trusted. It is nil if there is none, and when salvaging.
	firstBreak *DamageError
}

// A mark is a block from which a cursor can be started, and the state that it needs there.
type mark struct {
	block  input.Placement
	floor  int64 // the input before this position belongs to earlier blocks
	output int64 // the offset of the block's data in the output
	stored int64 // as chain.storedBefore gives it
	run    int64 // how many blocks of the same shape are known to follow it
}

// along returns the mark for p, which is block k of m's run.
func (m *mark) along(p input.Placement, k int64) mark {
	return mark{
		block:  p,
		floor:  p.Start,
		output: m.output + k*int64(p.Length),
		stored: m.stored + (p.Start - m.block.Start),
	}
}

// markBefore returns the last mark at or before an offset of the output. There is none if the first
// stream has lost its first blocks, and the offset is in those.
func (x *index) markBefore(offset int64) (mark, bool) {
	after := sort.Search(len(x.marks), func(i int) bool { return x.marks[i].output > offset })
	if after == 0 {
		return mark{}, false
	}
	return x.marks[after-1], true
}

// readable returns how much of the output can be read, and the error for a read beyond that. It stops
// a byte short of a break, so that nobody reads to the end without an error.
func (x *index) readable() (limit int64, beyond error) {
	if x.firstBreak != nil {
		return x.firstBreak.Offset - 1, x.firstBreak
	}
	return x.size, io.EOF
}
