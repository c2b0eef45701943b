package journal

import (
	"bufio"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"
)

// A reader reads a journal from its start.
type reader struct {
	in         *bufio.Reader
	buffer     []byte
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
	case order.Uint32(start[len(magic):]) != version:
		return nil, fmt.Errorf("the journal has version %d, and this program knows only version %d", order.Uint32(start[len(magic):]), version)
	}
	for count := -1; len(r.files) != count; {
		switch rec, ok, err := r.next(); {
		case err != nil:
			return nil, err
		case !ok:
			return nil, errUnstarted
		case count < 0 && rec.kind == rangeRecord && len(rec.payload) == 8 && rec.file <= maxFiles && rec.offset >= 0:
			count, r.start, r.end = int(rec.file), rec.offset, int64(order.Uint64(rec.payload))
		case count >= 0 && rec.kind == fileRecord && len(rec.payload) > 8 && len(rec.payload) < 1<<16 && rec.offset >= Absent:
			r.files = append(r.files, File{string(rec.payload[8:]), rec.offset, order.Uint64(rec.payload)})
		default:
			return nil, errMalformed
		}
	}
	return r, nil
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
