package ambiguity

import (
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// BlankParity is the reason of doubtBlankParity. Its doubts are about runs, not about the whole row, and
// their alternative is the parity. So provedRuns and the explainer treat them apart.
var BlankParity = &Reason{text: "only blank parity speaks against what would be overwritten"}

// doubtBlankParity guards against parity that was wiped, which says that the row is empty.
//
// Example: only shard 0 of 6+3 is in use, and the parity is zeroed. That is byte for byte an empty row in
// which shard 0 has rotted. The nearest codeword would erase the only copy.
//
// Test: a run would overwrite bytes that are not blank, and parity in use confirms none of its errors: see
// sectorRow.isConfirmed. Each run needs its own confirmation. Another in the same sector is none.
//
// Exempt: a few wrong bytes, as looksLikeRot says; and a run that continues one that an earlier row has
// proved. The doubt is settled if other rows prove all its runs.
func doubtBlankParity(r *sectorRow, mem *scratch, doubts doubtSink) {
	doubt := rowDoubt{reason: BlankParity}
	for _, d := range r.sectors {
		runs, columns := unconfirmedRuns(r, mem, d)
		if len(runs) == 0 || looksLikeRot(r, d, columns) {
			continue
		}
		doubt.columns = doubt.columns.Hull(columns)
		doubt.settledBy.provedRuns = append(doubt.settledBy.provedRuns, runs...)
	}
	if !doubt.columns.Empty() {
		doubts.raise(doubt)
	}
}

// unconfirmedRuns returns those of a sector that are not blank, and the columns from the first to the last.
// The runs are in the memory of mem.runs.
func unconfirmedRuns(r *sectorRow, mem *scratch, d *corruptSector) (runs []run, hull columnRange) {
	mem.runs = mem.runs[:0]
	for columns := r.firstRun(d); !columns.Empty(); columns = r.nextRun(d, columns.End) {
		part := r.stripe.newRun(d.shard, columns)
		if part.blank || r.continuesProvedRun(part) || r.isConfirmed(d, columns) {
			continue
		}
		mem.runs = append(mem.runs, part)
		hull = hull.Hull(columns)
	}
	return mem.runs, hull
}

// looksLikeRot reports whether a sector's errors in some columns may be repaired unconfirmed. One byte may. A
// few could be a whole record, such as a boot sector's signature, unless the parity is in use elsewhere in the
// row, or each is one flipped bit.
func looksLikeRot(r *sectorRow, d *corruptSector, columns columnRange) bool {
	wrongBytes := 0
	first, end := r.tiles(columns)
	for _, lanes := range d.wrong[first:end] {
		wrongBytes += vec.Count(lanes)
	}
	if wrongBytes == 1 {
		return true
	}
	if wrongBytes > slightBytes {
		return false
	}
	return parityInUseAnywhere(r) || areFlippedBits(r.errorsOf(d, columns))
}

func parityInUseAnywhere(r *sectorRow) bool {
	for tile := range r.firstTileFrom(r.columns.End) {
		if r.parityInUse(tile) != 0 {
			return true
		}
	}
	return false
}

func areFlippedBits(errors []byte) bool {
	return !slices.ContainsFunc(errors, func(x byte) bool { return bits.OnesCount8(x) > 1 })
}
