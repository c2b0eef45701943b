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

	"github.com/rsmend/rsmend/internal/interval"
)

var (
	errMalformed = errors.New("the journal is malformed")
	errUnstarted = errors.New("the journal's list of files is incomplete: " +
		"it is damaged, or the repair stopped before it wrote anything")
)

// A reader reads a journal from its start.
//
// A record that is incomplete or fails its checksum ends the journal, and is no error: it was never
// synced, so nothing was done on the strength of it. One that is whole and makes no sense is malformed.
type reader struct {
	in      *bufio.Reader
	buffer  []byte // the payload and checksum of the last record
	version uint32

	scrubbed Interval
	files    []File
	cutShort bool // it ended in a record that was incomplete or damaged
}

// A record is one that has passed its checksum. Its payload is valid until the next is read.
type record struct {
	head    head
	payload []byte
}

// A savedEdit is what the journal has of an Edit. Its slices are valid until the next is read.
type savedEdit struct {
	kind  Kind
	file  int      // one of the journal's
	place Interval // in the scrubbed range, and at most MaxEdit long

	old, new []byte // of an Overwrite
	hash     uint64 // of the new bytes, for the other kinds
}

// newReader reads as far as the first edit.
func newReader(journal io.ReaderAt) (*reader, error) {
	r := &reader{in: bufio.NewReader(io.NewSectionReader(journal, 0, math.MaxInt64))}
	if err := r.readVersion(); err != nil {
		return nil, err
	}
	files, err := r.readRange()
	if err != nil {
		return nil, err
	}
	for range files {
		file, err := r.readFile()
		if err != nil {
			return nil, err
		}
		r.files = append(r.files, file)
	}
	return r, nil
}

func (r *reader) readVersion() error {
	var start [len(magic) + 4]byte
	n, err := io.ReadFull(r.in, start[:])
	switch {
	case err != nil && !ended(err):
		return err
	case n == 0:
		return errUnstarted
	case err != nil || string(start[:len(magic)]) != magic:
		return errors.New("not an rsmend journal")
	}
	r.version = order.Uint32(start[len(magic):])
	if r.version < 1 || r.version > version {
		return fmt.Errorf("the journal has version %d, and this program knows only versions 1 to %d", r.version, version)
	}
	return nil
}

// readRange returns how many files follow.
func (r *reader) readRange() (files int, err error) {
	rec, err := r.require(rangeRecord)
	if err != nil {
		return 0, err
	}
	if len(rec.payload) != endSize || rec.head.file > maxFiles || rec.head.offset < 0 {
		return 0, errMalformed
	}
	r.scrubbed = interval.Of(rec.head.offset, int64(order.Uint64(rec.payload)))
	return int(rec.head.file), nil
}

func (r *reader) readFile() (File, error) {
	rec, err := r.require(fileRecord)
	if err != nil {
		return File{}, err
	}
	hasTime := r.version >= 2
	pathAt := digestSize
	if hasTime {
		pathAt += timeSize
	}
	size := rec.head.offset
	if len(rec.payload) <= pathAt || len(rec.payload) > maxFilePayload || size < Inaccessible {
		return File{}, errMalformed
	}
	file := File{Path: string(rec.payload[pathAt:]), Size: size, Digest: order.Uint64(rec.payload)}
	if hasTime {
		seconds := order.Uint64(rec.payload[digestSize:])
		nanoseconds := order.Uint32(rec.payload[digestSize+8:])
		file.Modified = time.Unix(int64(seconds), int64(nanoseconds))
	}
	return file, nil
}

// require reads one of the records that come before the edits.
func (r *reader) require(kind Kind) (record, error) {
	rec, ok, err := r.next()
	switch {
	case err != nil:
		return record{}, err
	case !ok:
		return record{}, errUnstarted
	case rec.head.kind != kind:
		return record{}, errMalformed
	}
	return rec, nil
}

// next returns a record, unless the journal has ended.
func (r *reader) next() (rec record, ok bool, err error) {
	var start [headSize]byte
	n, err := io.ReadFull(r.in, start[:])
	if n == 0 && ended(err) {
		return record{}, false, nil
	}
	if err == nil {
		rec, ok, err = r.readRest(&start)
	}
	if err != nil && !ended(err) {
		return record{}, false, err
	}
	r.cutShort = !ok
	return rec, ok, nil
}

// readRest reads the record that has a certain head, and reports whether it is intact.
func (r *reader) readRest(start *[headSize]byte) (rec record, intact bool, err error) {
	h, size := decodeHead(start)
	if size > maxPayload {
		return record{}, false, nil
	}
	length := int(size) + checksumSize
	r.buffer = slices.Grow(r.buffer[:0], length)[:length]
	if _, err := io.ReadFull(r.in, r.buffer); err != nil {
		return record{}, false, err
	}
	payload := r.buffer[:size]
	checksum := crc32.Update(crc32.Checksum(start[:], castagnoli), castagnoli, payload)
	return record{head: h, payload: payload}, checksum == order.Uint32(r.buffer[size:]), nil
}

func ended(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// edits calls do for each of the remaining records, once it is found well formed.
func (r *reader) edits(do func(savedEdit) error) error {
	reached := make([]int64, len(r.files)) // the end of each file's last edit
	for {
		rec, ok, err := r.next()
		if !ok {
			return err
		}
		e, err := r.parseEdit(rec)
		if err != nil {
			return err
		}
		if e.place.Start < reached[e.file] || !e.suits(r.files[e.file]) {
			return errMalformed
		}
		reached[e.file] = e.place.End
		if err := do(e); err != nil {
			return err
		}
	}
}

func (r *reader) parseEdit(rec record) (savedEdit, error) {
	e := savedEdit{kind: rec.head.kind}
	size := len(rec.payload)
	isHashed := e.kind == Unreadable || e.kind == Append
	var length int64
	switch {
	case e.kind == Overwrite && size%2 == 0:
		length = int64(size / 2)
		e.old = rec.payload[:length]
		e.new = rec.payload[length:]
	case isHashed && size == hashedSize:
		length = int64(order.Uint32(rec.payload))
		e.hash = order.Uint64(rec.payload[4:])
	default:
		return savedEdit{}, errMalformed
	}
	if rec.head.file >= uint32(len(r.files)) || length > MaxEdit {
		return savedEdit{}, errMalformed
	}
	e.file = int(rec.head.file)
	e.place = interval.At(rec.head.offset, length)
	overflows := e.place.End < e.place.Start
	if overflows || !r.scrubbed.Covers(e.place) {
		return savedEdit{}, errMalformed
	}
	return e, nil
}

// suits reports whether the edit is on the right side of a file's old end.
func (e *savedEdit) suits(f File) bool {
	if e.kind == Append {
		return e.place.Start >= f.Size
	}
	return e.place.End <= f.Size
}
