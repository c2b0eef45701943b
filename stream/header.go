package stream

import (
	"encoding/binary"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend"
)

// A copy of a header is one codeword of RS(64,48). That, the magic and the
// place of the version hold for every version of the format.
const (
	headerSize = 64
	magic      = "\x89RSMEND\n"
	version    = 1

	versionAt = 8
	copyAt    = 9
	flagsAt   = 10
	parityAt  = 11
	lengthAt  = 12
	offsetAt  = 16
	linkAt    = 24
	idAt      = 32
	digestAt  = 40
	fieldsEnd = 48

	lastFlag  = 1
	maxOffset = 1 << 62
)

var headerParams = rsmend.Params{N: headerSize, K: fieldsEnd}

// A header describes one block. If version is not ours, the rest is zero.
type header struct {
	version byte
	last    bool
	parity  int
	length  int    // bytes of data in the block
	offset  int64  // bytes of data in the stream before the block
	link    uint64 // digest of the block before, or 0
	id      uint64 // digest of the first block
	digest  uint64
}

// begins reports whether h is of a stream's first block.
func (h *header) begins() bool { return h.version == version && h.offset == 0 }

func (h *header) layout() layout { return newLayout(h.length, h.parity) }

// putFields writes all of copy n except its parity.
func (h *header) putFields(b []byte, n int) {
	copy(b, magic)
	b[versionAt] = h.version
	b[copyAt] = byte(n)
	b[flagsAt] = 0
	if h.last {
		b[flagsAt] = lastFlag
	}
	b[parityAt] = byte(h.parity)
	binary.LittleEndian.PutUint32(b[lengthAt:], uint32(h.length))
	binary.LittleEndian.PutUint64(b[offsetAt:], uint64(h.offset))
	binary.LittleEndian.PutUint64(b[linkAt:], h.link)
	binary.LittleEndian.PutUint64(b[idAt:], h.id)
	binary.LittleEndian.PutUint64(b[digestAt:], h.digest)
}

// sum returns the digest of a block that has this header and holds data.
func (h *header) sum(data []byte) uint64 { return h.sumOf(xxh3.Hash(data)) }

// sumOf is sum, given the hash of the data.
func (h *header) sumOf(hash uint64) uint64 {
	var fields [fieldsEnd]byte
	h.putFields(fields[:], 0)
	binary.LittleEndian.PutUint64(fields[idAt:], hash)
	return xxh3.Hash(fields[flagsAt:digestAt])
}

// marshal returns all the copies of h, back to back, reusing buf.
func (h *header) marshal(code *rsmend.Code, buf []byte) ([]byte, error) {
	l := h.layout()
	buf = resize(buf, l.copies()*headerSize)
	for n := range l.copies() {
		h.putFields(buf[n*headerSize:], n)
	}
	return buf, code.Encode(buf)
}

// parseHeader repairs b in place and returns the header of which it is copy n.
// No header that it accepts describes a block larger than maxBlockSize.
func parseHeader(code *rsmend.Code, b []byte) (h header, n int, ok bool) {
	if _, err := code.Decode(b, nil); err != nil || string(b[:len(magic)]) != magic {
		return header{}, 0, false
	}
	if b[versionAt] != version {
		return header{version: b[versionAt]}, 0, b[versionAt] > version
	}
	parity := int(b[parityAt])
	length := binary.LittleEndian.Uint32(b[lengthAt:])
	offset := binary.LittleEndian.Uint64(b[offsetAt:])
	if b[flagsAt] > lastFlag || parity < minParity || parity > maxParity ||
		length > uint32((maxRows-parity)*maxColumns) || offset > maxOffset {
		return header{}, 0, false
	}
	h = header{
		version: version,
		last:    b[flagsAt] == lastFlag,
		parity:  parity,
		length:  int(length),
		offset:  int64(offset),
		link:    binary.LittleEndian.Uint64(b[linkAt:]),
		id:      binary.LittleEndian.Uint64(b[idAt:]),
		digest:  binary.LittleEndian.Uint64(b[digestAt:]),
	}
	l := h.layout()
	n = int(b[copyAt])
	validStart := h.offset > 0 || h.link == 0 && h.id == h.digest
	return h, n, n < l.copies() && validStart && (h.length > 0 || h.last)
}
