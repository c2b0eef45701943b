package stream

// Narrow blocks, which have no checks. They come in so many shapes that a code for each
// would cost more than the coding. So each column is padded in front with zeros, which
// makes it a word of the one full-length code for its parity.

import (
	"bytes"
	"errors"

	"github.com/rsmend/rsmend"
)

// gatherWords fills c.words with the columns of some rows, and returns their code.
func (c *coder) gatherWords(l *layout, rows int, row func(int) []byte) (*rsmend.Code, error) {
	c.words = resize(c.words, l.columns*maxRows)
	clear(c.words)
	for i := range rows {
		at := maxRows - l.rows + i
		for column, b := range row(i) {
			c.words[column*maxRows+at] = b
		}
	}
	return codes.get(shape{rsmend.Params{N: maxRows, K: maxRows - l.rows + l.dataRows}, c.backend, 1}, newCode)
}

// scatterWords copies a row back.
func (c *coder) scatterWords(l *layout, i int, row []byte) {
	for column := range row {
		row[column] = c.words[column*maxRows+maxRows-l.rows+i]
	}
}

func (e *encoder) encodeNarrow() error {
	l := &e.layout
	code, err := e.gatherWords(l, l.dataRows, func(i int) []byte { return e.rows[i] })
	if err == nil {
		err = code.Encode(e.words)
	}
	for i := l.dataRows; i < l.rows; i++ {
		e.scatterWords(l, i, e.rows[i])
	}
	return err
}

func (d *decoder) decodeNarrow() error {
	l := &d.layout
	stored := func(i int) []byte {
		piece, _ := l.piece(d.block, i, 0)
		return piece
	}
	code, err := d.gatherWords(l, l.rows, stored)
	if err != nil {
		return err
	}
	stats, err := code.DecodeBatch(d.words, nil, nil)
	if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
		return err
	}
	// If all of a hopeless codeword's damage is in its parity, the digest
	// matches, and this is the only sign of it.
	d.changed.Add(int32(stats.Changed + stats.Failed))
	for column := 0; stats.Changed > 0 && column < l.columns; column++ {
		// An error in the padding shows that the word was hopeless.
		if word, padding := d.words[column*maxRows:][:maxRows], maxRows-l.rows; !bytes.Equal(word[:padding], zeroes[:padding]) {
			for i := range l.rows {
				word[padding+i] = stored(i)[column]
			}
		}
	}
	for i := range l.dataRows {
		d.scatterWords(l, i, d.piece(i, 0))
	}
	return nil
}
