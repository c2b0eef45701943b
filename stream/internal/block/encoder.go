package block

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/rsmend/rsmend/stream/internal/buffer"
)

// An Encoder turns data into blocks, one at a time, in two steps. Encode computes the parity
// from the data where it lies. Write then puts the stored form together a little at a time.
//
// Only the second step needs the header. So several Encoders can take the first step at
// once, before the headers of the earlier blocks are known.
type Encoder struct {
	coder Coder

	// These describe the latest block.
	length int
	layout Layout
	rows   [][]byte // of the matrix; those before the last data row are the caller's data

	ownRows []byte      // the others: the last data row, padded with zeros, and the parity
	narrow  narrowWords // the matrix of a narrow block
	copies  []byte      // of the header
	staged  []byte      // for writing to a destination that lends no memory
}

// NewEncoder returns an Encoder, which has no memory yet.
func (c *Coder) NewEncoder() Encoder { return Encoder{coder: *c} }

// Encode computes a block's parity. The data must not change until it has been written.
// It refuses a length or a parity that no reader would accept.
func (e *Encoder) Encode(data []byte, parity int) error {
	if !fitsABlock(int64(len(data)), parity) {
		return fmt.Errorf("stream: the format has no block of %d bytes with parity %d", len(data), parity)
	}
	e.length = len(data)
	e.layout = NewLayout(len(data), parity)
	e.rows = e.rows[:0]
	if len(data) == 0 {
		return nil
	}
	e.layOutRows(data)
	if !e.layout.HasChecks() {
		return e.encodeNarrow()
	}
	codec, err := e.coder.codec(&encodingCodecs, &e.layout, e.coder.workers)
	if err != nil {
		return err
	}
	return codec.Encode(e.rows)
}

// layOutRows fills e.rows, and copies only the last row of the data.
func (e *Encoder) layOutRows(data []byte) {
	l := &e.layout
	lastDataRow := l.DataRows - 1
	for row := range lastDataRow {
		e.rows = append(e.rows, data[row*l.Columns:][:l.Columns])
	}
	owned := l.Rows - lastDataRow
	e.ownRows = buffer.Resize(e.ownRows, owned*l.Columns)
	for i := range owned {
		e.rows = append(e.rows, e.ownRows[i*l.Columns:][:l.Columns])
	}
	padded := e.rows[lastDataRow]
	n := copy(padded, data[lastDataRow*l.Columns:])
	clear(padded[n:])
}

// Length returns the length of the data that Encode was last given.
func (e *Encoder) Length() int { return e.length }

// Write follows Encode, and writes the block with header h. It refuses a header whose fields
// disagree, as a reader would: that of an empty block which is not the last, for one.
func (e *Encoder) Write(dst io.Writer, h *Header) (err error) {
	defer clear(e.rows) // or the caller's data would be kept alive
	if !h.consistent() {
		return fmt.Errorf("stream: the format has no block with the header %+v", *h)
	}
	e.copies, err = e.coder.headerCopies(h, e.copies)
	if err != nil {
		return err
	}

	// One step adds a copy, a piece and its check, and the last copy may follow.
	const maxStep = 2*HeaderSize + StripColumns + CheckSize
	out := e.room(dst)
	copies := e.copies // those that are yet to be written
	i := 0             // the number of the next piece
	for _, row := range e.rows {
		for len(row) > 0 {
			if len(out)+maxStep > maxWrite {
				if _, err := buffer.Write(dst, out); err != nil {
					return err
				}
				out = e.room(dst)
			}
			if i%PiecesPerCopy == 0 {
				out = append(out, copies[:HeaderSize]...)
				copies = copies[HeaderSize:]
			}
			piece := row[:min(len(row), StripColumns)]
			out = append(out, piece...)
			if e.layout.HasChecks() {
				out = binary.LittleEndian.AppendUint32(out, pieceCheck(piece, h.Digest, i))
			}
			row = row[len(piece):]
			i++
		}
	}
	_, err = buffer.Write(dst, append(out, copies...))
	return err
}

// room returns an empty buffer in which the next write to dst will fit.
func (e *Encoder) room(dst io.Writer) []byte {
	size := min(e.layout.Size(), maxWrite)
	if borrowed := buffer.Borrow(dst); cap(borrowed) >= size {
		return borrowed
	}
	e.staged = buffer.Resize(e.staged, size)
	return e.staged[:0]
}

// Release returns the Encoder's large buffers to the pool.
func (e *Encoder) Release() { buffer.Release(&e.ownRows, &e.staged) }
