package ambiguity

// A shard as found is the shard as repaired plus its errors, and the repaired shards are all
// combinations of the data. So a sector is a combination of the others when its errors are one of
// the other errors, or of the data. The first is the mark of a write that reached only some shards.
// The second is that of healthy bytes in the wrong place, or read with the wrong matrix.
//
// Garbage shows its independence in a few more columns than there are shards. So each test looks at
// a few columns first, and at the whole row only if those leave the answer open.

import (
	"bytes"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// errorsDepend doubts errors that are combinations of each other. It looks only where several shards
// are blamed, so that a torn write or a speck does not hide the mark.
func (w *Weigher) errorsDepend() bool {
	if w.onlyDataIsBlamed() {
		return false
	}
	columns := w.sharedColumns()
	if len(columns) == 0 || w.dependentErrors(w.blamed, columns, 2) == nil || w.spanAllSyndromes(columns) {
		return false
	}
	w.doubt(doubt{Extent: w.allDamage(), reason: Proportional})
	return true
}

// specksCoincide doubts shards that are wrong only in the same few columns. Those are too few to
// show a dependence, but rot seldom strikes twice in one place.
func (w *Weigher) specksCoincide() {
	columns := w.sharedColumns()
	if len(columns) == 0 || w.Len() < firmColumns {
		return
	}
	if w.onlyDataIsBlamed() && w.witnessed(w.blamed[0], w.blamed[0].Extent) {
		return
	}
	w.damages = w.damages[:0]
	for _, d := range w.blamed {
		shared := 0
		for _, at := range columns {
			x := w.errorAt(d, at)
			shared += int(min(1, x&0xff) + min(1, x>>8))
		}
		if d.bytes == shared && shared <= speckBytes {
			w.damages = append(w.damages, d)
		}
	}
	if d := w.dependentErrors(w.damages, columns, -len(columns)); d != nil {
		w.doubt(doubt{Extent: w.allDamage(), reason: Proportional, runs: []run{w.runOf(d, d.Extent)}, chance: true})
	}
}

// onlyDataIsBlamed reports whether that is so within half the distance, with no shard lost. The one rival
// is then parity that was never written, which no decoder can tell.
func (r *row) onlyDataIsBlamed() bool {
	_, parity := r.split(r.nearest)
	return len(parity) == 0 && 2*len(r.nearest) <= r.checks() && len(r.Present) == len(r.Shards)
}

// sharedColumns returns enough of the columns in which several shards are blamed.
func (w *Weigher) sharedColumns() []int {
	columns, enough := w.numbers[:0], 2*len(w.blamed)+firmColumns
	for tile := 0; tile < len(w.shared) && len(columns) < enough; tile++ {
		for lanes := w.shared[tile]; lanes != 0 && len(columns) < enough; lanes &= lanes - 1 {
			columns = append(columns, w.Start+tile*vec.Lanes+vec.Lowest(lanes))
		}
	}
	w.numbers = columns
	return columns
}

// dependentErrors returns a damage whose errors in some columns are a combination of the others', and
// outnumber the rank by a margin; or nil. The errors of a blanked sector are the lost data, which may
// well depend on other lost data. So those go into the span first, and are not returned.
func (w *Weigher) dependentErrors(among []*damage, columns []int, margin int) *damage {
	w.span.reset(w.Field, len(columns))
	for _, blanked := range [...]bool{true, false} {
		for _, d := range among {
			if blanked != (d.bytes > chanceBytes && w.isBlank(d)) {
				continue
			}
			w.symbols = w.symbols[:0]
			for _, at := range columns {
				w.symbols = append(w.symbols, w.errorAt(d, at))
			}
			dependent := w.span.addSymbols(w.symbols)
			if dependent && !blanked && countWrong(w.symbols) >= w.span.rank()+margin {
				return d
			}
		}
	}
	return nil
}

// spanAllSyndromes reports whether those of some columns leave no rival with a check to spare.
func (w *Weigher) spanAllSyndromes(columns []int) bool {
	if w.spareChecks() >= 0 || !w.tracksAll() {
		return false
	}
	w.span.reset(w.Field, w.checks())
	for k := 0; k < len(columns) && w.span.rank() < w.checks(); k++ {
		w.span.addSymbols(w.syndromes(w.nearest, w.errorColumn(columns[k])))
	}
	return w.span.rank() == w.checks()
}

// overwritesCombination doubts a sector that is not blank, and is a combination of the data. It tries a
// window in the longest run of each damage, so that other faults in the row do not hide the mark.
// Specks make do with any window.
func (w *Weigher) overwritesCombination() bool {
	var window Extent // that the span is of
	windows, tried := 0, 0
	open, found := w.damages[:0], false
	for _, d := range w.blamed {
		if found {
			break
		}
		specks := d.bytes <= speckBytes
		if specks && w.rotten || w.isBlank(d) {
			continue
		}
		sectors := w.sectorsToSpan(d)
		own := w.window(w.longestRun(d), sectors+firmColumns)
		needsOwn := !specks && own != window
		if windows == 0 || needsOwn && windows < mostWindows {
			window, windows = own, windows+1
			tried = w.spanData(window, sectors)
		}
		v := w.testWindow(d, window, sectors)
		if v != independent && !w.isSpareCopy(d, tried) {
			open, found = append(open, d), v == dependent
		}
	}
	w.damages = open
	if found || len(open) > 0 && w.rowHasCombination(open) {
		w.doubt(doubt{Extent: w.allDamage(), reason: Combination})
		return true
	}
	w.rotten = w.rotten || windows > 0 && w.columns <= speckBytes*len(w.blamed)
	return false
}

// A verdict says whether a sector is a combination of others.
type verdict int

const (
	untested verdict = iota
	independent
	dependent
	undecided // there are too few columns
)

// testWindow sets a damage against the span of so many sectors in a window.
func (w *Weigher) testWindow(d *damage, window Extent, sectors int) verdict {
	errors := w.errorsOf(d, window)
	if isZero(errors) && w.span.rank() >= sectors {
		return independent // only the zero combination is zero there
	}
	contained := w.span.contains(errors)
	// A speck does not make a healthy sector rot.
	if w.span.weight() <= chanceBytes && w.isFirm(d, window) {
		return dependent
	}
	if contained {
		return undecided
	}
	return independent
}

// sectorsToSpan returns how much of the data to test a damage against. A combination of many sectors is
// wrong in as many columns, and from the start of its run.
func (w *Weigher) sectorsToSpan(d *damage) int {
	if w.Field.bytes > 1 || w.runBefore(w.proved, w.runOf(d, d.Extent)) >= 0 {
		return min(w.Data, mostSpanned)
	}
	return min(w.Data, max(mostSpanned, d.bytes))
}

// isFirm reports whether a window has too much of a damage for its dependence to be chance.
func (w *Weigher) isFirm(d *damage, window Extent) bool {
	errors, informative := w.errorsOf(d, window), 0
	for x, b := range w.found(d.shard, window) {
		if errors[x] != 0 && !w.Field.blank(b) {
			informative++
		}
	}
	return informative/w.Field.bytes >= w.span.rank()+firmValues && hasValues(errors, firmValues)
}

func (w *Weigher) rowHasCombination(among []*damage) bool {
	tried := w.spanData(w.Extent, min(w.Data, mostSpanned))
	// In a few columns, any errors are a combination. But if a whole sector has so few in use, rot
	// would hardly hit just those.
	if w.span.spare() < spareColumns && w.Len() < Sector {
		return false
	}
	return slices.ContainsFunc(among, func(d *damage) bool {
		return w.span.contains(w.errorsOf(d, w.Extent)) && !w.isSpareCopy(d, tried)
	})
}

// isSpareCopy reports whether a damage is a copy of a shard that stays, as after a misdirected write, so
// that nothing would be lost. But parity is a copy too, where there is little data. And where the data
// repeats, one spare check is not enough.
func (w *Weigher) isSpareCopy(d *damage, tried int) bool {
	repeats := w.span.rank() < tried
	if w.span.rank() <= 2 || repeats && w.spareChecks() < 2 {
		return false
	}
	return slices.ContainsFunc(w.Present, func(i int) bool {
		return bytes.Equal(w.found(i, d.Extent), w.found(d.shard, d.Extent)) && !has(w.nearest, i)
	})
}

// spanData sets the span to that of the repaired data in some columns, or of at most so many of
// its sectors, and returns how many were not zero. Any shards, as many as the data, span the same.
// The blamed ones come first, since they are where misplaced sectors belong.
func (w *Weigher) spanData(e Extent, most int) (tried int) {
	symbols := e.Len() / w.Field.bytes
	w.span.reset(w.Field, symbols)
	most = min(most, symbols-spareColumns)
	add := func(shard int) {
		if b := w.repaired(shard, e); !isZero(b) {
			w.span.add(b)
			tried++
		}
	}
	basis := w.Present[:w.Data]
	for k := 0; k < len(w.blamed) && tried < most && has(basis, w.blamed[k].shard); k++ {
		add(w.blamed[k].shard)
	}
	for k := 0; k < len(basis) && tried < most; k++ {
		if !has(w.nearest, basis[k]) {
			add(basis[k])
		}
	}
	return tried
}
