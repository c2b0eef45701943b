package format

import (
	"bytes"
	"crypto/md5"
	"encoding/binary"
)

// Magic begins every packet.
const Magic = "PAR2\x00PKT"

// The offsets of a header's fields.
const (
	lengthAt   = 8
	sumAt      = 16
	setAt      = 32
	kindAt     = 48
	HeaderSize = 64

	// sliceAt is where a recovery packet has its slice, after the exponent.
	sliceAt = HeaderSize + 4
)

// alignment divides the length of every packet, and the size of every set's slices.
const alignment = 4

var le = binary.LittleEndian

// A Digest is an MD5. Sets and files have one as their ID.
type Digest = [md5.Size]byte

// A Header is the start of a packet, with the 4 bytes that are the exponent if it has one. Any of
// it may be damaged.
type Header [sliceAt]byte

// newHeader leaves out the MD5 and the exponent.
func newHeader(set Digest, kind Kind, length int64) Header {
	var h Header
	copy(h[:], Magic)
	le.PutUint64(h[lengthAt:], uint64(length))
	copy(h[setAt:], set[:])
	copy(h[kindAt:], kind)
	return h
}

// Length returns the bytes of the whole packet. Check it with Fits.
func (h *Header) Length() uint64 { return le.Uint64(h[lengthAt:]) }

// Set returns the ID of the set.
func (h *Header) Set() Digest { return Digest(h[setAt:]) }

// Kind returns the kind, which may be any 16 bytes.
func (h *Header) Kind() Kind { return Kind(h[kindAt:HeaderSize]) }

func (h *Header) sum() Digest      { return Digest(h[sumAt:]) }
func (h *Header) exponent() uint32 { return le.Uint32(h[HeaderSize:]) }
func (h *Header) hasMagic() bool   { return bytes.HasPrefix(h[:], []byte(Magic)) }

// Fits reports whether the length is possible for a packet of at most so many bytes.
func (h *Header) Fits(room int64) bool {
	length := h.Length()
	return length >= HeaderSize && length%alignment == 0 && length <= uint64(room)
}

// Recognized reports whether h has either of the parts that all headers share.
func (h *Header) Recognized() bool {
	return h.hasMagic() || bytes.HasPrefix(h[kindAt:], []byte(KindPrefix))
}

// A Packet is a header and the whole of its body.
type Packet []byte

// NewPacket returns a sound packet. It pads the body.
func NewPacket(set Digest, kind Kind, body []byte) Packet {
	padding := -len(body) & (alignment - 1)
	p := make(Packet, HeaderSize+len(body)+padding)
	h := newHeader(set, kind, int64(len(p)))
	copy(p, h[:HeaderSize])
	copy(p.Body(), body)
	sum := md5.Sum(p[setAt:])
	copy(p[sumAt:], sum[:])
	return p
}

// Header returns a copy of the header.
func (p Packet) Header() Header {
	var h Header
	copy(h[:], p)
	return h
}

// Body returns the body, with its padding.
func (p Packet) Body() []byte { return p[HeaderSize:] }

func (p Packet) sum() Digest { return Digest(p[sumAt:]) }
func (p Packet) sound() bool { return md5.Sum(p[setAt:]) == p.sum() }
