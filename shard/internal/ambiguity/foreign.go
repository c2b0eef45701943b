package ambiguity

// Many codes start with the same parity, the exclusive or of the data, and compute the rest in a
// field of their own. In the field that was given, that rest is no combination of the data. But
// every one of its bits is still the exclusive or of some bits of the data's symbols.

import (
	"crypto/subtle"
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// A layout is where a code keeps the bits of a symbol: in so many bytes that are a gap apart.
type layout struct{ bytes, gap, bitsInByte int }

// words have 16 bits, and take in any field of 8.
var words = layout{2, 1, 8}

// otherLayouts are Leopard16's, and the packets of Jerasure's bit matrices in their usual sizes. In
// those, one bit of a byte stands for all.
var otherLayouts = []layout{{2, halfTile, 8}, {8, 512, 1}, {8, 1024, 1}, {8, 2048, 1}, {8, 4096, 1}}

// foreignParity doubts parity that is wrong wherever there is data, if nothing but an exclusive
// or confirms the matrix. The wrong matrix is wrong in every row, so one row is tested for all.
func (w *Weigher) foreignParity() bool {
	d := w.blamed[0]
	if w.foreign == independent || w.Data > mostSpanned {
		return false
	}
	allParityButOne := d.shard >= w.Data && w.spareChecks() == 1
	if !allParityButOne || d.bytes <= chanceBytes || w.isBlank(d) {
		return false
	}
	trusted := filter(w.Present, func(i int) bool { return !has(w.nearest, i) })
	if !w.sumToZero(trusted, w.window(d.Extent, 1)) || !w.wrongWhereInUse(d, trusted) {
		return false
	}
	if w.foreign == untested {
		// Shards too short to show their independence leave both stories open.
		w.foreign = w.testBits(words, trusted[:w.Data], d)
	}
	for k := 0; k < len(otherLayouts) && w.foreign == independent; k++ {
		if w.testBits(otherLayouts[k], trusted[:w.Data], d) == dependent {
			w.foreign = dependent
		}
	}
	if w.foreign != independent {
		w.doubt(doubt{Extent: w.allDamage(), reason: ForeignParity})
	}
	return w.foreign != independent
}

func (w *Weigher) sumToZero(shards []int, e Extent) bool {
	sum := w.repairedBytes[:e.Len()]
	clear(sum)
	for _, i := range shards {
		subtle.XORBytes(sum, sum, w.found(i, e))
	}
	return isZero(sum)
}

// wrongWhereInUse reports whether a damage has nearly as many bytes as some shards have columns in use.
func (w *Weigher) wrongWhereInUse(d *damage, shards []int) bool {
	inUse := 0
	for tile, end := w.tiles(w.Extent); tile < end && 3*inUse <= 4*d.bytes; tile++ {
		var lanes uint64
		for k := 0; k < len(shards) && ^lanes != 0; k++ {
			lanes |= w.nonBlank(w.found(shards[k], w.tile(tile)))
		}
		inUse += vec.Count(lanes)
	}
	return 3*inUse <= 4*d.bytes
}

// testBits eliminates symbol by symbol, from the start of the damage. Each gives a vector over
// GF(2): the bits of the data, and then a word for the blamed shard. If the data's bits can cancel
// while that word does not, it is independent.
func (w *Weigher) testBits(l layout, data []int, d *damage) verdict {
	block, each := l.bytes*l.gap, l.bytes*l.bitsInByte
	last := (len(data)*each + 63) / 64
	basis := make([]uint64, 64*last*(last+1)) // each vector is filed under its lowest bit
	vector, spare := make([]uint64, last+1), 0
	first := d.Start/block*l.gap + d.Start%l.gap
	for symbol := first; symbol < first+Sector && (symbol/l.gap+1)*block <= w.Columns.End; symbol++ {
		at := symbol/l.gap*block + symbol%l.gap
		for k, i := range data {
			vector[k*each/64] |= l.symbol(w.Shards[i], at) << (k * each % 64)
		}
		vector[last] = l.symbol(w.Shards[d.shard], at)
		switch {
		case slices.Max(vector) == 0 || extendBits(basis, vector):
		case vector[last] != 0:
			return independent
		case spare == 2*firmColumns:
			return dependent
		default:
			spare++
		}
	}
	return undecided
}

func (l layout) symbol(b []byte, at int) (x uint64) {
	mask := uint64(1)<<l.bitsInByte - 1
	for k := range l.bytes {
		x = x<<(l.bitsInByte&63) | uint64(b[at+k*l.gap])&mask
	}
	return x
}

// extendBits takes the basis out of a vector. If anything but the last word is left, it moves that
// into the basis and reports true.
func extendBits(basis, vector []uint64) bool {
	for word := range len(vector) - 1 {
		for vector[word] != 0 {
			lowest := 64*word + bits.TrailingZeros64(vector[word])
			filed := basis[lowest*len(vector):][:len(vector)]
			if filed[word] == 0 {
				copy(filed, vector)
				clear(vector)
				return true
			}
			for k := word; k < len(filed); k++ {
				vector[k] ^= filed[k]
			}
		}
	}
	return false
}
