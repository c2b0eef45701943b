package stream

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/buffer"
	"github.com/rsmend/rsmend/stream/internal/input"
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
	out        blockWriter
	coder      block.Coder
	encoder    block.Encoder
	fullLength int // bytes of data in a block, unless it is the last or is flushed

	// The data that is held back, in this order.
	held    []byte // empty, or a full block that waits to learn if it is the last
	filling []byte // shorter than fullLength between calls

	closed bool
	err    error // once it is set, nothing more is written
}

// A blockWriter writes the blocks of one stream in order, and links each to the one before.
type blockWriter struct {
	dst  io.Writer
	next block.Header // what the blocks written so far settle about the next
}

// write writes the block that e has encoded, whose data has the given block.Hash.
func (b *blockWriter) write(e *block.Encoder, dataHash uint64) error {
	b.next.Length = e.Length()
	b.next.Seal(dataHash)
	err := e.Write(b.dst, &b.next)
	b.next = b.next.Successor()
	return err
}

// NewWriter returns a Writer that writes to w. It fails only if its arguments
// are invalid.
func NewWriter(w io.Writer, opts ...Option) (*Writer, error) {
	if w == nil {
		return nil, errors.New("stream: nil io.Writer")
	}
	cfg, coder, err := newConfig(opts)
	if err != nil {
		return nil, err
	}
	return &Writer{
		out:        blockWriter{dst: w, next: block.Header{Version: block.Version, Parity: cfg.parity}},
		coder:      coder,
		encoder:    coder.NewEncoder(),
		fullLength: block.Capacity(fullColumns, cfg.parity),
	}, nil
}

// Write adds p to the stream. An error from the underlying writer is returned
// as it is, by this call or a later one, and by every call after that.
func (w *Writer) Write(p []byte) (int, error) {
	w.checkOpen()
	written := 0
	for w.err == nil && written < len(p) {
		written += w.writeSome(p[written:])
	}
	return written, w.err
}

// writeSome takes at most a block of p, and returns how much.
func (w *Writer) writeSome(p []byte) int {
	twoBlocks := len(p)/2 >= w.fullLength
	if len(w.filling) > 0 || !twoBlocks {
		n := copy(w.room(len(p)), p)
		w.commit(n)
		return n
	}
	// A whole block follows the first, so that need not be held back, or copied.
	w.writeHeld()
	if w.err != nil {
		return 0
	}
	w.writeBlock(p[:w.fullLength])
	return w.fullLength
}

// ReadFrom adds everything in r to the stream. It saves [io.Copy] a copy, and with
// [WithConcurrency] it reads, codes and writes at the same time.
func (w *Writer) ReadFrom(r io.Reader) (total int64, err error) {
	w.checkOpen()
	for w.err == nil && err == nil {
		var n int64
		if w.canPipeline() {
			n, err = w.readPipelined(r)
		} else {
			n, err = w.readOnce(r)
		}
		total += n
	}
	if err == nil || isEOF(err) {
		err = w.err
	}
	return total, err
}

func (w *Writer) readOnce(r io.Reader) (int64, error) {
	n, err := disk.ReadSome(r, w.room(bytes.MinRead))
	w.commit(n)
	return int64(n), err
}

// canPipeline reports whether there are several goroutines, and exactly one block to start them with.
func (w *Writer) canPipeline() bool {
	return w.coder.Workers() > 1 && len(w.held) > 0 && len(w.filling) == 0
}

// readPipelined reads r until that ends, or a write fails.
func (w *Writer) readPipelined(r io.Reader) (int64, error) {
	buffer.Release(&w.filling)
	first := w.held
	w.held = nil // the buffer is the pipeline's now
	result := runPipeline(&w.out, w.coder, first, r)
	w.held = result.lastFull
	w.filling = result.rest
	w.err = result.writeErr
	return result.read, result.readErr
}

// Flush writes all the data that is held back, as one block, which a [Reader] delivers
// as soon as it has it. It does nothing if there is none, and does not flush the
// underlying writer.
//
// A short block is costly and weak: one of 100 bytes takes 388, and survives 16 wrong
// bytes. From about 14 kB the cost is under a quarter, and a block survives a burst
// of a ninth of its size.
func (w *Writer) Flush() error {
	w.checkOpen()
	if w.err == nil && len(w.held)+len(w.filling) > 0 {
		w.writeRest()
	}
	return w.err
}

// Close writes the last block. Without it the stream reads as truncated. It
// does not close the underlying writer. Calling it again has no effect. It returns an
// error if any write has failed.
func (w *Writer) Close() error {
	if w.closed {
		return w.err
	}
	w.checkOpen()
	if w.err == nil {
		w.out.next.Last = true
		w.writeRest()
	}
	w.closed = true
	w.encoder.Release()
	buffer.Release(&w.held, &w.filling)
	return w.err
}

// checkOpen sets w.err if w was never opened, or has been closed.
func (w *Writer) checkOpen() {
	switch {
	case w.out.dst == nil:
		w.err = errZeroWriter
	case w.closed:
		w.err = cmp.Or(w.err, errClosed)
	}
}

// room returns the free end of the block being filled, first growing it if it
// is short of want bytes.
func (w *Writer) room(want int) []byte {
	used := len(w.filling)
	if used+len(w.held) > maxSmallStream {
		want = w.fullLength
	}
	w.filling = buffer.Reserve(w.filling, used+min(want, w.fullLength-used))
	end := min(cap(w.filling), w.fullLength, used+input.MaxRead)
	return w.filling[used:end]
}

// commit accepts the first n bytes of the room.
func (w *Writer) commit(n int) {
	w.filling = w.filling[:len(w.filling)+n]
	if len(w.filling) == w.fullLength {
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

// writeRest writes all that is held back as one block.
func (w *Writer) writeRest() {
	if len(w.held) == 0 {
		w.held, w.filling = w.filling, w.held // which saves copying it
	}
	w.held = buffer.Reserve(w.held, len(w.held)+len(w.filling))
	w.held = append(w.held, w.filling...)
	w.writeBlock(w.held)
	w.held = w.held[:0]
	w.filling = w.filling[:0]
}

func (w *Writer) writeBlock(data []byte) {
	// Hashing first brings the data into the cache in the quickest order.
	hash := block.Hash(data)
	w.err = w.encoder.Encode(data, w.out.next.Parity)
	if w.err == nil {
		w.err = w.out.write(&w.encoder, hash)
	}
}
