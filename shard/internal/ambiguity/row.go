package ambiguity

import (
	"crypto/subtle"
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

const tilesInSector = Sector / vec.Lanes

// A mask has a bit for each column of a row.
type mask [tilesInSector]uint64

// A row is one sector of every shard, and the errors that the nearest codewords find in it.
type row struct {
	*Stripe
	Extent

	nearest []int     // the blamed shards, ascending
	blamed  []*damage // the first mostTracked of them to be met, ascending; unused ones lie past the length
	dirty   mask      // the first bytes of the symbols that are wrong in some shard
	shared  mask      // and of those that are wrong in several
	columns int       // how many are dirty

	parityKnown uint64 // the tiles for which parityMask has been worked out
	parityMask  mask   // where the repaired parity is in use

	repairedBytes [Sector]byte
}

// A damage is the errors of one sector.
type damage struct {
	shard  int
	Extent     // from the first wrong byte to the last
	bytes  int // how many are wrong
	wrong  mask
	errors [Sector]byte // what to add to the sector
}

// reset moves to the row that has a column.
func (r *row) reset(column int) {
	for _, d := range r.blamed {
		first, end := r.tiles(d.Extent)
		clear(d.wrong[first:end])
		clear(d.errors[first*vec.Lanes : end*vec.Lanes])
		clear(r.dirty[first:end])
		clear(r.shared[first:end])
		d.Extent, d.bytes = Extent{}, 0
	}
	r.nearest, r.blamed = r.nearest[:0], r.blamed[:0]
	r.columns, r.parityKnown = 0, 0
	start := column &^ (Sector - 1)
	r.Extent = interval.Of(max(start, r.Columns.Start), start+min(Sector, r.Columns.End-start))
}

// tiles returns those of the row that some columns touch.
func (r *row) tiles(e Extent) (first, end int) {
	return (e.Start - r.Start) / vec.Lanes, (e.End - r.Start + vec.Lanes - 1) / vec.Lanes
}

func (r *row) tile(k int) Extent {
	return interval.Of(r.Start+k*vec.Lanes, min(r.End, r.Start+(k+1)*vec.Lanes))
}

// add takes a shard's errors from the start of a tile on, and where they are not zero.
func (r *row) add(shard, at int, errors []vec.Row, wrong []uint64) {
	for len(wrong) > 0 && wrong[0] == 0 {
		at += vec.Lanes
		errors, wrong = errors[1:], wrong[1:]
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
	first, last := (at-r.Start)/vec.Lanes, len(wrong)-1
	d.Extent = d.Hull(interval.Of(at+vec.Lowest(wrong[0]), at+last*vec.Lanes+bits.Len64(wrong[last])))
	sum := d.errors[at-r.Start:]
	subtle.XORBytes(sum, sum, vec.Bytes(errors))

	columns, bytes := 0, 0
	for k, lanes := range wrong {
		tile := uint(first+k) % tilesInSector
		symbols, dirty := r.Field.symbols(lanes), r.dirty[tile]
		r.shared[tile] |= symbols & dirty
		r.dirty[tile] |= symbols
		d.wrong[tile] |= lanes
		columns += vec.Count(symbols &^ dirty)
		bytes += vec.Count(lanes)
	}
	r.columns += columns
	d.bytes += bytes
}

// blame returns a shard's damage, which may be new, or nil if too many are tracked.
func (r *row) blame(shard int) *damage {
	if k, known := slices.BinarySearch(r.nearest, shard); !known {
		r.nearest = slices.Insert(r.nearest, k, shard)
	}
	k, tracked := r.find(shard)
	if tracked {
		return r.blamed[k]
	}
	n := len(r.blamed)
	if n == mostTracked {
		return nil
	}
	d := slices.Grow(r.blamed, 1)[:n+1][n]
	if d == nil {
		d = new(damage)
	}
	d.shard = shard
	r.blamed = slices.Insert(r.blamed, k, d)
	return d
}

func (r *row) find(shard int) (k int, found bool) {
	return slices.BinarySearchFunc(r.blamed, shard, func(d *damage, shard int) int { return d.shard - shard })
}

// damageOf returns nil unless a shard is blamed and tracked.
func (r *row) damageOf(shard int) *damage {
	if k, found := r.find(shard); found {
		return r.blamed[k]
	}
	return nil
}

func (r *row) found(shard int, e Extent) []byte { return r.Shards[shard][e.Start:e.End] }

func (r *row) errorsOf(d *damage, e Extent) []byte { return d.errors[e.Start-r.Start : e.End-r.Start] }

// errorAt returns the error in the symbol that has a byte in some column.
func (r *row) errorAt(d *damage, column int) uint16 {
	return r.Field.symbol(d.errors[:], column-r.Start)
}

// errorColumn returns the error of each blamed shard in a column.
func (r *row) errorColumn(at int) []uint16 {
	column := make([]uint16, len(r.blamed))
	for k, d := range r.blamed {
		column[k] = r.errorAt(d, at)
	}
	return column
}

// repaired returns some columns of a shard as the repair would leave them, until the next call.
func (r *row) repaired(shard int, e Extent) []byte {
	d := r.damageOf(shard)
	if d == nil {
		return r.found(shard, e)
	}
	n := subtle.XORBytes(r.repairedBytes[:], r.found(shard, e), r.errorsOf(d, e))
	return r.repairedBytes[:n]
}

// isBlank reports whether the bytes that a repair would overwrite hold nothing.
func (r *row) isBlank(d *damage) bool { return r.blank(d.shard, d.Extent) }

func (r *row) tracksAll() bool { return len(r.blamed) == len(r.nearest) }

// spareChecks is how many checks confirm the nearest codewords.
func (r *row) spareChecks() int { return r.checks() - len(r.nearest) }

// allDamage covers the errors of the row.
func (r *row) allDamage() (e Extent) {
	for _, d := range r.blamed {
		e = e.Hull(d.Extent)
	}
	return e
}

// around returns the whole tiles that some columns touch, as far as the row goes.
func (r *row) around(e Extent) Extent {
	first, end := r.tiles(e)
	return interval.Of(r.Start+first*vec.Lanes, min(r.End, r.Start+end*vec.Lanes))
}

// window returns whole tiles with room for so many symbols: within e if they fit, or else around its start.
func (r *row) window(e Extent, symbols int) Extent {
	width := (symbols*r.Field.bytes + vec.Lanes - 1) &^ (vec.Lanes - 1)
	start := (e.Start + vec.Lanes - 1) &^ (vec.Lanes - 1)
	if start+width > e.End {
		start = max(r.Start, min(e.Start, r.End-width)&^(vec.Lanes-1))
	}
	return interval.Of(start, min(r.End, start+width))
}
