// Package journal records what a repair overwrites, and puts it back.
// docs/journal-format.md specifies the format.
package journal

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"os"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/replace"
)

const (
	magic   = "\x89RSUNDO\n"
	version = 2 // version 1 lacks the times of modification

	// MaxEdit is the most bytes in one Edit.
	MaxEdit = 1 << 20

	headSize   = 17
	maxPayload = 2 * MaxEdit
	maxFiles   = 1 << 16
)

// These stand for the size of a file.
const (
	Absent = -1 // it does not exist

	// Lost is for one that could not be opened, or that stopped answering. Nothing is known of
	// what it held, so Undo leaves it alone.
	Lost = -2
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

var (
	order      = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// A Writer writes a journal.
type Writer struct {
	files []File
	file  *os.File
	out   *bufio.Writer // holds the first error
}

// Create starts the journal of a repair of the bytes from start to end−1 of some files.
// The path must be free. Only its owner can read the journal.
func Create(path string, start, end int64, files []File) (*Writer, error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	w := &Writer{files, f, bufio.NewWriterSize(f, 64<<10)}
	_, _ = w.out.Write(order.AppendUint32([]byte(magic), version))
	w.record(rangeRecord, len(files), start, order.AppendUint64(nil, uint64(end)))
	for i, file := range files {
		fields := order.AppendUint64(nil, file.Digest)
		fields = order.AppendUint64(fields, uint64(file.Modified.Unix()))
		fields = order.AppendUint32(fields, uint32(file.Modified.Nanosecond()))
		w.record(fileRecord, i, file.Size, fields, []byte(file.Path))
	}
	if err := errors.Join(w.Save(nil), replace.SyncDir(path)); err != nil {
		w.Close()
		_ = os.Remove(path) // it guards nothing yet
		return nil, err
	}
	return w, nil
}

// Save returns when some edits, which are still to be made, are on the disk.
func (w *Writer) Save(edits []Edit) error {
	for _, e := range edits {
		if e.Kind == Overwrite {
			w.record(e.Kind, e.File, e.Offset, e.Old, e.New)
			continue
		}
		for more := true; more; more = len(e.New) > 0 {
			// A kill cuts a write between two pages, so each has a hash of its own.
			n := len(e.New)
			if e.Kind == Append && w.files[e.File].Size >= 0 {
				n = min(n, disk.Sector-int(e.Offset%disk.Sector))
			}
			w.record(e.Kind, e.File, e.Offset, order.AppendUint64(order.AppendUint32(nil, uint32(n)), xxh3.Hash(e.New[:n])))
			e.Offset, e.New = e.Offset+int64(n), e.New[n:]
		}
	}
	if err := w.out.Flush(); err != nil {
		return err
	}
	return w.file.Sync()
}

// Close cannot lose anything that Save has accepted. It marks the end of the repair in the
// journal's own time of modification.
func (w *Writer) Close() {
	_ = w.file.Close()
	_ = os.Chtimes(w.file.Name(), time.Time{}, time.Now()) // without it, Undo only restores fewer times
}

func (w *Writer) record(kind Kind, file int, offset int64, payload ...[]byte) {
	size := 0
	for _, part := range payload {
		size += len(part)
	}
	head := order.AppendUint32(order.AppendUint64(order.AppendUint32([]byte{byte(kind)}, uint32(file)), uint64(offset)), uint32(size))
	var sum uint32
	for _, part := range append([][]byte{head}, payload...) {
		_, _ = w.out.Write(part)
		sum = crc32.Update(sum, castagnoli, part)
	}
	_, _ = w.out.Write(order.AppendUint32(nil, sum))
}
