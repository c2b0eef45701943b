package ambiguity

// Proportional is the reason of doubtDependentErrors and doubtCoincidingErrors.
var Proportional = &Reason{
	text: "the errors are multiples of each other, as after a half-written update or a rebuild from a rotten shard",
}

// doubtDependentErrors guards against a write that reached only some of its shards.
//
// Example: an update of 10+4 reaches shards 3 and 10, and no other parity. The nearest codeword would roll
// it back. But the change to shard 10 is a multiple of the change to shard 3, and two shards do not rot in step.
//
// Test: some damage's errors are a combination of the others', in errorMargin more columns than the rank. It
// looks only at columns in which several shards are blamed, so that rot elsewhere in a sector, or a write
// that was cut short in one, does not hide the mark.
//
// Exempt: a row that blames only data, as onlyDataIsBlamed says; the errors of blanked sectors, as
// findDependentDamage says; and errors so various that no alternative has a check to spare.
func doubtDependentErrors(r *sectorRow, mem *scratch, doubts doubtSink) {
	if onlyDataIsBlamed(r) {
		return
	}
	columns := r.sharedColumns(mem)
	if len(columns) == 0 {
		return
	}
	d := findDependentDamage(r, mem, r.sectors, columns, errorMargin)
	if d == nil || syndromesHaveFullRank(r, &mem.span, columns) {
		return
	}
	doubts.raise(rowDoubt{columns: r.damagedColumns(), reason: Proportional})
}

// onlyDataIsBlamed reports whether that is so within half the distance, with no shard lost. The one
// alternative is then parity that was never written, which no decoder can tell.
func onlyDataIsBlamed(r *sectorRow) bool {
	s := r.stripe
	return len(s.parityAmong(r.blamed)) == 0 && r.withinHalfDistance() && len(s.Present) == len(s.Shards)
}

// findDependentDamage returns the first of some sectors whose errors in some columns are a combination of
// those before it, and outnumber their rank by at least a margin; or nil.
//
// The errors of a blanked sector are the lost data, which may well depend on other lost data. So those go
// into the span first, and are never returned.
func findDependentDamage(r *sectorRow, mem *scratch, among []*corruptSector, columns []int, margin int) *corruptSector {
	wasBlanked := func(d *corruptSector) bool { return d.wrongBytes > chanceBytes && r.overwritesBlank(d) }
	errors := &mem.span
	errors.reset(r.stripe.Field, len(columns))
	for _, d := range among {
		if wasBlanked(d) {
			errors.addSymbols(gatherErrors(r, mem, d, columns))
		}
	}
	for _, d := range among {
		if wasBlanked(d) {
			continue
		}
		symbols := gatherErrors(r, mem, d, columns)
		wasInSpan := errors.addSymbols(symbols)
		if wasInSpan && countNonZero(symbols)-errors.rank() >= margin {
			return d
		}
	}
	return nil
}

// gatherErrors returns a sector's errors in some columns, in the memory of mem.symbols.
func gatherErrors(r *sectorRow, mem *scratch, d *corruptSector, columns []int) []uint16 {
	mem.symbols = mem.symbols[:0]
	for _, column := range columns {
		mem.symbols = append(mem.symbols, r.errorAt(d, column))
	}
	return mem.symbols
}

// syndromesHaveFullRank reports whether those of some columns span as many dimensions as there are checks.
// The syndromes of n wrong shards span at most n, so no fewer shards explain them. It looks only at a row
// that blames more shards than there are checks, and overwrites s.
func syndromesHaveFullRank(r *sectorRow, s *span, columns []int) bool {
	if r.spareChecks() >= 0 || !r.tracksAll() {
		return false
	}
	checks := r.stripe.checks()
	s.reset(r.stripe.Field, checks)
	for _, column := range columns {
		s.addSymbols(r.stripe.syndromes(r.blamed, r.errorColumn(column)))
		if s.rank() == checks {
			return true
		}
	}
	return false
}
