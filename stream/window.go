package stream

import (
	"io"
	"slices"

	"github.com/rsmend/rsmend/internal/disk"
)

const (
	// maxRead keeps what is read in the cache: Go's copy bypasses it from 2 MiB up.
	maxRead = 1 << 20
	// readStep spares small blocks a system call each.
	readStep = 32 << 10
)

// A window holds the part of the input that a Reader may still need. Positions
// count from the start of the input. It waits for no more than it is asked for,
// so a clean block is delivered without waiting for the next.
type window struct {
	src   *disk.Reader
	slack int    // bytes to take beyond those asked for, if they have arrived
	store []byte // the start of the buffer
	held  []byte // the input from floor on; lies within store
	floor int64
	err   error // what ended the input

	paused     bool       // the source is live, and the latest read emptied it
	unreadable [][2]int64 // ranges that are held as zeros, in order
}

func (w *window) open(src io.Reader, slack int) {
	w.slack, w.src = slack, disk.NewReader(src, func(offset int64, n int) {
		if last := len(w.unreadable) - 1; last >= 0 && w.unreadable[last][1] == offset {
			w.unreadable[last][1] += int64(n)
		} else {
			w.unreadable = append(w.unreadable, [2]int64{offset, offset + int64(n)})
		}
	})
}

// end is the position after the last byte read.
func (w *window) end() int64 { return w.floor + int64(len(w.held)) }

// read reads once, towards position to, and reports whether the input may go on.
func (w *window) read(to int64) bool {
	if w.err != nil {
		return false
	}
	if need := int(to-w.floor) + min(w.slack, headerSize); need > cap(w.held) {
		// The spare room makes moving the bytes rare, however little is discarded at a time.
		w.held = reserve(append(w.store[:0], w.held...), need+len(w.held)/4+w.slack)
		w.store = w.held[:0]
	}
	room := w.held[len(w.held):min(int(to-w.floor)+w.slack, len(w.held)+maxRead, cap(w.held))]
	var n int
	n, w.err = w.src.Read(room)
	w.held, w.paused = w.held[:len(w.held)+n], n < len(room) && w.err == nil && !w.src.Seeks()
	return n > 0
}

// reach reads up to position to, and reports whether the input goes that far.
func (w *window) reach(to int64) bool {
	for w.end() < to && w.read(to) {
	}
	return to <= w.end()
}

// bytes returns the n bytes at pos, or nil unless all of them are held. They are valid
// until the window next reads.
func (w *window) bytes(pos int64, n int) []byte {
	if pos < w.floor || pos+int64(n) > w.end() {
		return nil
	}
	return w.held[pos-w.floor:][:n]
}

// copyOut fills dst from pos, with zeros for bytes that are not held.
func (w *window) copyOut(dst []byte, pos int64) {
	clear(dst)
	if from := max(pos, w.floor); from < min(pos+int64(len(dst)), w.end()) {
		copy(dst[from-pos:], w.held[from-w.floor:])
	}
}

// holed reports whether some of the bytes between two positions could not be read.
func (w *window) holed(from, to int64) bool {
	return slices.ContainsFunc(w.unreadable, func(r [2]int64) bool { return r[0] < to && from < r[1] })
}

// discard gives up the input before pos, as far as it has been read.
func (w *window) discard(pos int64) {
	pos = min(max(pos, w.floor), w.end())
	w.held, w.floor = w.held[pos-w.floor:], pos
	if len(w.held) == 0 {
		w.held = w.store[:0]
	}
	for len(w.unreadable) > 0 && w.unreadable[0][1] <= pos {
		w.unreadable = w.unreadable[1:]
	}
}

// jump makes pos the floor, without reading what lies before it. The source must seek.
func (w *window) jump(pos int64) {
	if pos >= w.floor && pos <= w.end() {
		w.discard(pos)
		return
	}
	w.held, w.floor, w.unreadable = w.store[:0], pos, nil
	w.err = w.src.Jump(pos)
}

// isEOF reports a plain end of input. An error that wraps io.EOF is a failure.
func isEOF(err error) bool { return err == io.EOF } //nolint:errorlint
