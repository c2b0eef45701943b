// Package journal records what a repair overwrites, and puts it back.
// docs/journal-format.md specifies the format.
//
// A repair calls [Create], and then [Writer.Save] before each batch of writes. Save syncs, so whenever
// the repair is killed, the journal has every write that may have been made. [Undo] reads it.
package journal

import (
	"encoding/binary"
	"hash/crc32"
	"time"

	"github.com/rsmend/rsmend/internal/interval"
)

const (
	magic   = "\x89RSUNDO\n"
	version = 2 // version 1 lacks the times of modification

	// MaxEdit is the most bytes in one Edit.
	MaxEdit = 1 << 20

	maxPayload     = 2 * MaxEdit // an Overwrite has the old bytes and the new
	maxFilePayload = 1<<16 - 1
	maxFiles       = 1 << 16
)

// These are the sizes of the format's fields.
const (
	headSize     = 1 + 4 + 8 + 4 // of a record: its kind, file, offset and size of payload
	checksumSize = 4
	endSize      = 8     // the payload of a rangeRecord
	digestSize   = 8     // in that of a fileRecord
	timeSize     = 8 + 4 // likewise: seconds and nanoseconds
	hashedSize   = 4 + 8 // the payload of an Unreadable or an Append: a length and a hash
)

var (
	order      = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// An Interval is some bytes of a file.
type Interval = interval.Interval[int64]

// These stand for the size of a file.
const (
	Absent = -1 // it does not exist

	// Inaccessible is for one that could not be opened, or that stopped answering. Nothing is known of
	// what it held, so Undo leaves it alone.
	Inaccessible = -2
)

// A File is one of a stripe's, as it was before the repair.
type File struct {
	Path   string // absolute
	Size   int64
	Digest uint64 // XXH3 of what it has of the range, with zeros for what is unreadable

	Modified time.Time // zero if it has none to put back
}

// A Kind is a kind of record.
type Kind byte

const (
	rangeRecord Kind = 1 + iota
	fileRecord
	Overwrite  // bytes of the file change
	Unreadable // bytes that could not be read are written
	Append     // the file is created or lengthened
)

// An Edit is a write to a file. Those of each file come in ascending order.
type Edit struct {
	Kind     Kind
	File     int
	Offset   int64
	Old, New []byte // Old is for Overwrite alone
}

// A head is the start of a record. What file and offset mean depends on the kind.
type head struct {
	kind   Kind
	file   uint32
	offset int64
}

func (h head) encode(payloadSize int) []byte {
	b := make([]byte, headSize)
	b[0] = byte(h.kind)
	order.PutUint32(b[1:], h.file)
	order.PutUint64(b[5:], uint64(h.offset))
	order.PutUint32(b[13:], uint32(payloadSize))
	return b
}

func decodeHead(b *[headSize]byte) (h head, payloadSize uint32) {
	h = head{kind: Kind(b[0]), file: order.Uint32(b[1:]), offset: int64(order.Uint64(b[5:]))}
	return h, order.Uint32(b[13:])
}
