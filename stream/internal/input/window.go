// Package input holds the bytes that a stream's reader has yet to deal with, and finds the
// headers in them. It never judges what it finds, and reads only when it is told to.
//
// A position counts bytes from the start of the input.
package input

import (
	"io"
	"slices"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/buffer"
)

const (
	// MaxRead is the most that is asked of a source at once. It keeps what is read in the cache,
	// which Go's copy bypasses from 2 MiB up. Measure it with BenchmarkStream/work=decode-clean,
	// in the module bench.
	MaxRead = 1 << 20

	// spareShare says that a window which must move its bytes takes room for a quarter more.
	// Moving is then rare, however little is discarded at a time. It is a judgement. If it were
	// wrong, BenchmarkJunk would be slower on larger inputs.
	spareShare = 4
)

// A Window holds the part of the input that has been read and may still be needed:
//
//	0             Floor             End
//	│  discarded  │      held       │  not yet read
//
// It waits for no more than it is asked for, so a clean block can be delivered without waiting
// for the next. Its floor is moved through its [Scanner], which must move with it.
type Window struct {
	src       *disk.Reader
	readAhead int // bytes to take beyond those asked for, if they have arrived

	store []byte // empty, at the start of the buffer
	held  []byte // the input from floor on; lies within the capacity of store
	floor int64

	err        error                // what ended the input, or nil
	paused     bool                 // see Paused
	unreadable interval.List[int64] // bad sectors, which are held as zeros
}

// Open prepares a zero Window to read src. The Window must not be copied afterwards.
func (w *Window) Open(src io.Reader, readAhead int) {
	w.readAhead = readAhead
	w.src = disk.NewReader(src, func(pos int64, n int) {
		w.unreadable = w.unreadable.Append(interval.At(pos, int64(n)))
	})
}

// Release returns the buffer to the pool, and leaves nothing held.
func (w *Window) Release() {
	w.held = nil
	buffer.Release(&w.store)
}

// Floor returns the position of the first byte that is held.
func (w *Window) Floor() int64 { return w.floor }

// End returns the position after the last byte that has been read.
func (w *Window) End() int64 { return w.floor + int64(len(w.held)) }

// Err returns what ended the input, which may be io.EOF, or nil if nothing has.
func (w *Window) Err() error { return w.err }

// Paused reports whether another read might wait for ever: the source cannot seek, as a
// socket cannot, and the latest read took all that it had.
func (w *Window) Paused() bool { return w.paused }

// ReadOnce makes one read towards a position beyond End, and reports whether it brought anything.
func (w *Window) ReadOnce(to int64) bool {
	if w.err != nil {
		return false
	}
	room := w.room(int(to - w.floor))
	var n int
	n, w.err = w.src.Read(room)
	w.held = w.held[:len(w.held)+n]
	w.paused = n < len(room) && w.err == nil && !w.src.Seeks()
	return n > 0
}

// room returns the place for the next read, when want bytes are to be held in the end.
func (w *Window) room(want int) []byte {
	// Of the read-ahead, only the next header is worth moving the bytes for.
	need := want + min(w.readAhead, block.HeaderSize)
	if need > cap(w.held) {
		spare := len(w.held)/spareShare + w.readAhead
		atStart := append(w.store[:0], w.held...)
		w.held = buffer.Reserve(atStart, need+spare)
		w.store = w.held[:0]
	}
	end := min(want+w.readAhead, len(w.held)+MaxRead, cap(w.held))
	return w.held[len(w.held):end]
}

// ReadTo reads up to a position, and reports whether the input goes that far.
func (w *Window) ReadTo(to int64) bool {
	for w.End() < to {
		if !w.ReadOnce(to) {
			return false
		}
	}
	return true
}

// Bytes returns the n bytes at pos, or nil unless all of them are held. They are valid
// until the Window next reads.
func (w *Window) Bytes(pos int64, n int) []byte {
	if pos < w.floor || pos+int64(n) > w.End() {
		return nil
	}
	return w.held[pos-w.floor:][:n]
}

// CopyOut fills dst from pos, with zeros for bytes that are not held.
func (w *Window) CopyOut(dst []byte, pos int64) {
	clear(dst)
	held := interval.At(pos, int64(len(dst))).Intersect(interval.Of(w.floor, w.End()))
	if !held.Empty() {
		copy(dst[held.Start-pos:], w.held[held.Start-w.floor:])
	}
}

// HasUnreadable reports whether some of the bytes in a part of the input could not be read.
func (w *Window) HasUnreadable(part interval.Interval[int64]) bool {
	return slices.ContainsFunc(w.unreadable, part.Overlaps)
}

// discard gives up the input before pos, as far as it has been read.
func (w *Window) discard(pos int64) {
	pos = min(max(pos, w.floor), w.End())
	w.held = w.held[pos-w.floor:]
	w.floor = pos
	if len(w.held) == 0 {
		w.held = w.store[:0]
	}
	for len(w.unreadable) > 0 && w.unreadable[0].End <= pos {
		w.unreadable = w.unreadable[1:]
	}
}

// jump makes pos the floor, without reading what lies before it. The source must be able to seek.
func (w *Window) jump(pos int64) {
	if w.floor <= pos && pos <= w.End() {
		w.discard(pos)
		return
	}
	w.held = w.store[:0]
	w.floor = pos
	w.unreadable = nil
	w.err = w.src.Jump(pos)
}
