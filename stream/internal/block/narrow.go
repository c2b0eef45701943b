package block

import (
	"bytes"
	"errors"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/stream/internal/buffer"
)

// narrowWords is the matrix of a narrow block, held column by column.
//
// Narrow blocks come in so many shapes that a code for each would cost more than the coding.
// So each column is padded in front with zeros, which leaves its parity as it is, and makes it
// a word of the one full-length code for that parity:
//
//	│ padding: 255 − rows zeros │ data rows │ parity rows │
type narrowWords struct {
	words   []byte // maxRows bytes for each column
	padding int
}

// reset makes a matrix of zeros.
func (w *narrowWords) reset(l *Layout) {
	w.padding = maxRows - l.Rows
	w.words = buffer.Resize(w.words, l.Columns*maxRows)
	clear(w.words)
}

func (w *narrowWords) setRow(row int, src []byte) {
	words := w.words[w.padding+row:]
	for column, b := range src {
		words[column*maxRows] = b
	}
}

func (w *narrowWords) getRow(row int, dst []byte) {
	words := w.words[w.padding+row:]
	for column := range dst {
		dst[column] = words[column*maxRows]
	}
}

// column returns the two parts of a word.
func (w *narrowWords) column(column int) (padding, rows []byte) {
	word := w.words[column*maxRows:][:maxRows]
	return word[:w.padding], word[w.padding:]
}

// narrowCode returns the full-length code with a block's parity.
func (c *Coder) narrowCode(l *Layout) (*rsmend.Code, error) {
	parity := l.Rows - l.DataRows
	return c.code(rsmend.Params{N: maxRows, K: maxRows - parity}, 1)
}

// encodeNarrow fills the parity rows.
func (e *Encoder) encodeNarrow() error {
	l := &e.layout
	code, err := e.coder.narrowCode(l)
	if err != nil {
		return err
	}
	e.narrow.reset(l)
	for row := range l.DataRows {
		e.narrow.setRow(row, e.rows[row])
	}
	if err := code.Encode(e.narrow.words); err != nil {
		return err
	}
	for row := l.DataRows; row < l.Rows; row++ {
		e.narrow.getRow(row, e.rows[row])
	}
	return nil
}

// decodeNarrow fills the data rows. Without checks nothing can be erased, so it decodes errors.
func (d *Decoder) decodeNarrow() error {
	m := &d.matrix
	l := &m.layout
	code, err := d.coder.narrowCode(l)
	if err != nil {
		return err
	}
	d.narrow.reset(l)
	for row := range l.Rows {
		piece, _ := m.storedPiece(row, 0)
		d.narrow.setRow(row, piece)
	}
	stats, err := code.DecodeBatch(d.narrow.words, nil, nil)
	if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
		return err
	}
	// A word that failed counts as one wrong byte. If all of its damage is in its parity,
	// the digest matches, and this is the only sign of it.
	d.addChanged(stats.Changed + stats.Failed)
	if stats.Changed > 0 {
		d.undoMiscorrections()
	}
	for row := range l.DataRows {
		d.narrow.getRow(row, m.piece(row, 0))
	}
	return nil
}

// undoMiscorrections puts back the stored bytes of each word whose padding was "corrected".
// The padding cannot have been wrong, so such a word had too many errors.
func (d *Decoder) undoMiscorrections() {
	var zeros [maxRows]byte
	for column := range d.matrix.layout.Columns {
		padding, rows := d.narrow.column(column)
		if bytes.Equal(padding, zeros[:len(padding)]) {
			continue
		}
		for row := range rows {
			piece, _ := d.matrix.storedPiece(row, 0)
			rows[row] = piece[column]
		}
	}
}
