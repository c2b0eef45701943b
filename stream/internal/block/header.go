package block

import (
	"encoding/binary"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/stream/internal/buffer"
)

// The size of a header, its code, its magic and the place of its version hold for every
// version of the format.
const (
	HeaderSize = 64
	Magic      = "\x89RSMEND\n"
	Version    = 1 // the only one that this package knows
)

// Where the fields lie in a copy of a header.
const (
	versionAt = 8
	copyAt    = 9
	flagsAt   = 10
	parityAt  = 11
	lengthAt  = 12
	offsetAt  = 16
	linkAt    = 24
	idAt      = 32
	digestAt  = 40
	fieldsEnd = 48 // the rest is parity
)

const (
	lastFlag  = 1       // the only flag
	maxOffset = 1 << 62 // so that sums of offsets and lengths fit an int64
)

// A Header describes one block, and its place in its stream. Headers can be compared with ==.
type Header struct {
	Version byte   // if it is not ours, the other fields are zero
	Last    bool   // the block ends its stream
	Parity  int    // from MinParity to MaxParity
	Length  int    // bytes of data in the block; 0 only if it is the last
	Offset  int64  // bytes of data in the stream before the block
	Link    uint64 // Digest of the block before, or 0 in the first
	ID      uint64 // Digest of the stream's first block
	Digest  uint64 // of the fields from Last to Link, and the data
}

// IsFirst reports whether the block begins its stream.
func (h *Header) IsFirst() bool { return h.Version == Version && h.Offset == 0 }

// Layout returns the shape of the block.
func (h *Header) Layout() Layout { return NewLayout(h.Length, h.Parity) }

// Size returns the number of bytes in which the block is stored.
func (h *Header) Size() int64 {
	l := h.Layout()
	return int64(l.Size())
}

// Hash returns what the digest needs to know of a block's data. That takes time, but unlike
// the digest it does not depend on the blocks before.
func Hash(data []byte) uint64 { return xxh3.Hash(data) }

// Seal completes h, given the Hash of its data. It sets Digest and, in a first block, ID.
func (h *Header) Seal(dataHash uint64) {
	h.Digest = h.digestOf(dataHash)
	if h.IsFirst() {
		h.ID = h.Digest
	}
}

// Successor returns what a sealed header settles about the next in its stream.
func (h *Header) Successor() Header {
	return Header{
		Version: h.Version,
		Parity:  h.Parity,
		Offset:  h.Offset + int64(h.Length),
		Link:    h.Digest,
		ID:      h.ID,
	}
}

// digestOf hashes the stored fields from the flags to the link, followed by dataHash.
func (h *Header) digestOf(dataHash uint64) uint64 {
	var fields [fieldsEnd]byte
	h.putFields(fields[:], 0)
	binary.LittleEndian.PutUint64(fields[idAt:], dataHash)
	return xxh3.Hash(fields[flagsAt:digestAt])
}

// putFields writes all of copy n except its parity.
func (h *Header) putFields(b []byte, n int) {
	copy(b, Magic)
	b[versionAt] = h.Version
	b[copyAt] = byte(n)
	b[flagsAt] = 0
	if h.Last {
		b[flagsAt] = lastFlag
	}
	b[parityAt] = byte(h.Parity)
	binary.LittleEndian.PutUint32(b[lengthAt:], uint32(h.Length))
	binary.LittleEndian.PutUint64(b[offsetAt:], uint64(h.Offset))
	binary.LittleEndian.PutUint64(b[linkAt:], h.Link)
	binary.LittleEndian.PutUint64(b[idAt:], h.ID)
	binary.LittleEndian.PutUint64(b[digestAt:], h.Digest)
}

// HeaderCopy returns copy n of h, as it is stored.
func (c *Coder) HeaderCopy(h Header, n int) []byte {
	b := make([]byte, HeaderSize)
	h.putFields(b, n)
	_ = c.headerCode.Encode(b) // it fails only for a wrong length
	return b
}

// headerCopies returns all the copies of h, back to back. It reuses buf.
func (c *Coder) headerCopies(h *Header, buf []byte) ([]byte, error) {
	l := h.Layout()
	buf = buffer.Resize(buf, l.Copies()*HeaderSize)
	for n := range l.Copies() {
		h.putFields(buf[n*HeaderSize:], n)
	}
	return buf, c.headerCode.Encode(buf)
}

// ParseHeader corrects b in place, and returns the header of which it is copy n. Of a header
// in a later version, it returns only the Version. No header that it accepts describes a
// block larger than MaxSize.
func (c *Coder) ParseHeader(b []byte) (h Header, n int, ok bool) {
	_, err := c.headerCode.Decode(b, nil)
	if err != nil || string(b[:len(Magic)]) != Magic {
		return Header{}, 0, false
	}
	if b[versionAt] != Version {
		return Header{Version: b[versionAt]}, 0, b[versionAt] > Version
	}
	if !fieldsInRange(b) {
		return Header{}, 0, false
	}
	h = Header{
		Version: Version,
		Last:    b[flagsAt] == lastFlag,
		Parity:  int(b[parityAt]),
		Length:  int(binary.LittleEndian.Uint32(b[lengthAt:])),
		Offset:  int64(binary.LittleEndian.Uint64(b[offsetAt:])),
		Link:    binary.LittleEndian.Uint64(b[linkAt:]),
		ID:      binary.LittleEndian.Uint64(b[idAt:]),
		Digest:  binary.LittleEndian.Uint64(b[digestAt:]),
	}
	n = int(b[copyAt])
	l := h.Layout()
	return h, n, n < l.Copies() && h.consistent()
}

// fieldsInRange tests the fields while they are unsigned, and cannot have overflowed an int.
func fieldsInRange(b []byte) bool {
	length := binary.LittleEndian.Uint32(b[lengthAt:])
	offset := binary.LittleEndian.Uint64(b[offsetAt:])
	return b[flagsAt] <= lastFlag && fitsABlock(int64(length), int(b[parityAt])) && offset <= maxOffset
}

// fitsABlock reports whether the format has a block with so much data and parity. An Encoder asks
// it too, so as to write nothing that ParseHeader would refuse.
func fitsABlock(length int64, parity int) bool {
	return MinParity <= parity && parity <= MaxParity && length <= int64(Capacity(MaxColumns, parity))
}

// consistent reports whether the fields agree with one another.
func (h *Header) consistent() bool {
	if h.Length == 0 && !h.Last {
		return false
	}
	if h.IsFirst() {
		return h.Link == 0 && h.ID == h.Digest
	}
	return true
}
