package ambiguity

// Linear dependence over GF(2), for parity whose field is not known. Multiplying by a constant is linear
// in the bits of a symbol, in any field of characteristic two.

import (
	"math/bits"
	"slices"
)

// A bitLayout is where a code keeps the bits of a symbol: in so many bytes that are a gap apart. A shard is
// then blocks of bytes·gap, with gap symbols in each. With 2 bytes and a gap of 32, symbol 0 is bytes 0 and
// 32, symbol 31 is bytes 31 and 63, and symbol 32 is bytes 64 and 96.
type bitLayout struct {
	bytes, gap int
	bitsInByte int // how many are looked at, from the lowest; bytes·bitsInByte divides 64
}

// test says whether each bit of a shard's symbols is the exclusive or of some bits of the data's. It reads at
// most Sector symbols, from the one at a column on, and may pass the end of that column's row.
//
// Each symbol gives an equation: its bits in the data, and on the other side those in the shard. If the data's
// side can cancel while the other does not, the shard is independent.
func (l bitLayout) test(s *Stripe, data []int, shard, column int) verdict {
	block := l.bytes * l.gap
	symbolBits := l.bytes * l.bitsInByte
	system := newBitSystem(len(data) * symbolBits)
	equation := make([]uint64, system.width+1)
	confirmations := 0

	first := column/block*l.gap + column%l.gap
	end := min(first+Sector, s.Columns.End/block*l.gap)
	for symbol := first; symbol < end; symbol++ {
		at := symbol/l.gap*block + symbol%l.gap
		for k, i := range data {
			bit := k * symbolBits
			equation[bit/64] |= l.symbol(s.Shards[i], at) << (bit % 64)
		}
		equation[system.width] = l.symbol(s.Shards[shard], at)
		if slices.Max(equation) == 0 {
			continue
		}
		isNew := system.add(equation)
		switch {
		case isNew:
			clear(equation)
		case equation[system.width] != 0:
			return independent
		case confirmations == bitConfirmations:
			return dependent
		default:
			confirmations++
		}
	}
	return undecided
}

// symbol returns the bits of the one whose first byte is at an offset.
func (l bitLayout) symbol(b []byte, at int) (x uint64) {
	low := uint64(1)<<l.bitsInByte - 1
	for k := range l.bytes {
		x <<= l.bitsInByte & 63 // the mask spares the compiler's test for a long shift
		x |= uint64(b[at+k*l.gap]) & low
	}
	return x
}

// A bitSystem is linear equations over GF(2), in echelon form. An equation is width uint64s with a bit for
// each unknown, and one more with up to 64 right-hand sides.
type bitSystem struct {
	width     int
	equations []uint64 // a place for each unknown: the equation whose lowest bit that is, or zeros
}

func newBitSystem(unknowns int) bitSystem {
	width := (unknowns + 63) / 64
	return bitSystem{width: width, equations: make([]uint64, 64*width*(width+1))}
}

// add takes the known equations out of another, in place. If anything is left of its left-hand side, it keeps
// a copy and reports true. Otherwise the right-hand side is now zero, unless it contradicts them.
func (s bitSystem) add(equation []uint64) (isNew bool) {
	for k := range len(equation) - 1 {
		for equation[k] != 0 {
			lowest := 64*k + bits.TrailingZeros64(equation[k])
			known := s.equations[lowest*len(equation):][:len(equation)]
			if known[k] == 0 {
				copy(known, equation)
				return true
			}
			for j := k; j < len(known); j++ {
				equation[j] ^= known[j]
			}
		}
	}
	return false
}
