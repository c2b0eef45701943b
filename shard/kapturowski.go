package shard

// Naming the shards of a burst (Metzner and Kapturowski).
//
// A column's syndromes are Σ e_i·h_i, where h_i is shard i's column of the check
// matrix. If d shards are bad and their errors are independent, the syndromes of
// a few columns span exactly the space of those d vectors h_i. While d is less
// than the number of checks, no other h_i lies in that space.

import (
	"math"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

const (
	// horizon is how far to look for more columns of a burst.
	horizon = 1 << 20
	// evidenceBits: shards are named only when random syndromes would fit some
	// such set of shards with a chance below 2^−evidenceBits.
	evidenceBits = 12
)

// name returns the shards that are bad in the burst that starts with a failed
// column, and the last column that was needed to tell.
//
// The failed columns alone may be too few, as when a few bytes of one shard are
// wrong amid a long stretch of others. Then the columns on either side lend their span.
func (b *burstFinder) name(column int) (bad set, last int, ok bool) {
	for _, lent := range [...]Extent{{}, {max(0, column-vec.Lanes), column}, {column + 1, min(column+1+vec.Lanes, b.size)}} {
		known := span{field: b.worker.codec.spec.Field}
		for x := lent.Start; x < lent.End; x++ {
			if b.look(x).dirty {
				known.add(b.syndromes(x))
			}
		}
		if bad, last, ok = b.nameBeyond(known, column); ok {
			break
		}
	}
	return bad, last, ok
}

// nameBeyond adds failed columns to what is known until it is the span of some
// shards, beyond reasonable doubt.
func (b *burstFinder) nameBeyond(known span, first int) (bad set, last int, ok bool) {
	// rests holds each h_i, less its share of the first few vectors of the span.
	all, rests, reduced := known.clone(), make([][]byte, len(b.worker.present)), 0
	for position := range rests {
		rests[position] = slices.Clone(b.worker.view.code().CheckColumn(position))
	}
	end := first + min(horizon, b.size-first)
	for x, witnesses := first, 0; x < end; x = b.nextFailure(x+1, end) {
		syndromes := b.syndromes(x)
		if known.contains(syndromes) {
			continue
		}
		if witnesses++; all.add(syndromes) {
			if all.rank() > b.mostBad {
				break
			}
			for position, rest := range rests {
				if all.reduce(rest, reduced) < 0 {
					bad.add(b.worker.view.present[position])
				}
			}
			reduced = all.rank()
		}
		if bad.size() == all.rank() && b.convincing(all.rank(), known.rank(), witnesses) {
			return bad, x, true
		}
	}
	return set{}, 0, false
}

// convincing weighs the ways to choose the shards that were not known against the
// checks that each witness had to spare.
func (b *burstFinder) convincing(bad, known, witnesses int) bool {
	choices := 0.0
	for k := range bad - known {
		choices += math.Log2(float64(len(b.worker.present)-known-k) / float64(k+1))
	}
	return float64(witnesses*(b.worker.view.checks-bad)*b.worker.codec.spec.Field.Bits()) >= choices+evidenceBits
}
