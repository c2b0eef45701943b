package stream

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/internal/disk"
)

var (
	errClosed     = errors.New("stream: write after Close")
	errZeroWriter = errors.New("stream: Writer was not made by NewWriter")
)

// A Writer writes a protected stream. Make one with [NewWriter], and call
// [Writer.Close] to complete the stream. It is not safe for concurrent use.
//
// It holds back up to two blocks of data, about 4 MiB, so that the last block
// is never short. The same data, parity and flushes always give the same stream.
type Writer struct {
	dst     io.Writer
	encoder encoder
	parity  int
	next    header // what the blocks written so far settle about the next
	full    int    // bytes of data in a block, unless it is the last or is flushed
	held    []byte // empty, or a full block that waits to learn if it is the last
	filling []byte // the data after held; shorter than full between calls
	closed  bool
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
		parity:  cfg.parity,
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
			if w.writeHeld(); w.err == nil {
				w.writeBlock(rest[:w.full])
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

// ReadFrom adds everything in r to the stream. It saves [io.Copy] a copy, and with
// [WithConcurrency] it reads, codes and writes at the same time.
func (w *Writer) ReadFrom(r io.Reader) (total int64, err error) {
	for w.usable() && err == nil {
		if len(w.held) > 0 && len(w.filling) == 0 && len(w.encoder.workers) > 1 {
			var more int64
			more, err = w.overlap(r)
			total += more
			continue
		}
		var n int
		n, err = disk.ReadSome(r, w.room(bytes.MinRead))
		w.commit(n)
		total += int64(n)
	}
	if err == nil || isEOF(err) {
		err = w.err
	}
	return total, err
}

// Flush writes all the data that is held back, as one block, which a [Reader] delivers
// as soon as it has it. It does nothing if there is none, and does not flush the
// underlying writer.
//
// A short block is costly and weak: one of 100 bytes takes 388, and survives 16 wrong
// bytes. From about 14 kB the cost is under a quarter, and a block survives a burst
// of a ninth of its size.
func (w *Writer) Flush() error {
	if w.usable() && len(w.held)+len(w.filling) > 0 {
		w.writeRest()
	}
	return w.err
}

// Close writes the last block. Without it the stream reads as truncated. It
// does not close the underlying writer. Calling it again has no effect. It returns an
// error if any write has failed.
func (w *Writer) Close() error {
	if !w.closed && w.usable() {
		w.next.last = true
		w.writeRest()
	}
	w.closed = true
	w.encoder.release()
	release(&w.held, &w.filling)
	return w.err
}

// usable reports whether w can take more, and if not leaves the reason in w.err.
func (w *Writer) usable() bool {
	if w.dst == nil {
		w.err = errZeroWriter
	} else if w.closed {
		w.err = cmp.Or(w.err, errClosed)
	}
	return w.err == nil
}

// room returns the free end of the block being filled, first growing it if it
// is short of want bytes.
func (w *Writer) room(want int) []byte {
	used := len(w.filling)
	if used+len(w.held) > readStep {
		want = w.full // growing by steps would touch twice the memory
	}
	w.filling = reserve(w.filling, used+min(want, w.full-used))
	return w.filling[used:min(cap(w.filling), w.full, used+maxRead)]
}

// commit accepts the first n bytes of the room.
func (w *Writer) commit(n int) {
	w.filling = w.filling[:len(w.filling)+n]
	if len(w.filling) == w.full {
		w.writeHeld()
		w.held, w.filling = w.filling, w.held
	}
}

func (w *Writer) writeHeld() {
	if len(w.held) > 0 {
		w.writeBlock(w.held)
		w.held = w.held[:0]
	}
}

// writeRest writes what is held back as one block.
func (w *Writer) writeRest() {
	if len(w.held) == 0 {
		w.held, w.filling = w.filling, w.held
	}
	w.held = append(reserve(w.held, len(w.held)+len(w.filling)), w.filling...)
	w.writeBlock(w.held)
	w.held, w.filling = w.held[:0], w.filling[:0]
}

func (w *Writer) writeBlock(data []byte) {
	// Hashing first brings the data into the cache in the quickest order.
	hash := xxh3.Hash(data)
	if w.err = w.encoder.encode(data, w.parity); w.err == nil {
		w.writeEncoded(&w.encoder, hash)
	}
}

// writeEncoded writes the block that e has encoded, whose data has the given hash.
func (w *Writer) writeEncoded(e *encoder, hash uint64) {
	h := &w.next
	h.length = e.length
	h.digest = h.sumOf(hash)
	if h.offset == 0 {
		h.id = h.digest
	}
	w.err = e.writeTo(w.dst, h)
	h.offset += int64(h.length)
	h.link = h.digest
}

// writeAll is w.Write, holding w to its promise to explain a short write.
func writeAll(w io.Writer, p []byte) (int, error) {
	n, err := w.Write(p)
	if n != len(p) && err == nil {
		err = io.ErrShortWrite
	}
	return min(max(n, 0), len(p)), err
}
