package par2

// A packet is a header of 64 bytes, and a body whose length is a multiple of 4:
//
//	0  magic    8  length of the packet    16  MD5 of all from byte 32    32  set    48  type

import (
	"crypto/md5"
	"encoding/binary"
	"strings"
)

const (
	magic      = "PAR2\x00PKT"
	lengthAt   = 8
	sumAt      = 16
	setAt      = 32
	kindAt     = 48
	headerSize = 64

	// The body of a recovery packet is its exponent and then its slice.
	recoveryAt = headerSize + 4

	// maxBody is that of a main packet with the most files, which no other but a recovery
	// packet exceeds.
	maxBody = 12 + maxFiles*md5.Size
)

type digest = [md5.Size]byte

// A kind is the type of a packet.
type kind string

const (
	kindPrefix        = "PAR 2.0\x00"
	mainKind     kind = kindPrefix + "Main\x00\x00\x00\x00"
	fileKind     kind = kindPrefix + "FileDesc"
	sumsKind     kind = kindPrefix + "IFSC\x00\x00\x00\x00"
	recoveryKind kind = kindPrefix + "RecvSlic"
	creatorKind  kind = kindPrefix + "Creator\x00"
)

var order = binary.LittleEndian

// A header is the start of a packet, and the exponent if it has one. It may be damaged.
type header [recoveryAt]byte

func (h *header) length() uint64   { return order.Uint64(h[lengthAt:]) }
func (h *header) sum() digest      { return digest(h[sumAt:]) }
func (h *header) set() digest      { return digest(h[setAt:]) }
func (h *header) kind() kind       { return kind(h[kindAt:headerSize]) }
func (h *header) exponent() uint32 { return order.Uint32(h[headerSize:]) }

// fits reports whether the length is possible, with so many bytes left.
func (h *header) fits(left int64) bool {
	return h.length() >= headerSize && h.length()%4 == 0 && h.length() <= uint64(left)
}

// newHeader leaves out the MD5 and the exponent.
func newHeader(set digest, k kind, body int64) (h header) {
	copy(h[:], magic)
	order.PutUint64(h[lengthAt:], uint64(headerSize+body))
	copy(h[setAt:], set[:])
	copy(h[kindAt:], k)
	return h
}

// A packet is a whole one.
type packet []byte

func newPacket(set digest, k kind, body []byte) packet {
	padding := -len(body) & 3
	h := newHeader(set, k, int64(len(body)+padding))
	p := append(append(h[:headerSize:headerSize], body...), make([]byte, padding)...)
	sum := md5.Sum(p[setAt:])
	copy(p[sumAt:], sum[:])
	return p
}

func (p packet) header() (h header) {
	copy(h[:], p)
	return h
}

func (p packet) body() []byte { return p[headerSize:] }

func (p packet) sound() bool { return md5.Sum(p[setAt:]) == digest(p[sumAt:]) }

// The bodies. Each parser reports whether the body has a possible form.

// parseMain returns the files that have slices, and then the rest.
func parseMain(body []byte) (sliceSize uint64, ids []digest, sliced int, ok bool) {
	if len(body) < 12 || (len(body)-12)%md5.Size != 0 {
		return 0, nil, 0, false
	}
	for rest := body[12:]; len(rest) > 0; rest = rest[md5.Size:] {
		ids = append(ids, digest(rest))
	}
	count := order.Uint32(body[8:])
	return order.Uint64(body), ids, int(count), count <= uint32(len(ids))
}

func marshalMain(sliceSize int64, files []*file) []byte {
	var sliced, rest []byte
	for _, f := range files {
		if f.size > 0 {
			sliced = append(sliced, f.id[:]...)
		} else {
			rest = append(rest, f.id[:]...)
		}
	}
	body := order.AppendUint32(order.AppendUint64(nil, uint64(sliceSize)), uint32(len(sliced)/md5.Size))
	return append(append(body, sliced...), rest...)
}

const nameAt = 3*md5.Size + 8

func parseFile(body []byte) (f *file, ok bool) {
	if len(body) < nameAt || len(body) > nameAt+maxName || order.Uint64(body[48:]) > maxSlices*maxSliceSize {
		return nil, false
	}
	name := strings.TrimRight(string(body[nameAt:]), "\x00")
	return &file{id: digest(body), sum: digest(body[16:]), headSum: digest(body[32:]), size: int64(order.Uint64(body[48:])), name: name}, true
}

func marshalFile(f *file) []byte {
	body := append(append(f.id[:len(f.id):len(f.id)], f.sum[:]...), f.headSum[:]...)
	return append(order.AppendUint64(body, uint64(f.size)), f.name...)
}

// A checksum is that of a slice, padded with zeros.
type checksum struct {
	md5 digest
	crc uint32
}

const checksumSize = md5.Size + 4

func parseSums(body []byte, slices []slice) (ok bool) {
	if len(body) != md5.Size+checksumSize*len(slices) {
		return false
	}
	for i := range slices {
		entry := body[md5.Size+checksumSize*i:]
		slices[i].checksum = checksum{digest(entry), order.Uint32(entry[md5.Size:])}
	}
	return true
}

func marshalSums(f *file) []byte {
	body := f.id[:len(f.id):len(f.id)]
	for i := range f.slices {
		body = order.AppendUint32(append(body, f.slices[i].md5[:]...), f.slices[i].crc)
	}
	return body
}
