package input

// Recognizing a copy of a header that has had a few bytes inserted or deleted. Its code cannot
// correct that. But another copy says what this one should be, and the two can be compared.
//
// It matters at the edges of a stream, where no further header shows how long the block became.

import "github.com/rsmend/rsmend/stream/internal/block"

const (
	// MaxEdit is the most bytes inserted or deleted that are recognized in a block's first or
	// last header. It is a bound, which docs/streams.md promises. It leaves 56 bytes to compare,
	// and is far too few to hide a stream.
	MaxEdit = 8

	// minSharedEnd is how many last bytes of a header show where it ends, whatever has become of
	// the rest. It is a judgement: they are the id, the digest and the parity, which chance does
	// not repeat. TestOneByteDeletedOrInserted and TestAWrongByteAtAStreamsEnd try it.
	minSharedEnd = block.HeaderSize / 2
)

// HasEditedStart reports whether a block truly starts at pos, and p places it elsewhere only
// because a few bytes were inserted into its first header, or deleted from it.
func (s *Scanner) HasEditedStart(p Placement, pos int64) bool {
	shift := p.Start - pos
	if shift < -MaxEdit || shift > MaxEdit {
		return false
	}
	if string(s.window.Bytes(pos, 1)) != block.Magic[:1] {
		return false
	}
	want := s.coder.HeaderCopy(p.Header, 0)
	got := s.window.Bytes(pos, block.HeaderSize+int(shift))
	return differByInnerEdit(want, got)
}

// EditedEnd returns where a block ends, if its last header can be recognized within MaxEdit
// bytes of where p puts it. Of several such places, it takes the one that matches best.
func (s *Scanner) EditedEnd(p Placement) (end int64, ok bool) {
	l := p.Layout()
	want := s.coder.HeaderCopy(p.Header, l.Copies()-1)
	pos := p.LastCopyPos()
	best := 0
	for length := block.HeaderSize - MaxEdit; length <= block.HeaderSize+MaxEdit; length++ {
		got := s.window.Bytes(pos, length)
		shared := sharedSuffix(want, got)
		if shared <= best {
			continue
		}
		if shared >= minSharedEnd || differByInnerEdit(want, got) {
			best = shared
			end = pos + int64(length)
		}
	}
	return end, best > 0
}

// differByInnerEdit reports whether one insertion or deletion turns a into b, and cannot have
// been at either end. So it is true of "abcd" and "abxcd", but not of "abcd" and "abcdx".
func differByInnerEdit(a, b []byte) bool {
	if len(a) == len(b) {
		return false
	}
	shorter := min(len(a), len(b))
	prefix := sharedPrefix(a, b)
	suffix := sharedSuffix(a, b)
	mayBeAtEnd := prefix == shorter || suffix == shorter
	return prefix+suffix >= shorter && !mayBeAtEnd
}

func sharedPrefix(a, b []byte) int {
	n := 0
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

func sharedSuffix(a, b []byte) int {
	n := 0
	for n < min(len(a), len(b)) && a[len(a)-1-n] == b[len(b)-1-n] {
		n++
	}
	return n
}
