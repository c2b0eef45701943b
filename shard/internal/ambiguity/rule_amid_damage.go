package ambiguity

// AmidDamage is the reason of doubtErrorsAmidDamage.
var AmidDamage = &Reason{text: "the errors are found on the word of a shard that is damaged all around them"}

// doubtErrorsAmidDamage guards against a column that has one error too many, amid a run that has ruined a shard.
//
// Example: shard 0 of 4+2 is garbage, and shard 1 has one wrong byte. In that column the two errors happen to
// imitate one in shard 2. The nearest codeword would spoil that byte of shard 2, and keep both errors.
//
// Test: a sector's errors overlap a ruined sector, which is taken to be right at both ends of them, and the
// decoder needed every check in its first column. A ruined sector is right only by chance.
//
// Exempt: a row that blames at most half as many shards as there are checks.
func doubtErrorsAmidDamage(r *sectorRow, _ *scratch, doubts doubtSink) {
	if 2*len(r.sectors) <= r.stripe.checks() {
		return
	}
	for _, ruined := range r.sectors {
		if !isRuined(r, ruined) {
			continue
		}
		for _, d := range r.sectors {
			if reliesOn(r, d, ruined) {
				doubts.raise(rowDoubt{columns: d.columns, reason: AmidDamage})
				return
			}
		}
	}
}

// isRuined reports whether the errors of a sector are garbage or blanks, rather than scattered errors.
func isRuined(r *sectorRow, d *corruptSector) bool {
	dense := 100*d.wrongBytes >= mostlyPercent*d.columns.Len()
	return !d.isSlight() && (dense || r.overwritesBlank(d))
}

// reliesOn reports whether the decoder could find a sector's errors only by trusting a sector where that is ruined.
func reliesOn(r *sectorRow, d, ruined *corruptSector) bool {
	if !d.columns.Overlaps(ruined.columns) {
		return false
	}
	first, last := d.columns.Start, d.columns.End-1
	trusted := r.errorAt(ruined, first) == 0 && r.errorAt(ruined, last) == 0
	return trusted && 2*countNonZero(r.errorColumn(first)) == r.stripe.checks()
}
