package stream

import (
	"errors"
	"io"
)

// maxRead keeps what is read in the cache: Go's copy bypasses it from 2 MiB up.
const maxRead = 1 << 20

// A window holds the part of the input that a Reader may still need. Positions
// count from the start of the input. It reads no further than it is asked to,
// so a clean block is delivered without waiting for the next.
type window struct {
	src   io.Reader
	store []byte // the start of the buffer
	held  []byte // the input from floor on; lies within store
	floor int64
	err   error // what ended the input
}

// end is the position after the last byte read.
func (w *window) end() int64 { return w.floor + int64(len(w.held)) }

// failure returns the error that ended the input, unless it was a plain end.
func (w *window) failure() error {
	if isEOF(w.err) {
		return nil
	}
	return w.err
}

// reach reads up to position to, and reports whether the input goes that far.
func (w *window) reach(to int64) bool {
	if to <= w.end() || w.err != nil {
		return to <= w.end()
	}
	need := int(to - w.floor)
	if need > cap(w.held) {
		w.held = reserve(append(w.store[:0], w.held...), need)
		w.store = w.held[:0]
	}
	for len(w.held) < need && w.err == nil {
		var n int
		n, w.err = readSome(w.src, w.held[len(w.held):min(need, len(w.held)+maxRead)])
		w.held = w.held[:len(w.held)+n]
	}
	return to <= w.end()
}

// bytes returns the n bytes at pos, or nil unless all of them can be had. They
// are valid until the window next reads.
func (w *window) bytes(pos int64, n int) []byte {
	if pos < w.floor || !w.reach(pos+int64(n)) {
		return nil
	}
	return w.held[pos-w.floor:][:n]
}

// copyOut fills dst from pos, with zeros for bytes that cannot be had.
func (w *window) copyOut(dst []byte, pos int64) {
	w.reach(pos + int64(len(dst)))
	clear(dst)
	if from := max(pos, w.floor); from < min(pos+int64(len(dst)), w.end()) {
		copy(dst[from-pos:], w.held[from-w.floor:])
	}
}

// discard gives up the input before pos, as far as it has been read.
func (w *window) discard(pos int64) {
	pos = min(max(pos, w.floor), w.end())
	w.held, w.floor = w.held[pos-w.floor:], pos
	if len(w.held) == 0 {
		w.held = w.store[:0]
	}
}

// isEOF reports a plain end of input. An error that wraps io.EOF is a failure.
func isEOF(err error) bool { return err == io.EOF } //nolint:errorlint

// readSome is r.Read, except that it returns either bytes or an error.
func readSome(r io.Reader, p []byte) (int, error) {
	const patience = 100 // as in bufio
	for range patience {
		n, err := r.Read(p)
		if n < 0 || n > len(p) {
			return 0, errors.New("stream: the underlying reader returned an impossible count")
		}
		if n > 0 || err != nil {
			return n, err
		}
	}
	return 0, io.ErrNoProgress
}
