// Package cadu reads and writes the channel access data units of CCSDS 131.0-B. A unit is a marker
// of 32 bits and then a frame, to which a pseudo-random sequence has usually been added:
//
//	… | 1a cf fc 1d | frame + sequence | 1a cf fc 1d | frame + sequence | …
//
// Writing them is easy. A receiver's capture is harder to read: it starts at any bit, it may be
// inverted, it has junk, and it slips, which is to gain or lose some bits.
//
// That a frame decodes proves nothing about where it lies. A word of a cyclic code that is shifted
// by whole symbols is nearly a codeword, and so are its complement and the sequence itself. The
// proof is that the next marker comes where it is due. A frame that lacks one must show by its
// repairs that it has not slipped.
//
// Each question has its own file:
//
//	capture.go     Which bits of the input are at hand?
//	marker.go      Is there a marker at this bit? Where is the next exact one?
//	sync.go        Which imperfect markers are believed?
//	batch.go       What do the frames after these markers decode to?
//	slip.go        Has a frame slipped, though it decodes?
//	ledger.go      What is the caller told about each part of the input?
//	decoder.go     In what order is all that asked?
//	thresholds.go  How many wrong bits, how many repairs, and why?
package cadu

import (
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"
)

// A Code is as much of a Reed-Solomon code as this package needs.
type Code struct {
	SymbolBits int
	FrameSize  int // in bytes
	DataSize   int // the bytes of a frame that are not parity
	Depth      int // the codewords in a frame

	// Decode repairs whole frames in place. For each codeword it sets a count: of the symbols that
	// it changed, or −1. An error that matches grs.ErrUncorrectable says only that some count is −1.
	Decode func(frames []byte, counts []int) error
}

// A Randomiser is the sequence that a link adds to each frame, so that the signal has transitions.
type Randomiser int

const (
	NoRandomiser       Randomiser = iota
	StandardRandomiser            // of 255 bytes
)

// MaxFrameSize is the most bytes in a frame. It bounds the memory of Decode, which holds a few.
const MaxFrameSize = 1 << 16

// The errors of New.
var (
	ErrSymbolSize = errors.New("cadu: the symbols must have 8 bits")
	ErrFrameSize  = errors.New("cadu: the frames are too long")
)

// A Format describes the units of one link. It is immutable and safe to share.
type Format struct {
	code       Code
	randomiser Randomiser
	period     int64 // the bits from one marker to the next

	// masks has, for each polarity, what to add to a frame to get what is on the air, or back.
	// Each is as long as a frame, and one is the complement of the other.
	masks [polarities][]byte
}

// New returns the format whose frames are those of a code.
func New(code Code, randomiser Randomiser) (*Format, error) {
	if code.SymbolBits != 8 {
		return nil, ErrSymbolSize
	}
	if code.FrameSize > MaxFrameSize {
		return nil, ErrFrameSize
	}
	f := &Format{code: code, randomiser: randomiser, period: markerBits + 8*int64(code.FrameSize)}
	f.masks[upright] = randomiser.sequence(code.FrameSize)
	f.masks[inverted] = complement(f.masks[upright])
	return f, nil
}

// Append appends a unit for each of some frames.
func (f *Format) Append(dst, frames []byte) []byte {
	for frame := range slices.Chunk(frames, f.code.FrameSize) {
		dst = binary.BigEndian.AppendUint32(dst, markerPattern)
		start := len(dst)
		dst = append(dst, frame...)
		subtle.XORBytes(dst[start:], frame, f.masks[upright])
	}
	return dst
}

// sequence returns so many bytes of the sequence. The standard one comes from a shift register
// that starts as all ones, with the polynomial x⁸ + x⁷ + x⁵ + x³ + 1. It begins ff 48 0e c0.
func (r Randomiser) sequence(length int) []byte {
	sequence := make([]byte, length)
	if r == NoRandomiser {
		return sequence
	}
	const taps = 0b1001_0101
	register := byte(0xff) // the next eight bits of the sequence
	for i := range sequence {
		sequence[i] = register
		for range 8 {
			feedback := byte(bits.OnesCount8(register&taps) % 2)
			register = register<<1 | feedback
		}
	}
	return sequence
}

func complement(mask []byte) []byte {
	result := make([]byte, len(mask))
	for i, b := range mask {
		result[i] = ^b
	}
	return result
}
