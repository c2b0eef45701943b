package ambiguity

// Take a row with data in one sector and blanks in all the others. Either that sector has rotted in
// an empty row, or the parity was blanked and the sector is the only copy. So information is
// overwritten only if its run has a witness: a column in which the parity is in use.

import (
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// trustsBlankParity doubts the runs that have no witness. Rot elsewhere in a sector is none. With
// prove, it records the others, if they reach a neighbouring row.
func (w *Weigher) trustsBlankParity(prove bool) {
	w.previous, w.proved = w.proved, w.previous[:0]
	doubted := doubt{reason: BlankParity}
	for _, d := range w.blamed {
		var bare Extent // covers the runs without a witness
		var bareRuns []run
		for e := w.nextRun(d, w.Start); e.End > 0; e = w.nextRun(d, e.End) {
			r := w.runOf(d, e)
			k := w.runBefore(w.previous, r)
			switch {
			case k >= 0:
				w.extendRun(k, e)
			case !w.witnessed(d, e):
				if !r.blank {
					bare, bareRuns = bare.Hull(e), append(bareRuns, r)
				}
			case prove && (e.Start-w.Start <= runGap || w.End-e.End <= runGap):
				r.proved = true
				w.findings.runs = append(w.findings.runs, r)
				w.extendRun(len(w.findings.runs)-1, e)
			}
		}
		if bare.End > 0 && !w.areSpecks(d, bare) {
			doubted.Extent, doubted.runs = doubted.Hull(bare), append(doubted.runs, bareRuns...)
		}
	}
	if doubted.runs != nil {
		w.doubt(doubted)
	}
}

// nextRun returns a damage's errors from a column up to the next tile without any. It is empty if there are none.
func (r *row) nextRun(d *damage, from int) Extent {
	if from >= d.End {
		return Extent{}
	}
	_, first := r.tiles(Extent{End: from})
	for d.wrong[first] == 0 {
		first++
	}
	last := first
	for last+1 < len(d.wrong) && d.wrong[last+1] != 0 {
		last++
	}
	return interval.Of(r.Start+first*vec.Lanes+vec.Lowest(d.wrong[first]), r.Start+last*vec.Lanes+bits.Len64(d.wrong[last]))
}

func (r *row) longestRun(d *damage) (longest Extent) {
	for e := r.nextRun(d, r.Start); e.End > 0; e = r.nextRun(d, e.End) {
		if e.Len() > longest.Len() {
			longest = e
		}
	}
	return longest
}

func (r *row) runOf(d *damage, e Extent) run {
	return run{Extent: e, shard: d.shard, blank: r.blank(d.shard, e)}
}

// runBefore returns the one among some runs of the findings that a run continues, or −1.
func (w *Weigher) runBefore(among []int, r run) int {
	for _, k := range among {
		if w.findings.runs[k].adjoins(r) {
			return k
		}
	}
	return -1
}

// extendRun takes one of the findings' runs to the end of some columns.
func (w *Weigher) extendRun(k int, e Extent) {
	w.findings.runs[k].End = e.End
	if w.End-e.End <= runGap {
		w.proved = append(w.proved, k)
	}
}

// witnessed reports whether some of a damage is in a column where the repaired parity is in use, and
// a shard that is right is not blank. Parity that is known to be good is a witness everywhere.
func (w *Weigher) witnessed(d *damage, e Extent) bool {
	if _, goodParity := w.split(w.Good); len(goodParity) > 0 {
		return true
	}
	for tile, end := w.tiles(e); tile < end; tile++ {
		if d.wrong[tile] == 0 {
			continue
		}
		lanes := d.wrong[tile] & w.parityInUse(tile)
		for k := len(w.Present) - 1; k >= 0 && lanes != 0; k-- {
			right := w.nonBlank(w.found(w.Present[k], w.tile(tile)))
			if other := w.damageOf(w.Present[k]); other != nil {
				right &^= other.wrong[tile]
				if 2*vec.Count(other.wrong[tile]&lanes) > vec.Count(lanes) {
					continue // garbage is right by chance in one column of 256
				}
			}
			if right&lanes != 0 {
				return true
			}
		}
	}
	return false
}

// parityInUse returns the columns of a tile in which some repaired parity is not blank.
func (w *Weigher) parityInUse(tile int) uint64 {
	_, parity := w.split(w.Present)
	if w.parityKnown == 0 && !slices.ContainsFunc(parity, func(i int) bool { return !w.blank(i, w.Extent) || has(w.nearest, i) }) {
		w.parityMask, w.parityKnown = mask{}, ^uint64(0)
	}
	if w.parityKnown>>tile&1 == 0 {
		var lanes uint64
		for k := 0; k < len(parity) && ^lanes != 0; k++ {
			lanes |= w.nonBlank(w.repaired(parity[k], w.tile(tile)))
		}
		w.parityMask[tile], w.parityKnown = lanes, w.parityKnown|1<<tile
	}
	return w.parityMask[tile]
}

// nonBlank returns which of at most 64 bytes are neither blank.
func (w *Weigher) nonBlank(b []byte) uint64 {
	both := vec.Resize(&w.vectors, 2)
	clear(both[0][copy(both[0][:], b):])
	both[1] = vec.Row(w.Field.onesSector)
	vec.AddRow(&both[1], &both[0])
	w.Field.unit.NonZero(w.lanes[:2], both)
	return w.lanes[0] & w.lanes[1]
}

// areSpecks reports whether the errors in some columns are rot, even without a witness. A few bytes
// could be a whole record, such as a boot sector's signature, unless each is one flipped bit or the
// parity is in use elsewhere in the row.
func (w *Weigher) areSpecks(d *damage, e Extent) bool {
	wrong := 0
	for tile, end := w.tiles(e); tile < end; tile++ {
		wrong += vec.Count(d.wrong[tile])
	}
	if wrong == 1 || wrong > speckBytes {
		return wrong == 1
	}
	for tile, end := w.tiles(w.Extent); tile < end; tile++ {
		if w.parityInUse(tile) != 0 {
			return true
		}
	}
	return !slices.ContainsFunc(w.errorsOf(d, e), func(x byte) bool { return bits.OnesCount8(x) > 1 })
}
