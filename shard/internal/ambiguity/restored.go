package ambiguity

// The test of dependence.go, for a blank sector: what was lost was new information too. If the repaired
// data would be a combination of itself, parity may have been taken for data.
//
// But real data has relations of its own. It repeats, or differs only by a counter, and then the
// coefficients sum to zero. It has constants, and sectors of a byte or two. Those count only in a sparse
// row, and only if no other row shows that the same shards were blanked.

import (
	"hash/crc32"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// relations say how the data sectors of a row depend on each other.
type relations struct {
	constants, specks, varied int // how many sectors are of each kind, and not blank

	// Among the varied:
	copies  bool
	counted bool // a relation whose coefficients sum to zero
	scaled  bool // any other
}

func (w *Weigher) restoresCombination() {
	var blanked []int
	var e Extent
	for _, d := range w.blamed {
		if d.bytes > spareColumns && w.isBlank(d) || w.blank(d.shard, w.Extent) {
			blanked, e = append(blanked, d.shard), d.Extent
		}
	}
	if blanked == nil {
		return
	}
	r := w.dataRelations(w.window(e, mostSpanned+firmColumns))
	if r != (relations{varied: min(w.Data, mostSpanned)}) {
		r = w.dataRelations(w.Extent)
	}
	switch {
	case r.scaled:
		w.doubt(doubt{Extent: w.allDamage(), reason: DependentData})
	case w.isUnusual(r, len(blanked)):
		w.doubt(doubt{Extent: w.allDamage(), reason: DependentData, blanked: blanked})
	case !r.copies && !r.counted && 2*len(w.nearest) <= w.checks():
		w.findings.noteBlanked(blanked)
	}
}

// isUnusual reports whether relations that real data can have are likelier made by the repair.
func (r *row) isUnusual(found relations, blanked int) bool {
	_, parity := r.split(r.Present)
	parityInUse := slices.ContainsFunc(parity, func(i int) bool { return !r.blank(i, r.Extent) })
	harmless := r.nearest[0] >= r.Data && r.spareChecks() > 1
	if found.copies && !parityInUse && !harmless {
		return true // nothing but blank parity vouches for the copies
	}
	if found.constants+found.specks+found.varied >= min(r.Data, mostSpanned) {
		return false
	}
	onePair := found.varied == 2 && r.spareChecks() == 1
	isErased := func(i int) bool { return r.Shards[i][r.Start] != 0 && r.blank(i, r.Extent) }
	switch {
	case found.counted && found.varied == 3, found.copies && (onePair || blanked > 1):
		return true
	case found.constants > 0:
		// Every constant is a multiple of an erased page.
		return 2*found.constants <= r.Data && slices.ContainsFunc(r.Present, isErased)
	}
	return found.specks > 1 && found.varied == 0
}

// dataRelations spans a constant, and the differences from the first varied sector. That sector is then
// in the span only by a scaled relation.
func (w *Weigher) dataRelations(e Extent) (r relations) {
	f, s := w.Field, &w.span
	s.reset(f, e.Len()/f.bytes)
	s.add(f.onesSector[:e.Len()])

	vectors := vec.Resize(&w.vectors, 2*s.length)
	first, spare := vectors[:s.length], vectors[s.length:]
	var hashes [mostSpanned]uint32
	for i := 0; i < w.Data && r.varied < mostSpanned; i++ {
		v := s.candidate()
		w.loadData(v, spare, i, e)
		weight := s.weight()
		if weight > 0 && weight <= chanceBytes {
			r.specks++
		}
		if weight < min(w.Data, mostSpanned)+spareColumns {
			continue // in so few columns, sectors depend on each other by chance
		}
		if !hasValues(vec.Bytes(v), spareColumns) {
			if uniform(v[0][:]) && weight == e.Len()/f.bytes && f.element(v, 0) != f.symbol(f.onesSector, 0) {
				r.constants++
			}
			continue
		}
		hashes[r.varied] = crc32.ChecksumIEEE(vec.Bytes(v))
		switch {
		case r.varied == 0:
			copy(first, v)
		case slices.Contains(hashes[:r.varied], hashes[r.varied]):
			r.copies = true
		default:
			f.addMultiple(v, first, 1, &s.constant)
			r.counted = s.extend() || r.counted
		}
		r.varied++
	}
	copy(s.candidate(), first)
	r.scaled = r.varied > 1 && s.reduce()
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
