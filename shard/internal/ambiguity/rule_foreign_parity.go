package ambiguity

import (
	"crypto/subtle"

	"github.com/rsmend/rsmend/internal/vec"
)

// ForeignParity is the reason of foreignParityRule.
var ForeignParity = &Reason{
	text:          "parity that is wrong wherever there is data may be right under a matrix that is not known here",
	mayBeSettings: true,
	rulesOutRot:   true,
	skipsSearch:   true,
}

// A foreignParityRule guards against parity that was computed in another field. Many codes start with the
// same parity, the exclusive or of the data, and compute the rest in a field of their own. In the field that
// was given, that rest is no combination of the data, so doubtCombination takes it for rot.
//
// Example: a 4+2 over 16-bit words, as liberasurecode writes it, is given as RAID-6. Shard 4 fits. The
// nearest codeword would rewrite shard 5.
//
// Test: only parity is blamed, one check is left, and that is an exclusive or. The first blamed shard is wrong
// nearly wherever there is data. And in one of the known layouts, each of its bits is the exclusive or of some
// bits of the data's symbols, or the shards are too short to show otherwise.
//
// Exempt: blank parity, a wrong byte or two, and stripes of more than maxSpanned data shards.
type foreignParityRule struct {
	// The wrong matrix is wrong in every row, so the bits are tested in one row for all.
	bits verdict
}

func (f *foreignParityRule) doubt(r *sectorRow, _ *scratch, doubts doubtSink) {
	s, d := r.stripe, r.sectors[0]
	if f.bits == independent || s.Data > maxSpanned {
		return
	}
	onlyParityIsBlamed := d.shard >= s.Data
	if !onlyParityIsBlamed || r.spareChecks() != 1 {
		return
	}
	if d.wrongBytes <= chanceBytes || r.overwritesBlank(d) {
		return
	}
	trusted := without(s.Present, r.blamed)
	oneTile := r.window(d.columns, 1)
	if !sumIsZero(s, trusted, oneTile) || !isWrongWhereInUse(r, d, trusted) {
		return
	}
	if f.bits == untested {
		f.bits = testLayouts(s, trusted[:s.Data], d)
	}
	if f.bits != independent {
		doubts.raise(rowDoubt{columns: r.damagedColumns(), reason: ForeignParity})
	}
}

// sumIsZero reports whether the exclusive or of some shards is zero in a tile.
func sumIsZero(s *Stripe, shards []int, tile columnRange) bool {
	var sum vec.Row
	for _, i := range shards {
		subtle.XORBytes(sum[:], sum[:], s.found(i, tile))
	}
	return sum == vec.Row{}
}

// isWrongWhereInUse reports whether a corrupt sector has nearly as many wrong bytes as some shards have columns in use.
func isWrongWhereInUse(r *sectorRow, d *corruptSector, shards []int) bool {
	inUse := 0
	for tile := range r.firstTileFrom(r.columns.End) {
		var lanes uint64
		for k := 0; k < len(shards) && lanes != allLanes; k++ {
			lanes |= r.lanesInUse(r.stripe.found(shards[k], r.tile(tile)))
		}
		inUse += vec.Count(lanes)
		if 100*d.wrongBytes < mostlyPercent*inUse {
			return false
		}
	}
	return true
}

// commonLayout is 16-bit symbols of neighbouring bytes. It takes in every field of 8 bits too.
var commonLayout = bitLayout{bytes: 2, gap: 1, bitsInByte: 8}

// rareLayouts are Leopard16's, and the packets of Jerasure's bit matrices in their usual sizes. In
// those, one bit of a byte stands for all.
var rareLayouts = []bitLayout{
	{bytes: 2, gap: halfTile, bitsInByte: 8},
	{bytes: 8, gap: 512, bitsInByte: 1},
	{bytes: 8, gap: 1024, bitsInByte: 1},
	{bytes: 8, gap: 2048, bitsInByte: 1},
	{bytes: 8, gap: 4096, bitsInByte: 1},
}

// testLayouts sets the bits of a damaged shard against those of the data. Shards that are too short for the
// common layout leave the question open. Those that are too short for a rare one are taken not to have it.
func testLayouts(s *Stripe, data []int, d *corruptSector) verdict {
	common := commonLayout.test(s, data, d.shard, d.columns.Start)
	if common != independent {
		return common
	}
	for _, layout := range rareLayouts {
		if layout.test(s, data, d.shard, d.columns.Start) == dependent {
			return dependent
		}
	}
	return independent
}
