package ambiguity

// Dividing a sector row into tiles of 64 columns. They are numbered from the start of the row, which is
// the start of a tile of the stripe too.

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// tiles returns the numbers of those that some columns touch: from first to end−1.
func (r *sectorRow) tiles(columns columnRange) (first, end int) {
	return (columns.Start - r.columns.Start) / vec.Lanes, r.firstTileFrom(columns.End)
}

// firstTileFrom returns the number of the first tile that starts at a column or after it.
func (r *sectorRow) firstTileFrom(column int) int {
	return (column - r.columns.Start + vec.Lanes - 1) / vec.Lanes
}

// tile returns the columns of one. The last of the row may be short.
func (r *sectorRow) tile(number int) columnRange {
	return interval.At(r.columns.Start+number*vec.Lanes, vec.Lanes).Intersect(r.columns)
}

// wholeTiles widens some columns to the tiles that they touch, as far as the row goes.
func (r *sectorRow) wholeTiles(columns columnRange) columnRange {
	return columns.Align(vec.Lanes).Intersect(r.columns)
}

// window returns whole tiles with room for so many symbols, or all the row if that is less. They lie
// within the given columns if they fit there, and otherwise around the start of those.
func (r *sectorRow) window(near columnRange, symbols int) columnRange {
	width := roundUpToTile(symbols * r.stripe.Field.bytes)
	start := roundUpToTile(near.Start)
	if start+width > near.End {
		lastThatFits := r.columns.End - width
		start = max(r.columns.Start, roundDownToTile(min(near.Start, lastThatFits)))
	}
	return interval.At(start, width).Intersect(r.columns)
}

func roundDownToTile(column int) int { return column &^ (vec.Lanes - 1) }
func roundUpToTile(column int) int   { return roundDownToTile(column + vec.Lanes - 1) }
