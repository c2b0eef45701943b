package ambiguity

// Blank parity fits an empty row, and is also what a disk returns for parity that it has lost. So it
// confirms nothing. This file finds the errors that something other than blanks speaks for.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// isConfirmed reports whether a corrupt sector has an error, in the tiles of some columns, that does not rest on
// blanks alone. In that error's column the repaired parity must be in use, and some shard must have been
// found both right and in use. Parity that is known to be good confirms every error.
func (r *sectorRow) isConfirmed(d *corruptSector, columns columnRange) bool {
	if len(r.stripe.parityAmong(r.stripe.Good)) > 0 {
		return true
	}
	first, end := r.tiles(columns)
	for tile := first; tile < end; tile++ {
		if d.wrong[tile] == 0 {
			continue
		}
		lanes := d.wrong[tile] & r.parityInUse(tile)
		if lanes != 0 && r.anyRightAndInUse(tile, lanes) {
			return true
		}
	}
	return false
}

// anyRightAndInUse reports whether some shard is neither wrong nor blank in one of some lanes of a tile.
func (r *sectorRow) anyRightAndInUse(tile int, lanes uint64) bool {
	// The parity comes last, and is the likeliest to be in use.
	for _, shard := range slices.Backward(r.stripe.Present) {
		var wrong uint64
		d := r.damageOf(shard)
		if d != nil {
			wrong = d.wrong[tile] & lanes
		}
		// A shard that is wrong in most of the lanes may be garbage, which is right by chance in one of 256.
		if 2*vec.Count(wrong) > vec.Count(lanes) {
			continue
		}
		inUse := r.lanesInUse(r.stripe.found(shard, r.tile(tile)))
		if lanes&inUse&^wrong != 0 {
			return true
		}
	}
	return false
}

// parityUse caches the answers of parityInUse for one row.
type parityUse struct {
	known uint64 // a bit for each tile whose lanes have been worked out
	lanes mask
}

// parityInUse returns the lanes of a tile in which some repaired parity is not blank.
func (r *sectorRow) parityInUse(tile int) uint64 {
	cache := &r.parityUse
	if cache.known == 0 && r.parityStaysBlank() {
		*cache = parityUse{known: ^uint64(0)}
	}
	bit := uint64(1) << tile
	if cache.known&bit != 0 {
		return cache.lanes[tile]
	}
	var lanes uint64
	for _, shard := range r.stripe.parityAmong(r.stripe.Present) {
		lanes |= r.lanesInUse(r.repaired(shard, r.tile(tile)))
		if lanes == allLanes {
			break
		}
	}
	cache.lanes[tile] = lanes
	cache.known |= bit
	return lanes
}

// parityStaysBlank reports whether all the parity of the row is blank, and none is blamed.
func (r *sectorRow) parityStaysBlank() bool {
	for _, shard := range r.stripe.parityAmong(r.stripe.Present) {
		if !r.isBlankSector(shard) || r.isBlamed(shard) {
			return false
		}
	}
	return true
}

const allLanes = ^uint64(0)

// lanesInUse returns which of at most 64 bytes are neither zero nor all ones.
func (r *sectorRow) lanesInUse(b []byte) uint64 {
	field := r.stripe.Field
	pair := vec.Resize(&r.pair, 2)
	plain, inverted := &pair[0], &pair[1]
	n := copy(plain[:], b)
	clear(plain[n:])
	*inverted = vec.Row(field.onesSector)
	vec.AddRow(inverted, plain)
	field.unit.NonZero(r.nonZero[:2], pair)
	return r.nonZero[0] & r.nonZero[1]
}
