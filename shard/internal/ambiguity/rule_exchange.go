package ambiguity

import (
	"bytes"
	"slices"
)

// Exchanged is the reason of doubtExchange. With two checks, the doubt's alternative is the pair.
var Exchanged = &Reason{
	text:          "two shards fit in each other's places",
	mayBeSettings: true,
	skipsSearch:   true,
}

// doubtExchange guards against two shards, or sectors, in each other's places.
//
// Example: one sector of RAID-6 4+2 is exchanged between shards 1 and 2. Their exclusive or is the same,
// so shard 4 still fits. The nearest codeword would rewrite shard 5, and keep the exchange.
//
// Test: exchanging shards a and b adds the same error, c_a + c_b, to both. With more than two checks the
// decoder blames those two, or fails, and the test is whether the repair only moves bytes between them.
// With two it may blame a third shard m, blank or not, namely when
//
//	v_a·(X_a + X_m) = v_b·(X_b + X_m),  and then  v_m·e_m = (v_a + v_b)·(c_a + c_b).
//
// The first equation gives the pairs that could mislead so, and the second is tested along m's longest run.
//
// Exempt: a row of fewer than minRowColumns. With more than two checks, a row that blames any other shard
// as well, or has too few wrong bytes to rule out chance. With two, all but the first maxTriedDamages
// sectors; and if there are more than that, the slight ones.
func doubtExchange(r *sectorRow, mem *scratch, doubts doubtSink) {
	if r.columns.Len() < minRowColumns {
		return
	}
	if r.stripe.checks() > 2 {
		if repairOnlyMoves(r) {
			doubts.raise(rowDoubt{columns: r.damagedColumns(), reason: Exchanged})
		}
		return
	}
	tried := 0
	for _, d := range r.sectors {
		if d.isSlight() && len(r.sectors) > maxTriedDamages {
			continue
		}
		columns := r.longestRun(d)
		pair := findExchangedPair(r, mem, d, columns)
		if pair != nil {
			doubts.raise(rowDoubt{columns: columns, reason: Exchanged, alternative: pair})
			return
		}
		tried++
		if tried == maxTriedDamages {
			return
		}
	}
}

// repairOnlyMoves reports whether the repair would exchange a run of two shards. That is right if the
// sectors were misplaced, and spoils both files if they were only named in the wrong order.
func repairOnlyMoves(r *sectorRow) bool {
	if len(r.blamed) != 2 {
		return false
	}
	a, b := r.sectors[0], r.sectors[1]
	if a.wrongBytes <= chanceBytes {
		return false
	}
	columns := r.longestRun(a)
	sameErrors := bytes.Equal(r.errorsOf(a, columns), r.errorsOf(b, columns))
	return sameErrors && bytes.Equal(r.stripe.found(a.shard, columns), r.repaired(b.shard, columns))
}

// findExchangedPair returns two shards whose exchange would leave just the errors of a run, or nil.
func findExchangedPair(r *sectorRow, mem *scratch, d *corruptSector, runColumns columnRange) []int {
	// A few errors could fit by chance, unless the two shards are also equal in the rest of the row.
	columns := runColumns
	if min(runColumns.Len(), d.wrongBytes) < spareColumns*r.stripe.Field.bytes {
		columns = r.columns
	}
	keys := sortedExchangeKeys(r.stripe, mem, d.shard)
	for k, key := range keys {
		for j := k + 1; j < len(keys) && keys[j].product() == key.product(); j++ {
			a, b := key.shard(), keys[j].shard()
			// The run's first column has an error, and so rules out most pairs at once.
			firstColumn := columnRange{Start: runColumns.Start, End: runColumns.Start + 1}
			if exchangeFits(r, d, a, b, firstColumn) && exchangeFits(r, d, a, b, columns) {
				return []int{a, b}
			}
		}
	}
	return nil
}

// exchangeFits tests v_m·e_m = (v_a + v_b)·(c_a + c_b) in some columns, where m is the damaged shard.
func exchangeFits(r *sectorRow, d *corruptSector, a, b int, columns columnRange) bool {
	field, shards := r.stripe.Field, r.stripe.Shards
	v := r.stripe.Equations().Multipliers
	for at := columns.Start; at < columns.End; at++ {
		difference := field.symbol(shards[a], at) ^ field.symbol(shards[b], at)
		if field.mul(v[d.shard], r.errorAt(d, at)) != field.mul(v[a]^v[b], difference) {
			return false
		}
	}
	return true
}

// An exchangeKey has v_i·(X_i + X_m) in its high half, and the shard i in its low. Sorting the keys
// brings together the shards whose exchange would be blamed on m, without trying every pair.
type exchangeKey uint32

func (k exchangeKey) product() uint16 { return uint16(k >> 16) }
func (k exchangeKey) shard() int      { return int(uint16(k)) }

// sortedExchangeKeys returns those of the present shards, in the memory of mem.keys.
func sortedExchangeKeys(s *Stripe, mem *scratch, m int) []exchangeKey {
	eq := s.Equations()
	keys := mem.keys[:0]
	for _, i := range s.Present {
		product := s.Field.mul(eq.Multipliers[i], eq.Locators[i]^eq.Locators[m])
		keys = append(keys, exchangeKey(product)<<16|exchangeKey(i))
	}
	slices.Sort(keys)
	mem.keys = keys
	return keys
}
