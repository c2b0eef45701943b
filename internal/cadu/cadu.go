// Package cadu reads and writes the channel access data units of CCSDS 131.0-B: a marker, and then
// a frame that has usually had a pseudo-random sequence added to it.
package cadu

import (
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend"
)

const (
	marker     = 0x1acffc1d
	markerBits = 32
)

// A Format is the frames of one link.
type Format struct {
	code *rsmend.Code

	// masks has what to add to a frame of each polarity.
	masks      [2][]byte
	randomised bool
}

// New returns the format whose frames are those of a code.
func New(code *rsmend.Code, randomised bool) (*Format, error) {
	if code.Params().Poly < 1<<8 {
		return nil, errors.New("--cadu needs a code of 8-bit symbols")
	} else if code.FrameSize() > 1<<16 {
		return nil, errors.New("--cadu takes frames of at most 65,536 bytes")
	}
	f := &Format{code: code, randomised: randomised}
	// The sequence is x⁸ + x⁷ + x⁵ + x³ + 1, from all ones.
	for state := byte(0xff); len(f.masks[0]) < code.FrameSize(); {
		b := state
		if !randomised {
			b = 0
		}
		f.masks[0], f.masks[1] = append(f.masks[0], b), append(f.masks[1], ^b)
		for range 8 {
			state = state<<1 | byte(bits.OnesCount8(state&0b10010101)&1)
		}
	}
	return f, nil
}

// Append appends a unit for each of some frames.
func (f *Format) Append(dst, frames []byte) []byte {
	for frame := range slices.Chunk(frames, f.code.FrameSize()) {
		dst = append(binary.BigEndian.AppendUint32(dst, marker), frame...)
		subtle.XORBytes(dst[len(dst)-len(frame):], frame, f.masks[0])
	}
	return dst
}

// A spot is a marker: its first bit, and 1 if it is inverted.
type spot struct {
	bit      int64
	polarity int
}

// A capture is some of the input.
type capture struct {
	bytes []byte
	start int64 // in bits
}

func (c *capture) end() int64 { return c.start + 8*int64(len(c.bytes)) }

// word returns the 32 bits from one on, which are there.
func (c *capture) word(bit int64) uint32 {
	b, shift := c.bytes[(bit-c.start)/8:], bit%8
	w := binary.BigEndian.Uint32(b) << shift
	if shift > 0 {
		w |= uint32(b[4]) >> (8 - shift)
	}
	return w
}

// wrong counts the bits in which a spot is no marker. They all are, if it is not all there.
func (c *capture) wrong(s spot) int {
	if s.bit < c.start || s.bit+markerBits > c.end() {
		return markerBits
	}
	return bits.OnesCount32(c.word(s.bit) ^ marker ^ -uint32(s.polarity))
}

// middles has the two whole bytes that a marker puts first after its first byte, at any offset.
var middles = func() (m [1 << 16 / 64]uint64) {
	for shift := range 8 {
		for _, pair := range [...]uint16{uint16(uint32(marker) >> (8 + shift)), ^uint16(uint32(marker) >> (8 + shift))} {
			m[pair/64] |= 1 << (pair % 64)
		}
	}
	return m
}()

// find returns the first exact marker from a bit on.
func (c *capture) find(from int64) (spot, bool) {
	for i := int((from - c.start) / 8); i+4 <= len(c.bytes); i++ {
		if pair := binary.BigEndian.Uint16(c.bytes[i+1:]); middles[pair/64]>>(pair%64)&1 == 0 {
			continue
		}
		for k := range int64(16) {
			if s := (spot{c.start + 8*int64(i) + k/2, int(k % 2)}); s.bit >= from && c.wrong(s) == 0 {
				return s, true
			}
		}
	}
	return spot{}, false
}

// copyTo fills dst from a bit on.
func (c *capture) copyTo(dst []byte, bit int64) {
	src, shift := c.bytes[(bit-c.start)/8:], uint(bit%8)
	if shift == 0 {
		copy(dst, src)
		return
	}
	for ; len(dst) >= 8 && len(src) > 8; dst, src = dst[8:], src[8:] {
		binary.BigEndian.PutUint64(dst, binary.BigEndian.Uint64(src)<<(shift&7)|uint64(src[8])>>((8-shift)&7))
	}
	for i := range dst {
		dst[i] = src[i]<<shift | src[i+1]>>(8-shift)
	}
}

// Spacing returns the commonest length of the frames between the markers in a sample, or 0 if there
// is just one, at its start. It reports whether the sample has markers at all.
func Spacing(sample []byte) (frameSize int, ok bool) {
	c, votes := capture{bytes: sample}, map[int]int{}
	last, found := c.find(0)
	ok = found && last.bit == 0
	for found {
		var next spot
		if next, found = c.find(last.bit + markerBits); found && (next.bit-last.bit)%8 == 0 {
			size := int(next.bit-last.bit-markerBits) / 8
			if votes[size]++; votes[size] > votes[frameSize] {
				frameSize, ok = size, true
			}
		}
		last = next
	}
	return frameSize, ok
}
