package block

import (
	"slices"
	"sync/atomic"
)

// failedPieces records which pieces of a block fail their checks. Those are the erasures of
// their strip, unless it has more of them than it has parity. Goroutines may set different
// pieces at once.
type failedPieces struct {
	layout  Layout
	byStrip [maxStrips]atomic.Int32 // how many have failed
	byPiece []bool                  // meaningful only in strips that are erasable
}

func (f *failedPieces) reset(l *Layout) {
	f.layout = *l
	f.byPiece = slices.Grow(f.byPiece[:0], l.Pieces())[:l.Pieces()]
	f.forgetAll()
}

func (f *failedPieces) forgetAll()       { clear(f.byStrip[:]) }
func (f *failedPieces) forget(strip int) { f.byStrip[strip].Store(0) }

// set records the result of a check. It is called at most once for a piece, until that is forgotten.
func (f *failedPieces) set(row, strip int, failed bool) {
	f.byPiece[f.layout.index(row, strip)] = failed
	if failed {
		f.byStrip[strip].Add(1)
	}
}

func (f *failedPieces) has(row, strip int) bool { return f.byPiece[f.layout.index(row, strip)] }

func (f *failedPieces) anyIn(strip int) bool { return f.byStrip[strip].Load() > 0 }

// tooMany reports whether more of a strip's pieces have failed than can be erased.
func (f *failedPieces) tooMany(strip int) bool {
	parity := f.layout.Rows - f.layout.DataRows
	return int(f.byStrip[strip].Load()) > parity
}

func (f *failedPieces) none() bool {
	for strip := range f.layout.Strips {
		if f.anyIn(strip) {
			return false
		}
	}
	return true
}

// erasableStrips lists the strips in which some pieces have failed, but not too many.
func (f *failedPieces) erasableStrips() (strips []int) {
	for strip := range f.layout.Strips {
		if f.anyIn(strip) && !f.tooMany(strip) {
			strips = append(strips, strip)
		}
	}
	return strips
}

// rowsIn lists the rows in which a piece of any of some erasable strips has failed.
func (f *failedPieces) rowsIn(strips []int) (rows []int) {
	for row := range f.layout.Rows {
		failedInRow := func(strip int) bool { return f.has(row, strip) }
		if slices.ContainsFunc(strips, failedInRow) {
			rows = append(rows, row)
		}
	}
	return rows
}
