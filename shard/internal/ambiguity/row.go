package ambiguity

import (
	"crypto/subtle"
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

const tilesInSector = Sector / vec.Lanes

// A mask has a bit for each column of a sector row, and a uint64 for each tile.
type mask [tilesInSector]uint64

// A sectorRow is one sector of every shard, and the errors that the nearest codewords find in it. It is
// what a rule looks at. The Weigher changes it by reset and add; the other methods only answer questions.
//
// Each column is decoded on its own, so a row may blame more shards than any one column could.
type sectorRow struct {
	stripe  *Stripe
	columns columnRange // a whole sector, unless the stripe's columns start or end within it

	blamed []int // the shards that have an error in some column, ascending

	// sectors are those of the first maxTracked blamed shards to be met, ascending by shard.
	// Past its length, the slice keeps cleared ones to be used again.
	sectors []*corruptSector

	// A wide symbol has only the bit of its first byte in these.
	dirty        mask // the symbols that are wrong in some tracked shard
	shared       mask // those that are wrong in several
	dirtyColumns int  // how many bits dirty has

	provedBefore []run // the proved runs that reached the end of the last row with errors

	parityUse parityUse

	// Memory for the methods.
	nonZero mask
	sum     [Sector]byte
	pair    []vec.Row
}

// A corruptSector is one sector that the nearest codewords blame, with its errors. The arrays count from the start of its row, and are
// zero outside its columns.
type corruptSector struct {
	shard      int
	columns    columnRange // from the first wrong byte to the last
	wrongBytes int
	wrong      mask         // the bytes whose errors are not zero
	errors     [Sector]byte // what to add to the sector
}

// isSlight reports whether the errors of a sector are only a few bytes, as rot leaves.
func (d *corruptSector) isSlight() bool { return d.wrongBytes <= slightBytes }

// reset empties r, and moves it to the row that has a column.
func (r *sectorRow) reset(column int) {
	for _, d := range r.sectors {
		first, end := r.tiles(d.columns)
		clear(r.dirty[first:end])
		clear(r.shared[first:end])
		clear(d.wrong[first:end])
		clear(d.errors[first*vec.Lanes : end*vec.Lanes])
		d.columns = columnRange{}
		d.wrongBytes = 0
	}
	r.blamed = r.blamed[:0]
	r.sectors = r.sectors[:0]
	r.dirtyColumns = 0
	r.parityUse.known = 0

	all := r.stripe.Columns
	start := column &^ (Sector - 1)
	r.columns = interval.Of(max(start, all.Start), start+min(Sector, all.End-start))
}

// add takes a shard's errors from the start of a tile on.
func (r *sectorRow) add(shard, at int, errors []vec.Row) {
	field := r.stripe.Field
	wrong := r.nonZero[:len(errors)]
	field.unit.NonZero(wrong, errors)

	// Drop the tiles without errors from both ends.
	for len(wrong) > 0 && wrong[0] == 0 {
		at += vec.Lanes
		errors = errors[1:]
		wrong = wrong[1:]
	}
	for len(wrong) > 0 && wrong[len(wrong)-1] == 0 {
		wrong = wrong[:len(wrong)-1]
	}
	if len(wrong) == 0 {
		return
	}
	d := r.blame(shard)
	if d == nil {
		return
	}
	d.columns = d.columns.Hull(columnsOfLanes(at, wrong))
	offset := at - r.columns.Start
	subtle.XORBytes(d.errors[offset:], d.errors[offset:], vec.Bytes(errors))

	// This loop is hot. It counts in local variables, and the remainder spares it the bounds checks.
	firstTile := offset / vec.Lanes
	newlyDirty, wrongBytes := 0, 0
	for k, lanes := range wrong {
		tile := uint(firstTile+k) % tilesInSector
		symbols := field.symbolLanes(lanes)
		dirty := r.dirty[tile]
		r.shared[tile] |= symbols & dirty
		r.dirty[tile] |= symbols
		d.wrong[tile] |= lanes
		newlyDirty += vec.Count(symbols &^ dirty)
		wrongBytes += vec.Count(lanes)
	}
	r.dirtyColumns += newlyDirty
	d.wrongBytes += wrongBytes
}

// columnsOfLanes returns the columns from the first bit to the last of some tiles' masks. The
// first tile is at start, and neither it nor the last is zero.
func columnsOfLanes(start int, tiles []uint64) columnRange {
	last := len(tiles) - 1
	return interval.Of(start+vec.Lowest(tiles[0]), start+last*vec.Lanes+bits.Len64(tiles[last]))
}

// blame returns a shard's damage, which may be new, or nil if too many are tracked.
func (r *sectorRow) blame(shard int) *corruptSector {
	k, tracked := r.findDamage(shard)
	if tracked {
		return r.sectors[k]
	}
	r.blamed = with(r.blamed, shard)
	if len(r.sectors) == maxTracked {
		return nil
	}
	d := r.unusedDamage()
	d.shard = shard
	r.sectors = slices.Insert(r.sectors, k, d)
	return d
}

// unusedDamage returns the one that lies just past the length of r.sectors, or else a new one.
func (r *sectorRow) unusedDamage() *corruptSector {
	unused := r.sectors[len(r.sectors):cap(r.sectors)]
	if len(unused) > 0 && unused[0] != nil {
		return unused[0]
	}
	return new(corruptSector)
}

func (r *sectorRow) findDamage(shard int) (k int, found bool) {
	return slices.BinarySearchFunc(r.sectors, shard, func(d *corruptSector, shard int) int { return d.shard - shard })
}

// damageOf returns nil unless a shard is blamed and tracked.
func (r *sectorRow) damageOf(shard int) *corruptSector {
	k, found := r.findDamage(shard)
	if !found {
		return nil
	}
	return r.sectors[k]
}

func (r *sectorRow) isBlamed(shard int) bool { return has(r.blamed, shard) }

// tracksAll reports whether every blamed shard is among r.sectors.
func (r *sectorRow) tracksAll() bool { return len(r.sectors) == len(r.blamed) }

// spareChecks is how many checks would be left if the blamed shards were lost. It may be negative.
func (r *sectorRow) spareChecks() int { return r.stripe.checks() - len(r.blamed) }

// withinHalfDistance reports whether the row blames no more shards than one column could.
func (r *sectorRow) withinHalfDistance() bool { return 2*len(r.blamed) <= r.stripe.checks() }

// damagedColumns returns those from the first error of the row to the last.
func (r *sectorRow) damagedColumns() (all columnRange) {
	for _, d := range r.sectors {
		all = all.Hull(d.columns)
	}
	return all
}

// overwritesBlank reports whether a sector's wrong bytes, and those between them, were found blank, so that the repair destroys nothing.
func (r *sectorRow) overwritesBlank(d *corruptSector) bool {
	return r.stripe.isBlank(d.shard, d.columns)
}

// isBlankSector reports whether a shard was found blank over the whole row.
func (r *sectorRow) isBlankSector(shard int) bool { return r.stripe.isBlank(shard, r.columns) }

// repaired returns some columns of a shard as the repair would leave them. They last until the next call.
func (r *sectorRow) repaired(shard int, columns columnRange) []byte {
	found := r.stripe.found(shard, columns)
	d := r.damageOf(shard)
	if d == nil {
		return found
	}
	n := subtle.XORBytes(r.sum[:], found, r.errorsOf(d, columns))
	return r.sum[:n]
}
