package ambiguity

// Exchanging shards a and b adds the same error, c_a + c_b, to both. With more than two checks the
// decoder blames those two, or fails. With two it may blame a third shard m, namely when
//
//	v_a·(X_a + X_m) = v_b·(X_b + X_m),  and then  v_m·e_m = (v_a + v_b)·(c_a + c_b).
//
// This finds such a pair among any number of shards, and whether or not m is blank.

import (
	"bytes"
	"cmp"
	"slices"
)

func (w *Weigher) exchanged() bool {
	if w.length() < firmColumns {
		return false
	}
	for _, d := range w.blamed {
		e := w.longestRun(d)
		if w.checks() == 2 {
			if pair := w.exchangedPair(d, e); pair != nil {
				w.doubt(doubt{Extent: e, reason: Exchanged, rival: pair})
				return true
			}
		} else if len(w.nearest) == 2 && w.onlyMoves(w.blamed[0], w.blamed[1], e) {
			w.doubt(doubt{Extent: w.allDamage(), reason: Exchanged})
			return true
		}
	}
	return false
}

// onlyMoves reports whether the repair would exchange some columns of two shards. That is right if the
// sectors were misplaced, and spoils both files if they were only named in the wrong order.
func (r *row) onlyMoves(a, b *damage, e Extent) bool {
	equalErrors := bytes.Equal(r.errorsOf(a, e), r.errorsOf(b, e))
	return a.bytes > chanceBytes && equalErrors && bytes.Equal(r.found(a.shard, e), r.repaired(b.shard, e))
}

// exchangedPair returns two shards whose exchange would leave just the errors of a run, or nil.
func (w *Weigher) exchangedPair(d *damage, e Extent) []int {
	f, eq := w.Field, w.Equations()
	key := func(i int) uint16 { return f.mul(eq.Multipliers[i], eq.Locators[i]^eq.Locators[d.shard]) }
	w.numbers = append(w.numbers[:0], w.Present...)
	order := w.numbers
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(key(a), key(b)) })

	// A few errors could fit by chance, unless the two shards are also equal in the rest of the row.
	columns := e
	if e.length() < spareColumns*f.bytes || d.bytes < spareColumns*f.bytes {
		columns = w.Extent
	}
	fits := func(a, b int) bool {
		ratio := f.div(eq.Multipliers[a]^eq.Multipliers[b], eq.Multipliers[d.shard])
		fitsAt := func(at int) bool {
			return w.errorAt(d, at) == f.mul(ratio, f.symbol(w.Shards[a], at)^f.symbol(w.Shards[b], at))
		}
		at := columns.Start
		for at < columns.End && fitsAt(e.Start) && fitsAt(at) {
			at++
		}
		return at == columns.End
	}
	for k, a := range order {
		for j := k + 1; j < len(order) && key(order[j]) == key(a); j++ {
			if b := order[j]; fits(a, b) {
				return []int{min(a, b), max(a, b)}
			}
		}
	}
	return nil
}
