package stream

import (
	"bytes"
	"cmp"
	"errors"
	"io"
)

var (
	errClosed     = errors.New("stream: write after Close")
	errZeroWriter = errors.New("stream: Writer was not made by NewWriter")
)

// A Writer writes a protected stream. Make one with [NewWriter], and call
// [Writer.Close] to complete the stream. It is not safe for concurrent use.
//
// It holds back up to two blocks of data, about 4 MiB, so that the last block
// is never short. The same data and parity always give the same stream.
type Writer struct {
	dst     io.Writer
	encoder encoder
	next    header // what the blocks written so far settle about the next
	full    int    // bytes of data in every block but the last
	held    []byte // empty, or a full block that waits to learn if it is the last
	filling []byte // the data after held; shorter than full between calls
	err     error
}

// NewWriter returns a Writer that writes to w. It fails only if its arguments
// are invalid.
func NewWriter(w io.Writer, opts ...Option) (*Writer, error) {
	if w == nil {
		return nil, errors.New("stream: nil io.Writer")
	}
	c, cfg, err := newCoder(opts)
	if err != nil {
		return nil, err
	}
	return &Writer{
		dst:     w,
		encoder: encoder{coder: c},
		next:    header{version: version, parity: cfg.parity},
		full:    (maxRows - cfg.parity) * fullColumns,
	}, nil
}

// Write adds p to the stream. An error from the underlying writer is returned
// as it is, by this call or a later one, and by every call after that.
func (w *Writer) Write(p []byte) (int, error) {
	written := 0
	for w.usable() && written < len(p) {
		rest := p[written:]
		if len(w.filling) == 0 && len(rest)/2 >= w.full {
			// A whole block follows this one, so it need not be held back.
			if w.flushHeld(); w.err == nil {
				w.err = w.writeBlock(rest[:w.full])
				written += w.full
			}
			continue
		}
		n := copy(w.room(len(rest)), rest)
		w.commit(n)
		written += n
	}
	return written, w.err
}

// ReadFrom adds everything in r to the stream. It saves [io.Copy] a copy.
func (w *Writer) ReadFrom(r io.Reader) (int64, error) {
	var total int64
	for w.usable() {
		n, err := readSome(r, w.room(bytes.MinRead))
		w.commit(n)
		total += int64(n)
		if isEOF(err) {
			break
		}
		if err != nil {
			return total, err
		}
	}
	return total, w.err
}

// Close writes the last block. Without it the stream reads as truncated. It
// does not close the underlying writer. Calling it again has no effect.
func (w *Writer) Close() error {
	if errors.Is(w.err, errClosed) {
		return nil
	}
	if !w.usable() {
		return w.err
	}
	w.next.last = true
	if len(w.held) == 0 {
		w.held, w.filling = w.filling, w.held
	}
	w.held = append(reserve(w.held, len(w.held)+len(w.filling)), w.filling...)
	err := w.writeBlock(w.held)
	release(&w.held, &w.filling, &w.encoder.block)
	w.err = cmp.Or(err, errClosed)
	return err
}

// usable reports whether w can take more, and if not leaves the reason in w.err.
func (w *Writer) usable() bool {
	if w.dst == nil && w.err == nil {
		w.err = errZeroWriter
	}
	return w.err == nil
}

// room returns the free end of the block being filled, first growing it if it
// is short of want bytes.
func (w *Writer) room(want int) []byte {
	used := len(w.filling)
	w.filling = reserve(w.filling, used+min(want, w.full-used))
	return w.filling[used:min(cap(w.filling), w.full, used+maxRead)]
}

// commit accepts the first n bytes of the room.
func (w *Writer) commit(n int) {
	w.filling = w.filling[:len(w.filling)+n]
	if len(w.filling) == w.full {
		w.flushHeld()
		w.held, w.filling = w.filling, w.held
	}
}

func (w *Writer) flushHeld() {
	if len(w.held) > 0 {
		w.err = w.writeBlock(w.held)
		w.held = w.held[:0]
	}
}

func (w *Writer) writeBlock(data []byte) error {
	h := &w.next
	h.length = len(data)
	h.digest = h.sum(data)
	if h.offset == 0 {
		h.id = h.digest
	}
	block, err := w.encoder.encode(h, data)
	if err != nil {
		return err
	}
	h.offset += int64(len(data))
	h.link = h.digest
	_, err = writeAll(w.dst, block)
	return err
}

// writeAll is w.Write, holding w to its promise to explain a short write.
func writeAll(w io.Writer, p []byte) (int, error) {
	n, err := w.Write(p)
	if n != len(p) && err == nil {
		err = io.ErrShortWrite
	}
	return min(max(n, 0), len(p)), err
}
