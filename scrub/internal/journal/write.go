package journal

import (
	"bufio"
	"errors"
	"hash/crc32"
	"os"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/replace"
)

// bufferSize gathers small records into one call to the system. It is a judgement, and matters little
// beside the sync that ends each Save.
const bufferSize = 64 << 10

// A Writer writes a journal.
type Writer struct {
	files []File
	file  *os.File
	out   *bufio.Writer // holds the first error, which Save returns; so no other write is checked
}

// Create starts the journal of a repair of the same bytes of some files.
// The path must be free. Only its owner can read the journal.
func Create(path string, scrubbed Interval, files []File) (*Writer, error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	w := &Writer{files: files, file: f, out: bufio.NewWriterSize(f, bufferSize)}
	_, _ = w.out.Write(order.AppendUint32([]byte(magic), version))
	w.writeRange(scrubbed)
	for i, file := range files {
		w.writeFile(i, file)
	}
	if err := errors.Join(w.sync(), replace.SyncDir(path)); err != nil {
		w.Close()
		_ = os.Remove(path) // it guards nothing yet
		return nil, err
	}
	return w, nil
}

// Save returns when some edits, which are still to be made, are on the disk.
func (w *Writer) Save(edits []Edit) error {
	for _, e := range edits {
		switch {
		case e.Kind == Overwrite:
			w.writeRecord(head{kind: Overwrite, file: uint32(e.File), offset: e.Offset}, e.Old, e.New)
		case w.lengthensInPlace(e):
			w.writeByPages(e)
		default:
			w.writeHashed(e)
		}
	}
	return w.sync()
}

// Close cannot lose anything that Save has accepted. It marks the end of the repair in the
// journal's own time of modification.
func (w *Writer) Close() {
	_ = w.file.Close()
	_ = os.Chtimes(w.file.Name(), time.Time{}, time.Now()) // without it, Undo only restores fewer times
}

func (w *Writer) sync() error {
	if err := w.out.Flush(); err != nil {
		return err
	}
	return w.file.Sync()
}

func (w *Writer) writeRange(scrubbed Interval) {
	end := order.AppendUint64(nil, uint64(scrubbed.End))
	w.writeRecord(head{kind: rangeRecord, file: uint32(len(w.files)), offset: scrubbed.Start}, end)
}

func (w *Writer) writeFile(number int, f File) {
	fields := make([]byte, 0, digestSize+timeSize)
	fields = order.AppendUint64(fields, f.Digest)
	fields = order.AppendUint64(fields, uint64(f.Modified.Unix()))
	fields = order.AppendUint32(fields, uint32(f.Modified.Nanosecond()))
	w.writeRecord(head{kind: fileRecord, file: uint32(number), offset: f.Size}, fields, []byte(f.Path))
}

// lengthensInPlace reports whether a kill could leave only the start of an edit at the end of a file.
// A new file cannot be left so, since it gets its name only when it is complete.
func (w *Writer) lengthensInPlace(e Edit) bool {
	existed := w.files[e.File].Size >= 0
	return e.Kind == Append && existed && len(e.New) > 0
}

// writeByPages gives each page of an edit a hash of its own, because a kill cuts a write between two pages.
func (w *Writer) writeByPages(e Edit) {
	for page := range interval.At(e.Offset, int64(len(e.New))).Split(disk.Sector) {
		inEdit := page.Shift(-e.Offset)
		w.writeHashed(Edit{Kind: e.Kind, File: e.File, Offset: page.Start, New: e.New[inEdit.Start:inEdit.End]})
	}
}

// writeHashed records an edit that has no old bytes to put back.
func (w *Writer) writeHashed(e Edit) {
	payload := make([]byte, 0, hashedSize)
	payload = order.AppendUint32(payload, uint32(len(e.New)))
	payload = order.AppendUint64(payload, xxh3.Hash(e.New))
	w.writeRecord(head{kind: e.Kind, file: uint32(e.File), offset: e.Offset}, payload)
}

// writeRecord takes the payload in pieces, so that they need not be copied together.
func (w *Writer) writeRecord(h head, payload ...[]byte) {
	size := 0
	for _, piece := range payload {
		size += len(piece)
	}
	start := h.encode(size)
	_, _ = w.out.Write(start)
	checksum := crc32.Checksum(start, castagnoli)
	for _, piece := range payload {
		_, _ = w.out.Write(piece)
		checksum = crc32.Update(checksum, castagnoli, piece)
	}
	_, _ = w.out.Write(order.AppendUint32(nil, checksum))
}
