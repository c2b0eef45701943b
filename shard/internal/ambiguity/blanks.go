package ambiguity

// A blank sector is all zeros or all ones. Disks return those for what they have lost, and sparse
// data is full of them. So one that agrees with the nearest codeword may be the very damage, and one
// that is blamed may be right.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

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
	s.budget += len(w.Present) * w.length() / searchBytes / len(w.blamed)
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
		dense := 4*bad.bytes >= 3*bad.length()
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

// restoresCombination is the test of dependence.go for a blank sector: what was lost was new
// information too. If the repaired data would be a combination of itself, parity may have been taken
// for data.
//
// But real data repeats, or differs only by a counter. The coefficients of such a relation sum to zero.
// So it counts only in a sparse row that several blanks or a single check vouch for, and only if no other
// row shows that those shards were blanked.
func (w *Weigher) restoresCombination() {
	var blanked []int
	var e Extent
	for _, d := range w.blamed {
		if d.bytes > spareColumns && w.isBlank(d) {
			blanked, e = append(blanked, d.shard), d.Extent
		}
	}
	if blanked == nil {
		return
	}
	r := w.dataRelations(w.window(e, mostSpanned+firmColumns))
	if r.sectors < min(w.Data, mostSpanned) || r.scaled || r.repeated {
		r = w.dataRelations(w.Extent)
	}
	onePair := r.sectors == 2 && w.spareChecks() == 1
	switch {
	case r.scaled, r.constant && w.spareChecks() == 1 && w.trustsErasedPage():
		w.doubt(doubt{Extent: w.allDamage(), reason: DependentData})
	case !r.repeated:
		w.findings.noteBlanked(blanked)
	case r.sectors < min(w.Data, mostSpanned) && (onePair || len(blanked) > 1):
		w.doubt(doubt{Extent: w.allDamage(), reason: DependentData, blanked: blanked})
	}
}

// trustsErasedPage reports whether a sector that is not blamed is all ones. Any constant is a multiple of that.
func (r *row) trustsErasedPage() bool {
	return slices.ContainsFunc(r.Present, func(i int) bool {
		return r.Shards[i][r.Start] != 0 && r.blank(i, r.Extent) && !has(r.nearest, i)
	})
}

// relations say how the data sectors of a row depend on each other, constants aside.
type relations struct {
	sectors  int  // how many have enough values to tell
	constant bool // one of the others is a constant, and not a blank
	repeated bool // with coefficients that sum to zero, as in a copy
	scaled   bool // with others
}

// dataRelations spans the differences from the first sector. That is in the span only by a scaled relation.
func (w *Weigher) dataRelations(e Extent) (r relations) {
	f, s := w.Field, &w.span
	s.reset(f, e.length()/f.bytes)
	s.add(f.onesSector[:e.length()])

	vectors := vec.Resize(&w.vectors, 2*s.length)
	first, spare := vectors[:s.length], vectors[s.length:]
	for i := 0; i < w.Data && r.sectors < mostSpanned; i++ {
		v := s.candidate()
		w.loadData(v, spare, i, e)
		switch {
		case s.weight() < min(w.Data, mostSpanned)+spareColumns:
			continue // in so few columns, sectors depend on each other by chance
		case !hasValues(vec.Bytes(v), spareColumns):
			r.constant = r.constant || uniform(v[0][:]) && f.element(v, 0) != f.symbol(f.onesSector, 0) && v[0][0] != 0
			continue
		case r.sectors == 0:
			copy(first, v)
		default:
			f.addMultiple(v, first, 1, &s.constant)
			r.repeated = s.extend() || r.repeated
		}
		r.sectors++
	}
	copy(s.candidate(), first)
	r.scaled = r.sectors > 1 && s.reduce()
	return r
}

// loadData sets a vector to some columns of a data shard, as the repair would leave them. A lost one is
//
//	c_l = Σ v_i·c_i / (v_l·(X_i + X_l)).
func (w *Weigher) loadData(v, spare []vec.Row, shard int, e Extent) {
	f := w.Field
	if has(w.Present, shard) {
		f.load(v, w.repaired(shard, e))
		return
	}
	clear(v)
	eq := w.Equations()
	for _, i := range w.Present {
		f.load(spare, w.repaired(i, e))
		divisor := f.mul(eq.Multipliers[shard], eq.Locators[i]^eq.Locators[shard])
		f.addMultiple(v, spare, f.div(eq.Multipliers[i], divisor), &w.span.constant)
	}
}
