package ambiguity

import "slices"

// DependentData is the reason of dependentDataRule.
var DependentData = &Reason{
	text:          "the repaired data would be a combination of itself, as when parity is taken for data",
	mayBeSettings: true,
}

// A dependentDataRule guards against healthy blanks that are taken for blanked sectors. doubtCombination cannot
// test a blank. But what a blanked sector lost was new information too, so the repaired data can be tested.
//
// Example: in an empty row of 10+4, shard 10 is garbage, and shards 1 and 2 are rebuilt with its help. They are
// now multiples of that garbage, and shard 11 is made to fit. The nearest codeword would take shards 12 and 13
// for zeroed, and leave data in which shard 2 is a multiple of shard 1. Rotated shards, which put parity among
// the data and empty data among the parity, leave the same mark.
//
// Test: the repair fills a blank, and the repaired data has one of the [relations]. There are three outcomes:
//
//   - A scaled relation, which real data hardly has, is always doubted.
//   - Real data does have copies, counters, constants and tiny sectors. Those are doubted only where
//     likelierMadeByRepair says, and that doubt is settled if other rows show the same shards to be blanked.
//   - A row without copies or counters, which blames at most half the checks, is what shows that.
//
// Exempt: a row in which the repair fills no blank. And the test does not see an ignoredSector, nor any
// after the first maxSpanned varied ones. A row that has only ignored sectors has the third outcome.
type dependentDataRule struct {
	// blanked are the shards of the third outcome, ascending. They are evidence against doubts with
	// settlement.blankedShards, which only this rule raises.
	blanked []int
}

func (dd *dependentDataRule) doubt(r *sectorRow, mem *scratch, doubts doubtSink) {
	var blanked []int
	var lastBlanked columnRange
	for _, d := range r.sectors {
		if looksBlanked(r, d) {
			blanked = append(blanked, d.shard)
			lastBlanked = d.columns
		}
	}
	if blanked == nil {
		return
	}
	found := findRelations(r, mem, lastBlanked)
	switch {
	case found.scaled:
		doubts.raise(rowDoubt{columns: r.damagedColumns(), reason: DependentData})
	case likelierMadeByRepair(r, found, len(blanked)):
		settledBy := settlement{blankedShards: blanked}
		doubts.raise(rowDoubt{columns: r.damagedColumns(), reason: DependentData, settledBy: settledBy})
	case !found.copies && !found.counters && r.withinHalfDistance():
		for _, shard := range blanked {
			dd.blanked = with(dd.blanked, shard)
		}
	}
}

// looksBlanked reports whether the errors of a sector are in a blank sector, or is blanks of some length in another.
func looksBlanked(r *sectorRow, d *corruptSector) bool {
	longBlank := d.wrongBytes >= minBlankedBytes && r.overwritesBlank(d)
	return longBlank || r.isBlankSector(d.shard)
}

// likelierMadeByRepair judges relations that real data can have, in a row with so many blanked sectors. The
// cases are those in which misplaced parity imitates such data, and their bounds are thresholds too.
func likelierMadeByRepair(r *sectorRow, found relations, blanked int) bool {
	if found.copies && onlyBlankParityVouches(r) {
		return true
	}
	// Parity of a few sectors can pass for a copy or a counter. Parity of a full row hardly can.
	rowIsFull := found.constants+found.tiny+found.varied >= sectorsCompared(r.stripe)
	if rowIsFull {
		return false
	}
	// Two data sectors, and a parity sector that lies on the line through them.
	if found.counters && found.varied == 3 {
		return true
	}
	// One data sector and its exclusive or, with one check to confirm them; or copies that take several faults.
	lonePair := found.varied == 2 && r.spareChecks() == 1
	if found.copies && (lonePair || blanked > 1) {
		return true
	}
	// The parity of an erased page is a constant.
	if found.constants > 0 {
		return 2*found.constants <= r.stripe.Data && hasErasedPage(r)
	}
	// The parity of a tiny sector is tiny.
	return found.tiny > 1 && found.varied == 0
}

// onlyBlankParityVouches reports whether all the parity was found blank. That does not matter if the
// repair changes only parity, and has checks to spare.
func onlyBlankParityVouches(r *sectorRow) bool {
	s := r.stripe
	onlyParityIsBlamed := r.blamed[0] >= s.Data
	harmless := onlyParityIsBlamed && r.spareChecks() >= safeSpareChecks
	return !harmless && !s.anyInUse(s.parityAmong(s.Present), r.columns)
}

// hasErasedPage reports whether some sector of the row was found all ones.
func hasErasedPage(r *sectorRow) bool {
	return slices.ContainsFunc(r.stripe.Present, func(i int) bool {
		return r.stripe.Shards[i][r.columns.Start] != 0 && r.isBlankSector(i)
	})
}
