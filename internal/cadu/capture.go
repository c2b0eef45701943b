package cadu

import (
	"encoding/binary"
	"io"
	"slices"
)

// A capture is the part of the input that is at hand: a window that moves forwards through it.
// Bits are numbered from the start of the whole input, the most significant of each byte first.
type capture struct {
	bytes []byte
	start int64 // the first bit of bytes[0], and so a multiple of 8
	final bool  // no more input will come
}

// end returns the first bit that has not come.
func (c *capture) end() int64 { return c.start + 8*int64(len(c.bytes)) }

// from returns the bytes from the one that has a bit, which must be at hand or be the end.
func (c *capture) from(bit int64) []byte { return c.bytes[(bit-c.start)/8:] }

// refill forgets the bytes before the one that has the bit keep, and reads once. It does not wait
// for more, because r may be a live signal. After any error the capture is final.
func (c *capture) refill(r io.Reader, keep int64) error {
	kept := copy(c.bytes, c.from(keep))
	c.start = keep - keep%8

	buffer := slices.Grow(c.bytes[:kept], readSize)
	n, err := r.Read(buffer[kept : kept+readSize])
	c.bytes = buffer[:kept+n]
	c.final = err != nil
	return err
}

// uint32At returns the 32 bits from one on, which must all be at hand.
func (c *capture) uint32At(bit int64) uint32 {
	src := c.from(bit)
	shift := bit % 8
	value := binary.BigEndian.Uint32(src) << shift
	if shift > 0 {
		value |= uint32(src[4]) >> (8 - shift)
	}
	return value
}

// copyTo fills dst with the bits from one on, which must all be at hand.
func (c *capture) copyTo(dst []byte, bit int64) {
	src := c.from(bit)
	shift := uint(bit % 8)
	if shift == 0 {
		copy(dst, src)
		return
	}
	// This loop is the cost of a capture that is not on a byte boundary. Each &7 changes nothing,
	// but spares the compiler's test for a shift of 64 or more.
	for len(dst) >= 8 && len(src) > 8 {
		high := binary.BigEndian.Uint64(src) << (shift & 7)
		low := uint64(src[8]) >> ((8 - shift) & 7)
		binary.BigEndian.PutUint64(dst, high|low)
		dst = dst[8:]
		src = src[8:]
	}
	for i := range dst {
		dst[i] = src[i]<<shift | src[i+1]>>(8-shift)
	}
}
