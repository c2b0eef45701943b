package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/rsmend/rsmend/internal/disk"
)

// A meteredReader reads an input, counts the bytes, and shows the progress.
type meteredReader struct {
	input    *input
	progress *progress
	label    string // of the progress
	total    int64  // the bytes that were to come at the start, or unknownSize

	bytes      int64 // how far it has come, by reading or seeking
	badSectors bool  // the medium could not deliver some of the input
}

func (r *meteredReader) Read(p []byte) (int, error) {
	n, err := r.input.reader.Read(p)
	r.bytes += int64(n)
	r.progress.set(r.label, r.bytes, r.total)
	if disk.Unreadable(err) {
		r.badSectors = true
		err = fmt.Errorf("at byte %d: %w", r.bytes, err)
	}
	return n, err
}

// Seek lets a bad sector be read around.
func (r *meteredReader) Seek(offset int64, whence int) (int64, error) {
	if !r.input.isStored() {
		return 0, errors.ErrUnsupported
	}
	from, err := r.input.reader.Seek(0, io.SeekCurrent)
	if err != nil {
		return 0, err
	}
	to, err := r.input.reader.Seek(offset, whence)
	if err == nil {
		r.bytes += to - from
	}
	return to, err
}

// A meteredReaderAt reads a stored input in any order, and adds to a meteredReader's count. It is
// not safe for concurrent use.
type meteredReaderAt struct {
	meter *meteredReader
	start int64 // the offset in the file of its own offset 0
}

func (r meteredReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := r.meter.input.file.ReadAt(p, r.start+offset)
	r.meter.bytes += int64(n)
	return n, err
}

// A meteredWriter writes to an output, and counts the bytes.
type meteredWriter struct {
	output output
	bytes  int64
}

func (w *meteredWriter) Write(p []byte) (int, error) {
	n, err := w.output.Write(p)
	w.bytes += int64(n)
	return n, err
}
