package ambiguity

// A blank sector is all zeros or all ones. Disks return those for what they have lost, and sparse
// data is full of them. So one that agrees with the nearest codeword may be the very damage, and one
// that is blamed may be right.

// trustsOtherBlanks doubts an error that is the same in every column, if blank sectors explain it
// too. Sectors that were filled add a constant, so if one column misleads the decoder, all do.
func (w *Weigher) trustsOtherBlanks() {
	for _, d := range w.blamed {
		if !w.tracksAll() || !w.isConstant(d, d.Start) {
			continue
		}
		if rival := w.blankRival(d); rival != nil {
			w.doubt(doubt{Extent: d.Extent, reason: OtherBlanks, rival: rival, runs: []run{w.runOf(d, d.Extent)}})
		}
	}
}

// isConstant reports whether a damage has the same error in a few symbols from a column on.
func (r *row) isConstant(d *damage, from int) bool {
	end := from + 1
	for end < min(d.End, from+constantColumns) && r.errorAt(d, end) == r.errorAt(d, from) {
		end++
	}
	return end == from+constantColumns
}

// blankRival returns blank shards that explain the first column of a damage in another way, or nil.
// Blank parity may have been anything. Blank data may only have been the other blank: were it
// allowed anything, enough of it would explain every error, by a coincidence in the lost data.
func (w *Weigher) blankRival(d *damage) []int {
	s := &w.search
	*s = search{Stripe: w.Stripe, budget: s.budget}
	s.budget += len(w.Present) * w.Len() / searchBytes / len(w.blamed)
	var free []int
	for _, i := range w.Present {
		other := w.damageOf(i)
		wrong := other != nil && w.errorAt(other, d.Start) != 0
		if wrong {
			s.nearest = append(s.nearest, i)
		}
		switch {
		case wrong && !w.isConstant(other, d.Start):
			free = append(free, i) // it is bad in any explanation
		case w.isGood(i) || !w.mayBeBlanked(i, d.Extent):
		case i < w.Data:
			s.inverted = append(s.inverted, i)
		default:
			free = append(free, i)
		}
	}
	s.run(w.nearest, [][]uint16{w.errorColumn(d.Start)}, append(s.inverted, free...), w.checks())
	if s.found == nil {
		return nil
	}
	return s.found[0]
}

// mayBeBlanked reports whether a fault could have blanked a shard over some damaged columns. Zeros
// are everywhere, so they must fill the sector or end where the damage does.
func (r *row) mayBeBlanked(shard int, e Extent) bool {
	b := r.Shards[shard]
	startsThere := e.Start > 0 && b[e.Start-1] != 0
	endsThere := e.End < len(b) && b[e.End] != 0
	return r.blank(shard, e) && (b[e.Start] != 0 || startsThere || endsThere || has(r.nearest, shard) || r.blank(shard, r.Extent))
}

// trustsBadSector doubts errors that lie amid another shard's run of blanks or garbage, where that
// shard is taken to be right and the decoder needs every check. There it is right only by chance.
func (w *Weigher) trustsBadSector() {
	if 2*len(w.blamed) <= w.checks() {
		return
	}
	for _, bad := range w.blamed {
		dense := 4*bad.bytes >= 3*bad.Len()
		if bad.bytes <= speckBytes || !dense && !w.isBlank(bad) {
			continue
		}
		for _, d := range w.blamed {
			amid := bad.Start < d.End && d.Start < bad.End
			trusted := amid && w.errorAt(bad, d.Start) == 0 && w.errorAt(bad, d.End-1) == 0
			if trusted && 2*countWrong(w.errorColumn(d.Start)) == w.checks() {
				w.doubt(doubt{Extent: d.Extent, reason: AmidDamage})
				return
			}
		}
	}
}
