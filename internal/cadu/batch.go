package cadu

import (
	"bytes"
	"crypto/subtle"
	"errors"
	"slices"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/interval"
)

// failed stands in place of a count of changes, for a word or a frame that is beyond repair.
const failed = -1

// A batch is some neighbouring frames, taken out of the capture and decoded together, which is many
// times faster than one by one. They are numbered from 0. The capture keeps the bits as they came,
// so the two together show which bytes were repaired.
type batch struct {
	format *Format
	first  marker // of frame 0
	frames []byte // without the randomiser, and repaired if they can be
	counts []int  // for each codeword, the symbols that were changed, or failed
}

// decode replaces the batch by so many frames, which must all be at hand.
func (b *batch) decode(in *capture, first marker, frames int) error {
	code := &b.format.code
	b.first = first
	b.frames = resize(b.frames, frames*code.FrameSize)
	b.counts = resize(b.counts, frames*code.Depth)
	for i := range frames {
		frame := b.frame(i)
		in.copyTo(frame, b.format.after(first, i).frameStart())
		subtle.XORBytes(frame, frame, b.format.masks[first.polarity])
	}
	err := code.Decode(b.frames, b.counts)
	if errors.Is(err, grs.ErrUncorrectable) {
		return nil // the counts say which
	}
	return err
}

// resize does not keep the contents.
func resize[T byte | int](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

func (b *batch) frame(i int) []byte {
	size := b.format.code.FrameSize
	return b.frames[i*size:][:size]
}

func (b *batch) countsOf(i int) []int {
	depth := b.format.code.Depth
	return b.counts[i*depth:][:depth]
}

// part returns some of the frames, and the counts of their codewords.
func (b *batch) part(which interval.Interval[int]) (frames []byte, counts []int) {
	code := &b.format.code
	frames = b.frames[which.Start*code.FrameSize : which.End*code.FrameSize]
	counts = b.counts[which.Start*code.Depth : which.End*code.Depth]
	return frames, counts
}

// changes returns how many symbols of frame i were changed, or failed.
func (b *batch) changes(i int) int {
	sum := 0
	for _, count := range b.countsOf(i) {
		if count < 0 {
			return failed
		}
		sum += count
	}
	if b.isDropout(i) {
		return failed
	}
	return sum
}

// isDropout reports whether frame i was all zeros or all ones on the air. With the randomiser
// taken off, that is the sequence or its complement, and those are codewords.
func (b *batch) isDropout(i int) bool {
	if b.format.randomiser == NoRandomiser {
		return false
	}
	frame := b.frame(i)
	return bytes.Equal(frame, b.format.masks[upright]) || bytes.Equal(frame, b.format.masks[inverted])
}

// reject makes frame i count as failed, though it has decoded.
func (b *batch) reject(i int) { b.countsOf(i)[0] = failed }

// goodFrom returns the frames from start up to the first that has failed.
func (b *batch) goodFrom(start int) interval.Interval[int] {
	frames := len(b.frames) / b.format.code.FrameSize
	end := start
	for end < frames && b.changes(end) != failed {
		end++
	}
	return interval.Of(start, end)
}

// endRepairs returns what was repaired at the ends of frame i.
func (b *batch) endRepairs(in *capture, i int) endRepairs {
	size := b.format.code.FrameSize
	ends := endRepairs{first: b.wasRepaired(in, i, 0), last: b.wasRepaired(in, i, size-1)}
	for offset := range min(headSize, size) {
		if b.wasRepaired(in, i, offset) {
			ends.head++
		}
	}
	return ends
}

// wasRepaired reports whether a byte of frame i differs from what came.
func (b *batch) wasRepaired(in *capture, i, offset int) bool {
	var onAir [1]byte
	in.copyTo(onAir[:], b.format.after(b.first, i).frameStart()+8*int64(offset))
	received := onAir[0] ^ b.format.masks[b.first.polarity][offset]
	return received != b.frame(i)[offset]
}
