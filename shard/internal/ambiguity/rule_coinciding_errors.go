package ambiguity

import "math"

// doubtCoincidingErrors guards against the faults of doubtDependentErrors, where they are only a few bytes.
//
// Example: shards 1 and 2 of 10+4 are rebuilt with the help of shard 10, which has one wrong byte. Three
// shards are now wrong in that column, and agree with shard 11. The nearest codeword would change shards 12
// and 13. One column is too few to show a dependence, but rot seldom strikes twice in one place.
//
// Test: take the slight sectors that are wrong only where another shard is. The errors of one of them are a
// combination of the others', in however few columns.
//
// Exempt: a row of fewer than minRowColumns, and one that blames only data if parity in use confirms its first
// damage. The doubt is settled if the stripe has so much rot that errors must coincide, or the run is proved.
func doubtCoincidingErrors(r *sectorRow, mem *scratch, doubts doubtSink) {
	columns := r.sharedColumns(mem)
	if len(columns) == 0 || r.columns.Len() < minRowColumns {
		return
	}
	first := r.sectors[0]
	if onlyDataIsBlamed(r) && r.isConfirmed(first, first.columns) {
		return
	}
	mem.sectors = mem.sectors[:0]
	for _, d := range r.sectors {
		if d.isSlight() && wrongBytesAt(r, d, columns) == d.wrongBytes {
			mem.sectors = append(mem.sectors, d)
		}
	}
	const noMargin = math.MinInt
	d := findDependentDamage(r, mem, mem.sectors, columns, noMargin)
	if d == nil {
		return
	}
	doubts.raise(rowDoubt{
		columns: r.damagedColumns(),
		reason:  Proportional,
		settledBy: settlement{
			provedRuns:  []run{r.stripe.newRun(d.shard, d.columns)},
			frequentRot: true,
		},
	})
}

// wrongBytesAt counts those of a sector's symbols in some columns. A wide symbol may have two.
func wrongBytesAt(r *sectorRow, d *corruptSector, columns []int) (count int) {
	for _, column := range columns {
		x := r.errorAt(d, column)
		low, high := x&0xff, x>>8
		count += int(min(1, low) + min(1, high))
	}
	return count
}
