package ambiguity

// Exchanging shards a and b adds the same error, c_a + c_b, to both. With more than two checks the
// decoder blames those two, or fails. With two it may blame a third shard m, namely when
//
//	v_a·(X_a + X_m) = v_b·(X_b + X_m),  and then  v_m·e_m = (v_a + v_b)·(c_a + c_b).
//
// This finds such a pair among any number of shards, and whether or not m is blank.

import (
	"bytes"
	"slices"
)

func (w *Weigher) exchanged() bool {
	if w.Len() < firmColumns {
		return false
	}
	if w.checks() > 2 {
		moves := len(w.nearest) == 2 && w.onlyMoves(w.blamed[0], w.blamed[1], w.longestRun(w.blamed[0]))
		if moves {
			w.doubt(doubt{Extent: w.allDamage(), reason: Exchanged})
		}
		return moves
	}
	tried := 0
	for _, d := range w.blamed {
		if tried == mostWindows || d.bytes <= speckBytes && len(w.blamed) > mostWindows {
			continue
		}
		tried++
		e := w.longestRun(d)
		if pair := w.exchangedPair(d, e); pair != nil {
			w.doubt(doubt{Extent: e, reason: Exchanged, rival: pair})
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
	// Each key is v·(X + X_m) in its high half, and the shard in its low.
	keys := w.keys[:0]
	for _, i := range w.Present {
		keys = append(keys, uint32(f.mul(eq.Multipliers[i], eq.Locators[i]^eq.Locators[d.shard]))<<16|uint32(i))
	}
	slices.Sort(keys)
	w.keys = keys

	// A few errors could fit by chance, unless the two shards are also equal in the rest of the row.
	columns := e
	if e.Len() < spareColumns*f.bytes || d.bytes < spareColumns*f.bytes {
		columns = w.Extent
	}
	fitsAt := func(a, b, at int) bool {
		difference := f.symbol(w.Shards[a], at) ^ f.symbol(w.Shards[b], at)
		return f.mul(eq.Multipliers[d.shard], w.errorAt(d, at)) == f.mul(eq.Multipliers[a]^eq.Multipliers[b], difference)
	}
	for k, key := range keys {
		for j := k + 1; j < len(keys) && keys[j]>>16 == key>>16; j++ {
			a, b := int(key&0xffff), int(keys[j]&0xffff)
			fits := fitsAt(a, b, e.Start)
			for at := columns.Start; fits && at < columns.End; at++ {
				fits = fitsAt(a, b, at)
			}
			if fits {
				return []int{a, b}
			}
		}
	}
	return nil
}
