package ambiguity

// rotEvidence remembers that scattered errors in this [Stretch] were tested against the data, and were no
// combination of it. They are rot, then, and the other scattered errors of the stretch are spared that test,
// which is the costliest. Both isNoise and doubtCombination read it and set it.
type rotEvidence struct{ found bool }

// isNoise reports whether more shards of a row have failed separately than any alternative could
// blame. No rule is applied to such a row, so this test takes refusals away.
//
// For example, one column in 50 of 10+4 has a wrong byte in a random shard. After a few tiles six shards are
// blamed, each for a little, and the rest of the row need not be looked at.
func (rot *rotEvidence) isNoise(r *sectorRow, mem *scratch) bool {
	enough := min(r.stripe.checks()+noiseExcess, maxTracked)
	if len(r.sectors) < enough || len(r.stripe.Good) > 0 {
		return false
	}
	dirtyBytes := r.dirtyColumns * r.stripe.Field.bytes
	for _, d := range r.sectors {
		// A half-written update blames the same parity in every column, whatever data it changed.
		everywhere := 100*d.wrongBytes > mostlyPercent*dirtyBytes
		if everywhere || !r.isConfirmed(d, d.columns) {
			return false
		}
	}
	// The wrong matrix scatters its errors too, where the data is sparse.
	if !rot.found {
		rot.found = isIndependentOfData(r, &mem.span, r.sectors[0])
	}
	return rot.found
}

// isIndependentOfData tests a corrupt sector in one window. The row may be incomplete, so the window ends
// with the last tile that has been added.
func isIndependentOfData(r *sectorRow, s *span, d *corruptSector) bool {
	window := r.window(d.columns, maxSpanned+windowMargin)
	window.End = min(window.End, r.wholeTiles(r.damagedColumns()).End)
	data := spanData(r, s, window, maxSpanned)
	return !data.containsErrors(r, d)
}
