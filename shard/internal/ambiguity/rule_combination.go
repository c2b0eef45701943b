package ambiguity

import (
	"bytes"
	"slices"
)

// Combination is the reason of doubtCombination.
var Combination = &Reason{
	text: "what would be overwritten is a combination of the other shards, as healthy bytes are " +
		"in the wrong place, with the wrong counts, or under a matrix that is not known here",
	mayBeSettings: true,
	rulesOutRot:   true,
}

// doubtCombination guards against healthy bytes that are in the wrong place, or are read with the wrong
// counts or matrix.
//
// Example: a healthy Cauchy 10+4 is given as 11+3. Shard 10 is parity, but is taken for data, and the other
// three fit only if it is zero. The nearest codeword would zero it.
//
// Test: a sector that would be overwritten is a combination of the repaired data. Rot never is, and shows
// that in a few more columns than there are sectors. So there are two passes:
//
//  1. Each corrupt sector is tested in a short window. Most prove independent there, and a few surely dependent.
//  2. Those that are left undecided are tested over the whole row.
//
// Exempt: a sector that is blank, since that is a combination of anything; a copy of a shard that stays, as
// isSpareCopy says; and slight damage, once some in the same stretch has proved to be rot.
func (rot *rotEvidence) doubtCombination(r *sectorRow, mem *scratch, doubts doubtSink) {
	windows := windowTester{row: r, memory: &mem.span}
	mem.sectors = mem.sectors[:0] // the undecided
	for _, d := range r.sectors {
		knownRot := rot.found && d.isSlight()
		if knownRot || r.overwritesBlank(d) {
			continue
		}
		v := windows.test(d)
		if v == independent || isSpareCopy(r, d, &windows.data) {
			continue
		}
		if v == dependent {
			doubts.raise(rowDoubt{columns: r.damagedColumns(), reason: Combination})
			return
		}
		mem.sectors = append(mem.sectors, d)
	}
	if anyDependsOverRow(r, &mem.span, mem.sectors) {
		doubts.raise(rowDoubt{columns: r.damagedColumns(), reason: Combination})
		return
	}
	slightOnAverage := r.dirtyColumns <= slightBytes*len(r.sectors)
	if windows.count > 0 && slightOnAverage {
		rot.found = true
	}
}

// A windowTester is the first pass. It tests a corrupt sector in a window in its own longest run, so that other
// faults in the row do not hide the mark. But spanning the data in a new window is costly. So slight damage
// makes do with the latest window, and so does any damage once there have been maxTriedDamages.
type windowTester struct {
	row    *sectorRow
	memory *span

	count int      // how many windows there have been
	data  dataSpan // in the latest, if there is one
}

func (t *windowTester) test(d *corruptSector) verdict {
	r := t.row
	sectors := sectorsToSpan(r, d)
	own := r.window(r.longestRun(d), sectors+windowMargin)
	getsOwn := !d.isSlight() && own != t.data.columns && t.count < maxTriedDamages
	if t.count == 0 || getsOwn {
		t.data = spanData(r, t.memory, own, sectors)
		t.count++
	}

	if isZero(r.errorsOf(d, t.data.columns)) && t.data.rank() >= sectors {
		// The sectors are independent here, so a combination that is zero here is zero everywhere.
		return independent
	}
	contained := t.data.containsErrors(r, d)
	// A wrong byte or two does not make a healthy sector rot, and is all that the elimination leaves of it.
	// That fails for one in a pivot's column, which the elimination spreads over the window.
	nearlyContained := t.data.span.weight() <= maxResidue
	switch {
	case nearlyContained && rulesOutChance(r, d, &t.data):
		return dependent
	case contained:
		return undecided
	}
	return independent
}

// sectorsToSpan returns how much of the data to test a corrupt sector against. That is maxSpanned sectors, unless
// its errors could be a combination of more. Such a one is wrong in as many columns, and is so from the start
// of its run, where it has been tested already. With wide symbols, more would cost too much.
func sectorsToSpan(r *sectorRow, d *corruptSector) int {
	s := r.stripe
	if s.Field.isWide() || r.continuesProvedRun(s.newRun(d.shard, d.columns)) {
		return min(s.Data, maxSpanned)
	}
	return min(s.Data, max(maxSpanned, d.wrongBytes))
}

// rulesOutChance reports whether a window has too much of a sector for a dependence there to be chance. The
// errors must be various, and the bytes in use that they would overwrite must well outnumber the rank.
func rulesOutChance(r *sectorRow, d *corruptSector, data *dataSpan) bool {
	field := r.stripe.Field
	errors := r.errorsOf(d, data.columns)
	overwritten := 0
	for k, b := range r.stripe.found(d.shard, data.columns) {
		if errors[k] != 0 && !field.isBlank(b) {
			overwritten++
		}
	}
	return overwritten/field.bytes >= data.rank()+windowEvidence && hasValues(errors, windowEvidence)
}

// anyDependsOverRow is the second pass. It overwrites s.
func anyDependsOverRow(r *sectorRow, s *span, undecided []*corruptSector) bool {
	if len(undecided) == 0 {
		return false
	}
	data := spanData(r, s, r.columns, min(r.stripe.Data, maxSpanned))
	// In a few columns, any errors are a combination. But if a whole sector has so few in use, rot
	// would hardly hit just those.
	if data.span.spare() < spareColumns && r.columns.Len() < Sector {
		return false
	}
	return slices.ContainsFunc(undecided, func(d *corruptSector) bool {
		return data.containsErrors(r, d) && !isSpareCopy(r, d, &data)
	})
}

// isSpareCopy reports whether the errors of a sector are a copy of a shard that stays, as after a misdirected write, so
// that nothing would be lost. But healthy parity is a copy too, where there is little data or it repeats.
// So the row must have enough independent data, and if that repeats, checks to spare.
func isSpareCopy(r *sectorRow, d *corruptSector, data *dataSpan) bool {
	if data.rank() < copyRank {
		return false
	}
	if data.repeats() && r.spareChecks() < safeSpareChecks {
		return false
	}
	overwritten := r.stripe.found(d.shard, d.columns)
	return slices.ContainsFunc(r.stripe.Present, func(i int) bool {
		return bytes.Equal(r.stripe.found(i, d.columns), overwritten) && !r.isBlamed(i)
	})
}
