package cadu

import (
	"encoding/binary"
	"math/bits"
)

const markerPattern uint32 = 0x1acffc1d

const markerBits = 32

// A polarity says whether the receiver has inverted every bit. It cannot tell that from the signal.
type polarity int

const (
	upright polarity = iota
	inverted
	polarities // how many there are
)

// A marker is a place in the input where a unit starts, or may.
type marker struct {
	bit      int64
	polarity polarity
}

// pattern returns the bits that the input should have at m.
func (m marker) pattern() uint32 {
	if m.polarity == inverted {
		return ^markerPattern
	}
	return markerPattern
}

// frameStart returns the first bit of the frame that follows m.
func (m marker) frameStart() int64 { return m.bit + markerBits }

// after returns the marker that is due so many units after m. The number may be negative.
func (f *Format) after(m marker, units int) marker {
	m.bit += int64(units) * f.period
	return m
}

// wrongBits counts the bits in which the input differs from a marker. All do, unless all are at hand.
func (c *capture) wrongBits(m marker) int {
	if m.bit < c.start || m.frameStart() > c.end() {
		return markerBits
	}
	return bits.OnesCount32(c.uint32At(m.bit) ^ m.pattern())
}

// findExact returns the first marker with no wrong bit, from a bit on.
func (c *capture) findExact(from int64) (m marker, found bool) {
	for i := int((from - c.start) / 8); i+4 <= len(c.bytes); i++ {
		if !markerMiddles.has(binary.BigEndian.Uint16(c.bytes[i+1:])) {
			continue
		}
		first := c.start + 8*int64(i)
		for bit := max(first, from); bit < first+8; bit++ {
			for polarity := range polarities {
				m := marker{bit, polarity}
				if c.wrongBits(m) == 0 {
					return m, true
				}
			}
		}
	}
	return marker{}, false
}

// markerMiddles lets findExact pass over junk a byte at a time. Wherever in a byte a marker starts,
// it covers the next two bytes. With 8 shifts and 2 polarities, those have one of only 16 values.
var markerMiddles = func() (middles uint16Set) {
	for shift := range 8 {
		middle := uint16(markerPattern >> (8 + shift))
		middles.add(middle)
		middles.add(^middle)
	}
	return middles
}()

// A uint16Set has a bit for each value.
type uint16Set [1 << 16 / 64]uint64

func (s *uint16Set) add(x uint16)      { s[x/64] |= 1 << (x % 64) }
func (s *uint16Set) has(x uint16) bool { return s[x/64]>>(x%64)&1 != 0 }

// Spacing returns the commonest number of bytes between the exact markers in a sample. It reports
// whether the sample seems to be a capture: it has such a spacing, or else it starts with a marker,
// and then frameSize is 0.
func Spacing(sample []byte) (frameSize int, isCapture bool) {
	in := capture{bytes: sample}
	previous, found := in.findExact(0)
	if !found {
		return 0, false
	}
	isCapture = previous.bit == 0
	votes := map[int]int{} // by size of frame
	for {
		next, found := in.findExact(previous.frameStart())
		if !found {
			return frameSize, isCapture
		}
		gap := next.bit - previous.frameStart()
		previous = next
		if gap%8 != 0 {
			continue
		}
		size := int(gap / 8)
		votes[size]++
		if votes[size] > votes[frameSize] {
			frameSize = size
			isCapture = true
		}
	}
}
