package stream

// A block is a matrix whose columns are codewords. The data fills it row by
// row, and the parity rows follow. A strip is 1,024 columns side by side, and a
// piece is one row of one strip. The pieces are stored row by row, each followed
// by its check, with a copy of the header before every 64th and after the last.

import (
	"encoding/binary"
	"sort"

	"github.com/zeebo/xxh3"
)

const (
	maxRows       = 255
	minParity     = 2
	maxParity     = 128
	stripColumns  = 1024
	segmentPieces = 64 // pieces between two copies of the header
	checkSize     = 4

	// In a narrower block, checks would cost more than the parity they spare.
	minCheckedColumns = 64

	// With rows this long, a burst of 64 KiB touches at most 7 pieces of a
	// strip, and a block overlaps at most 4 MiB-sized cells of its stream:
	// 28 erasures, of the 32 that the default parity repairs.
	fullColumns = 10 * stripColumns

	// The last block takes in the remainder, so that no block is short and weak.
	maxColumns = 2 * fullColumns

	maxStrips    = maxColumns / stripColumns
	maxPieces    = maxRows * maxStrips
	maxBlockSize = maxRows*maxColumns + maxPieces*checkSize + (maxPieces/segmentPieces+2)*headerSize
)

// A layout is the shape of a block, which follows from its length and parity.
type layout struct {
	columns  int
	dataRows int
	rows     int
	strips   int
	check    int // bytes after each piece: checkSize or 0
}

func newLayout(length, parity int) layout {
	if length == 0 {
		return layout{}
	}
	var l layout
	l.columns = ceilDiv(length, maxRows-parity)
	l.dataRows = ceilDiv(length, l.columns)
	l.rows = l.dataRows + parity
	l.strips = ceilDiv(l.columns, stripColumns)
	if l.columns >= minCheckedColumns {
		l.check = checkSize
	}
	return l
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func (l *layout) pieces() int  { return l.rows * l.strips }
func (l *layout) rowSize() int { return l.columns + l.strips*l.check }
func (l *layout) copies() int  { return max(1, ceilDiv(l.pieces(), segmentPieces)) + 1 }

// size is the number of bytes that the block occupies in the stream.
func (l *layout) size() int { return l.rows*l.rowSize() + l.copies()*headerSize }

// width is the number of columns in a strip. Only the last can be narrow.
func (l *layout) width(strip int) int { return min(stripColumns, l.columns-strip*stripColumns) }

// index numbers the pieces in the order in which they are stored.
func (l *layout) index(row, strip int) int { return row*l.strips + strip }

func (l *layout) pieceOffset(row, strip int) int {
	headers := l.index(row, strip)/segmentPieces + 1
	return headers*headerSize + row*l.rowSize() + strip*(stripColumns+l.check)
}

// offsetOf returns where piece i starts, or for one past the last, the last copy.
func (l *layout) offsetOf(i int) int {
	if i == l.pieces() {
		return l.size() - headerSize
	}
	return l.pieceOffset(i/l.strips, i%l.strips)
}

// copiesWithin returns how many copies lie wholly in a block's first n bytes, or 1 if none.
func (l *layout) copiesWithin(n int) int {
	return max(1, sort.Search(l.copies(), func(k int) bool { return l.copyOffset(k)+headerSize > n }))
}

func (l *layout) matrixOffset(row, strip int) int { return row*l.columns + strip*stripColumns }

func (l *layout) copyOffset(n int) int {
	switch n {
	case 0:
		return 0
	case l.copies() - 1:
		return l.size() - headerSize
	}
	return l.offsetOf(n*segmentPieces) - headerSize
}

// piece returns the parts of a stored block that hold one piece and its check.
func (l *layout) piece(block []byte, row, strip int) (piece, check []byte) {
	start := l.pieceOffset(row, strip)
	end := start + l.width(strip)
	return block[start:end], block[end : end+l.check]
}

// pieceCheck depends on the block's digest and the piece's index so that an
// intact piece from somewhere else, or a run of zeros, fails it.
func pieceCheck(piece []byte, digest uint64, index int) uint32 {
	return uint32(xxh3.Hash(piece)) ^ uint32(digest) ^ uint32(index)
}

// checkErrors returns how many bytes of check are not what piece calls for.
func checkErrors(piece, check []byte, digest uint64, index int) int {
	n := 0
	for diff := pieceCheck(piece, digest, index) ^ binary.LittleEndian.Uint32(check); diff != 0; diff >>= 8 {
		if byte(diff) != 0 {
			n++
		}
	}
	return n
}
