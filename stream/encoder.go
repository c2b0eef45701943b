package stream

import (
	"encoding/binary"

	"github.com/rsmend/rsmend"
)

// An encoder turns data into blocks.
type encoder struct {
	coder
	block []byte
}

// encode returns the block with header h that holds data. The block is valid
// until the next call.
func (e *encoder) encode(h *header, data []byte) ([]byte, error) {
	l := h.layout()
	e.block = resize(e.block, l.size())
	var err error
	if e.copies, err = h.marshal(e.headerCode, e.copies); err != nil {
		return nil, err
	}
	for n := range l.copies() {
		copy(e.block[l.copyOffset(n):], e.copies[n*headerSize:][:headerSize])
	}
	if len(data) == 0 {
		return e.block, nil
	}
	code, err := e.stripCode(&l)
	if err != nil {
		return nil, err
	}
	return e.block, e.each(l.strips, func(w *worker, strip int) error {
		return e.encodeStrip(w, code, &l, strip, h.digest, data)
	})
}

func (e *encoder) encodeStrip(w *worker, code *rsmend.Code, l *layout, strip int, digest uint64, data []byte) error {
	stride, width := l.width(0), l.width(strip)
	w.frame = resize(w.frame, l.rows*stride)
	for row := range l.dataRows {
		start := l.dataOffset(row, strip)
		copyPadded(w.frame[row*stride:][:stride], data[min(start, len(data)):min(start+width, len(data))])
	}
	if err := code.Encode(w.frame); err != nil {
		return err
	}
	for row := range l.rows {
		symbols := w.frame[row*stride:][:width]
		piece, check := l.piece(e.block, row, strip)
		copy(piece, symbols)
		if l.check > 0 {
			binary.LittleEndian.PutUint32(check, pieceCheck(symbols, digest, l.index(row, strip)))
		}
	}
	return nil
}
