package journal

import (
	"bufio"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"
	"time"
)

// A reader reads a journal from its start.
type reader struct {
	in         *bufio.Reader
	buffer     []byte
	version    uint32
	start, end int64
	files      []File
	torn       bool // the last record is incomplete or damaged
}

type record struct {
	kind    Kind
	file    uint32
	offset  int64
	payload []byte

	// Of an edit:
	length   int64
	old, new []byte // if it is an Overwrite
	hash     uint64 // otherwise
}

var (
	errMalformed = errors.New("the journal is malformed")
	errUnstarted = errors.New("the journal's list of files is incomplete: it is damaged, or the repair stopped before it wrote anything")
)

func newReader(journal io.ReaderAt) (*reader, error) {
	r := &reader{in: bufio.NewReader(io.NewSectionReader(journal, 0, math.MaxInt64))}
	var start [len(magic) + 4]byte
	n, err := io.ReadFull(r.in, start[:])
	switch {
	case err != nil && !ended(err):
		return nil, err
	case n == 0:
		return nil, errUnstarted
	case err != nil || string(start[:len(magic)]) != magic:
		return nil, errors.New("not an rsmend journal")
	}
	r.version = order.Uint32(start[len(magic):])
	if r.version < 1 || r.version > version {
		return nil, fmt.Errorf("the journal has version %d, and this program knows only versions 1 to %d", r.version, version)
	}
	for count := -1; len(r.files) != count; {
		switch rec, ok, err := r.next(); {
		case err != nil:
			return nil, err
		case !ok:
			return nil, errUnstarted
		case count < 0 && rec.kind == rangeRecord && len(rec.payload) == 8 && rec.file <= maxFiles && rec.offset >= 0:
			count, r.start, r.end = int(rec.file), rec.offset, int64(order.Uint64(rec.payload))
		case count >= 0 && rec.kind == fileRecord:
			file, err := r.parseFile(rec)
			if err != nil {
				return nil, err
			}
			r.files = append(r.files, file)
		default:
			return nil, errMalformed
		}
	}
	return r, nil
}

func (r *reader) parseFile(rec record) (File, error) {
	pathAt := 8
	if r.version >= 2 {
		pathAt = 20
	}
	if len(rec.payload) <= pathAt || len(rec.payload) >= 1<<16 || rec.offset < Lost {
		return File{}, errMalformed
	}
	file := File{Path: string(rec.payload[pathAt:]), Size: rec.offset, Digest: order.Uint64(rec.payload)}
	if r.version >= 2 {
		file.Modified = time.Unix(int64(order.Uint64(rec.payload[8:])), int64(order.Uint32(rec.payload[16:])))
	}
	return file, nil
}

func ended(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// next returns a record, which is valid until the next call. A torn one ends the
// journal: it was never synced, so nothing was done on the strength of it.
func (r *reader) next() (rec record, ok bool, err error) {
	var head [headSize]byte
	n, err := io.ReadFull(r.in, head[:])
	size := order.Uint32(head[13:])
	if err == nil && size <= maxPayload {
		r.buffer = slices.Grow(r.buffer[:0], int(size)+4)[:size+4]
		_, err = io.ReadFull(r.in, r.buffer)
	}
	if err != nil && !ended(err) {
		return rec, false, err
	}
	if err != nil || size > maxPayload ||
		crc32.Update(crc32.Checksum(head[:], castagnoli), castagnoli, r.buffer[:size]) != order.Uint32(r.buffer[size:]) {
		r.torn = n > 0
		return rec, false, nil
	}
	return record{kind: Kind(head[0]), file: order.Uint32(head[1:]), offset: int64(order.Uint64(head[5:])), payload: r.buffer[:size]}, true, nil
}

// edits calls do for each of the remaining records, once it is found well formed.
func (r *reader) edits(do func(*record) error) error {
	reached := make([]int64, len(r.files))
	for {
		rec, ok, err := r.next()
		if !ok {
			return err
		}
		switch n := len(rec.payload); {
		case rec.kind == Overwrite && n%2 == 0:
			rec.length, rec.old, rec.new = int64(n/2), rec.payload[:n/2], rec.payload[n/2:]
		case (rec.kind == Unreadable || rec.kind == Append) && n == 12:
			rec.length, rec.hash = int64(order.Uint32(rec.payload)), order.Uint64(rec.payload[4:])
		default:
			return errMalformed
		}
		if int64(rec.file) >= int64(len(r.files)) || rec.length > MaxEdit || rec.offset < max(r.start, reached[rec.file]) ||
			rec.offset > r.end || rec.length > r.end-rec.offset {
			return errMalformed
		}
		size := r.files[rec.file].Size
		if reached[rec.file] = rec.offset + rec.length; rec.kind == Append && rec.offset < size || rec.kind != Append && reached[rec.file] > size {
			return errMalformed
		}
		if err := do(&rec); err != nil {
			return err
		}
	}
}
