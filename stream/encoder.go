package stream

// Encoding a block in two steps. The parity is computed from the data where it lies,
// and the stored form is then put together a little at a time, while in the cache.

import (
	"encoding/binary"
	"io"
)

// maxWrite is about how much is put together at a time. BenchmarkStream sets it.
const maxWrite = 256 << 10

// An encoder turns data into blocks.
type encoder struct {
	coder
	length int
	layout layout
	rows   [][]byte // of the matrix; most are the caller's data
	own    []byte   // the others: the last data row, padded, and the parity
	staged []byte
}

// encode computes a block's parity. The data must not change until it is written.
func (e *encoder) encode(data []byte, parity int) error {
	e.length, e.layout, e.rows = len(data), newLayout(len(data), parity), e.rows[:0]
	l := &e.layout
	if len(data) == 0 {
		return nil
	}
	e.own = resize(e.own, (1+parity)*l.columns)
	for row := range l.rows {
		if own := row - l.dataRows + 1; own < 0 {
			e.rows = append(e.rows, data[row*l.columns:][:l.columns])
		} else {
			e.rows = append(e.rows, e.own[own*l.columns:][:l.columns])
		}
	}
	copyPadded(e.rows[l.dataRows-1], data[(l.dataRows-1)*l.columns:])
	if l.check == 0 {
		return e.encodeNarrow()
	}
	s := e.stripShape(l)
	s.workers = len(e.workers)
	codec, err := encodingCodecs.get(s, newCodec)
	if err != nil {
		return err
	}
	return codec.Encode(e.rows)
}

// writeTo follows encode, and writes the block with header h.
func (e *encoder) writeTo(dst io.Writer, h *header) (err error) {
	defer clear(e.rows) // or the caller's data would be kept alive
	if e.copies, err = h.marshal(e.headerCode, e.copies); err != nil {
		return err
	}
	l := &e.layout
	out, copies, i := e.room(dst), e.copies, 0
	for _, row := range e.rows {
		for len(row) > 0 {
			if len(out) > maxWrite-2*headerSize-stripColumns-checkSize {
				if _, err := writeAll(dst, out); err != nil {
					return err
				}
				out = e.room(dst)
			}
			if i%segmentPieces == 0 {
				out, copies = append(out, copies[:headerSize]...), copies[headerSize:]
			}
			piece := row[:min(len(row), stripColumns)]
			if out = append(out, piece...); l.check > 0 {
				out = binary.LittleEndian.AppendUint32(out, pieceCheck(piece, h.digest, i))
			}
			row, i = row[len(piece):], i+1
		}
	}
	_, err = writeAll(dst, append(out, copies...))
	return err
}

func (e *encoder) room(dst io.Writer) []byte {
	size := min(e.layout.size(), maxWrite)
	if spare := spareRoom(dst); cap(spare) >= size {
		return spare
	}
	e.staged = resize(e.staged, size)
	return e.staged[:0]
}

func (e *encoder) release() { release(&e.own, &e.staged) }
