package stream

import "encoding/binary"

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
	if l.check == 0 {
		return e.block, e.encodeNarrow(&l, data)
	}
	codec, err := encodingCodecs.get(e.stripShape(&l), newCodec)
	if err != nil {
		return nil, err
	}

	seal := func(piece, check []byte, row, strip int) {
		binary.LittleEndian.PutUint32(check, pieceCheck(piece, h.digest, l.index(row, strip)))
	}
	e.eachPiece(&l, l.dataRows, func(row, strip int) {
		piece, check := l.piece(e.block, row, strip)
		copyPadded(piece, data[min(l.matrixOffset(row, strip), len(data)):])
		seal(piece, check, row, strip)
	})
	return e.block, e.each(l.strips, func(w *worker, strip int) error {
		w.strip = w.strip[:0]
		for row := range l.rows {
			piece, _ := l.piece(e.block, row, strip)
			w.strip = append(w.strip, piece)
		}
		err := codec.Encode(w.strip)
		for row := l.dataRows; row < l.rows; row++ {
			piece, check := l.piece(e.block, row, strip)
			seal(piece, check, row, strip)
		}
		return err
	})
}
