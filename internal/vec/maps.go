package vec

import (
	"encoding/binary"
	"math/bits"

	"github.com/rsmend/rsmend/gf256"
)

// A Map is a GF(2)-linear function of a byte, as the images of bits 0 to 7. The image of
// any other byte is the XOR of those of its bits. So {2, 4, 8, 16, 32, 64, 128, 0x1d}
// multiplies by x, modulo 0x11d.
//
// A product by a constant is such a function, and so is a change of representation or of basis.
// A chain of them is again one Map, and costs a kernel no more than one does.
type Map [8]byte

// Identity changes nothing.
var Identity = Map{1, 2, 4, 8, 16, 32, 64, 128}

// Times returns the map that multiplies by c.
func Times(f *gf256.Field, c byte) (m Map) {
	for i := range m {
		m[i] = f.Mul(c, 1<<i)
	}
	return m
}

// Of returns m(b).
func (m Map) Of(b byte) byte {
	var image byte
	for ; b != 0; b &= b - 1 {
		image ^= m[bits.TrailingZeros8(b)&7]
	}
	return image
}

// Then returns the map that applies m and then next.
func (m Map) Then(next Map) (both Map) {
	// All eight images go through next at once, a byte each.
	const ones = 0x0101010101010101
	images := binary.LittleEndian.Uint64(m[:])
	var sum uint64
	for bit, image := range next {
		sum ^= ((images >> bit) & ones) * uint64(image)
	}
	binary.LittleEndian.PutUint64(both[:], sum)
	return both
}

// Inverse undoes m on the bytes below 2^n, where m must be one-to-one. What it
// does with bytes that are not images of those is unspecified.
func (m Map) Inverse(n int) (inverse Map) {
	// spanned is the span of the images so far. Each byte in it is known, and has a source.
	spanned := append(make([]byte, 0, 256), 0)
	known := [256]bool{0: true}
	var source [256]byte
	extend := func(image, from byte) {
		if known[image] {
			return
		}
		for _, b := range spanned {
			known[b^image] = true
			source[b^image] = source[b] ^ from
			spanned = append(spanned, b^image)
		}
	}
	for i := range n {
		extend(m[i], 1<<i)
	}
	for i := range inverse {
		extend(1<<i, 0) // any source will do, for a bit that is no image
		inverse[i] = source[1<<i]
	}
	return inverse
}

// Tabulate returns m(b) for every b.
func (m Map) Tabulate() *[256]byte {
	var all [256]byte
	span(all[:], m[:])
	return &all
}

// span fills table, whose first entry is 0, with every sum of images.
func span(table, images []byte) {
	for bit, image := range images {
		for b := range 1 << bit {
			table[1<<bit+b] = table[b] ^ image
		}
	}
}

// A Table is a list of maps in the form that one Unit's kernels read. It has either
// packed or whole.
type Table struct {
	count  int
	size   int          // bytes per packed map
	packed []byte       // for assembly
	whole  []*[256]byte // for pure Go: all the values of each map
}

// NewTable prepares maps for u.
func (u *Unit) NewTable(maps []Map) Table {
	t := Table{count: len(maps)}
	if u.generic() {
		distinct := map[Map]*[256]byte{}
		t.whole = make([]*[256]byte, len(maps))
		for i, m := range maps {
			if distinct[m] == nil {
				distinct[m] = m.Tabulate()
			}
			t.whole[i] = distinct[m]
		}
		return t
	}
	t.size = packedSize(u.isa)
	t.packed = make([]byte, t.size*len(maps))
	for i, m := range maps {
		m.pack(t.packed[i*t.size:][:t.size])
	}
	return t
}

// The bytes of a map in each of the assembly's forms.
const (
	matrixSize = 8  // GFNI's matrix of bits
	tablesSize = 32 // the images of the 16 low nibbles, and then of the high
)

func packedSize(isa ISA) int {
	if hasGFNI(isa) {
		return matrixSize
	}
	return tablesSize
}

// pack fills zeroed dst with the form that has its length.
func (m Map) pack(dst []byte) {
	if len(dst) == tablesSize {
		span(dst[:16], m[:4])
		span(dst[16:], m[4:])
		return
	}
	// Byte 7−i of the matrix holds bit i of every image: a transposition. Each step exchanges
	// two corners of every square, of side 2, then 4, then 8.
	x := binary.LittleEndian.Uint64(m[:])
	for _, step := range [...]struct{ shift, mask uint64 }{
		{shift: 7, mask: 0x00aa00aa00aa00aa},
		{shift: 14, mask: 0x0000cccc0000cccc},
		{shift: 28, mask: 0x00000000f0f0f0f0},
	} {
		swap := (x ^ x>>step.shift) & step.mask
		x ^= swap ^ swap<<step.shift
	}
	binary.BigEndian.PutUint64(dst, x)
}

// at returns the address of map i, for the assembly.
func (t *Table) at(i int) *byte { return &t.packed[i*t.size] }
