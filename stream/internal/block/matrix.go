package block

import "github.com/rsmend/rsmend/internal/interval"

// A matrix is a block that is being decoded, in two forms: as it was stored, and as the
// rows in which it is repaired. The stored form never changes, because a failed attempt may
// be followed by one at another alignment.
type matrix struct {
	header Header
	layout Layout
	stored []byte // layout.Size() bytes
	cells  []byte // layout.Rows × layout.Columns bytes, row by row
}

// data returns the part of the matrix that is the block's data.
func (m *matrix) data() []byte { return m.cells[:m.header.Length] }

func (m *matrix) matchesDigest() bool { return m.header.digestOf(Hash(m.data())) == m.header.Digest }

// piece returns a piece as it has been repaired so far.
func (m *matrix) piece(row, strip int) []byte {
	where := m.layout.inMatrix(row, strip)
	return m.cells[where.Start:where.End]
}

func (m *matrix) storedPiece(row, strip int) (piece, check []byte) {
	return m.layout.storedPiece(m.stored, row, strip)
}

// unpack copies a piece from the stored form.
func (m *matrix) unpack(row, strip int) {
	piece, _ := m.storedPiece(row, strip)
	copy(m.piece(row, strip), piece)
}

// checkErrors returns how many bytes of a piece's stored check disagree with the piece as it
// has been repaired so far.
func (m *matrix) checkErrors(row, strip int) int {
	_, check := m.storedPiece(row, strip)
	return checkErrors(m.piece(row, strip), check, m.header.Digest, m.layout.index(row, strip))
}

// storedIntact reports whether a piece passes its check as it was stored.
func (m *matrix) storedIntact(row, strip int) bool {
	piece, check := m.storedPiece(row, strip)
	return checkErrors(piece, check, m.header.Digest, m.layout.index(row, strip)) == 0
}

// keepIntactPieces makes each piece of the data pass its check, as repaired or else as stored.
// It returns the data of those that pass neither way.
func (m *matrix) keepIntactPieces() (lost interval.List[int]) {
	l := &m.layout
	allData := interval.Of(0, m.header.Length)
	for row := range l.DataRows {
		for strip := range l.Strips {
			data := l.inMatrix(row, strip).Intersect(allData)
			if data.Empty() || m.checkErrors(row, strip) == 0 {
				continue
			}
			if m.storedIntact(row, strip) {
				m.unpack(row, strip)
			} else {
				lost = lost.Append(data)
			}
		}
	}
	return lost
}
