package block

import (
	"sort"

	"github.com/rsmend/rsmend/internal/interval"
)

// These numbers are the format. To change one is to make a new Version.
const (
	MinParity     = 2
	MaxParity     = 128
	StripColumns  = 1024
	MaxColumns    = maxStrips * StripColumns
	PiecesPerCopy = 64 // pieces between two copies of the header
	CheckSize     = 4

	maxRows   = 255
	maxStrips = 20
	maxPieces = maxRows * maxStrips

	// In a narrower block, checks would cost more than the parity they spare.
	minCheckedColumns = 64

	// MinSize is the size of a block with no data, and MaxSize bounds that of any.
	MinSize = 2 * HeaderSize
	MaxSize = maxRows*MaxColumns + maxPieces*CheckSize + (maxPieces/PiecesPerCopy+2)*HeaderSize
)

// Capacity returns how many bytes of data fit in a block of so many columns.
func Capacity(columns, parity int) int { return (maxRows - parity) * columns }

// A Layout is the shape of a block, as the package comment draws it, and says where each
// part is stored. Offsets count from the block's first byte. A block with no data has the
// zero Layout.
type Layout struct {
	Columns  int
	DataRows int
	Rows     int // of data and of parity
	Strips   int

	checkSize int // bytes after each piece: CheckSize or 0
}

// NewLayout returns the shape of a block with length bytes of data.
func NewLayout(length, parity int) Layout {
	if length == 0 {
		return Layout{}
	}
	var l Layout
	l.Columns = ceilDiv(length, maxRows-parity)
	l.DataRows = ceilDiv(length, l.Columns)
	l.Rows = l.DataRows + parity
	l.Strips = ceilDiv(l.Columns, StripColumns)
	if l.Columns >= minCheckedColumns {
		l.checkSize = CheckSize
	}
	return l
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// HasChecks reports whether each piece is followed by a check.
func (l *Layout) HasChecks() bool { return l.checkSize > 0 }

// Pieces returns the number of pieces.
func (l *Layout) Pieces() int { return l.Rows * l.Strips }

// Copies returns the number of copies of the header, which is at least 2.
func (l *Layout) Copies() int { return max(1, ceilDiv(l.Pieces(), PiecesPerCopy)) + 1 }

// RowSize returns the number of bytes in a row and its checks.
func (l *Layout) RowSize() int { return l.Columns + l.Strips*l.checkSize }

// Size returns the number of bytes in which the block is stored.
func (l *Layout) Size() int { return l.Rows*l.RowSize() + l.Copies()*HeaderSize }

// Width returns the number of columns in a strip.
func (l *Layout) Width(strip int) int { return min(StripColumns, l.Columns-strip*StripColumns) }

// Offset returns where the piece of a row and a strip is stored.
func (l *Layout) Offset(row, strip int) int {
	copiesBefore := l.index(row, strip)/PiecesPerCopy + 1
	return copiesBefore*HeaderSize + row*l.RowSize() + strip*(StripColumns+l.checkSize)
}

// PieceOffset returns where piece i is stored. For i = Pieces, it is where the pieces end.
func (l *Layout) PieceOffset(i int) int {
	if i == l.Pieces() {
		return l.Size() - HeaderSize
	}
	return l.Offset(i/l.Strips, i%l.Strips)
}

// PieceSize returns the number of bytes in piece i and its check.
func (l *Layout) PieceSize(i int) int { return l.Width(i%l.Strips) + l.checkSize }

// CopyOffset returns where copy n of the header is stored.
func (l *Layout) CopyOffset(n int) int {
	switch n {
	case 0:
		return 0
	case l.Copies() - 1:
		return l.Size() - HeaderSize
	}
	return l.PieceOffset(n*PiecesPerCopy) - HeaderSize
}

// LastCopyWithin returns the number of the last copy that lies wholly in the first size
// bytes, or 0 if none does.
func (l *Layout) LastCopyWithin(size int) int {
	firstBeyond := sort.Search(l.Copies(), func(n int) bool { return l.CopyOffset(n)+HeaderSize > size })
	return max(0, firstBeyond-1)
}

// index returns the number of a piece.
func (l *Layout) index(row, strip int) int { return row*l.Strips + strip }

// inMatrix returns where a piece lies in the matrix, which has neither headers nor checks.
func (l *Layout) inMatrix(row, strip int) interval.Interval[int] {
	return interval.At(row*l.Columns+strip*StripColumns, l.Width(strip))
}

// storedPiece returns the parts of a stored block that hold one piece and its check.
func (l *Layout) storedPiece(stored []byte, row, strip int) (piece, check []byte) {
	start := l.Offset(row, strip)
	end := start + l.Width(strip)
	return stored[start:end], stored[end : end+l.checkSize]
}
