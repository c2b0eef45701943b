package vec

// The short kernels on the rows of a tile. A set of lanes is a uint64, with bit l for lane l.

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/rsmend/rsmend/asm"
)

// Lowest returns the first of a set of lanes, which is not empty.
func Lowest(lanes uint64) int { return bits.TrailingZeros64(lanes) & (Lanes - 1) }

// Count returns the size of a set of lanes.
func Count(lanes uint64) int { return bits.OnesCount64(lanes) }

// Union returns the lanes that are non-zero in any of rows, as bits.
func (u *Unit) Union(rows []Row) uint64 {
	if u.generic() || len(rows) == 0 {
		return unionGeneric(rows)
	}
	var lanes [8]byte
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Union(u.isa, &lanes[lane/8], &rows[0][lane], len(rows))
	}
	return binary.LittleEndian.Uint64(lanes[:])
}

// NonZero sets lanes[i] to the non-zero lanes of rows[i].
func (u *Unit) NonZero(lanes []uint64, rows []Row) {
	need(len(lanes), len(rows))
	if u.generic() || len(rows) == 0 {
		nonZeroGeneric(lanes, rows)
		return
	}
	first := (*[8]byte)(unsafe.Pointer(&lanes[0])) // every ISA is little-endian
	for lane := 0; lane < Lanes; lane += u.width {
		asm.NonZero(u.isa, &first[lane/8], &rows[0][lane], len(rows))
	}
}

// A Product is a matrix of maps for use on rows.
type Product struct {
	maps   Table // by group of outputs, then input, then output
	groups int   // of asm.ProductOutputs; the last is padded with zeros
	inputs int
}

// Slack is the most rows past its results or coefficients that a kernel may write.
const Slack = MomentsBlock

// NewProduct prepares the matrix whose entries are entry(output, input).
func (u *Unit) NewProduct(outputs, inputs int, entry func(output, input int) Map) *Product {
	const size = asm.ProductOutputs
	p := &Product{groups: (outputs + size - 1) / size, inputs: inputs}
	maps := make([]Map, p.groups*inputs*size)
	for j := range outputs {
		for i := range inputs {
			maps[p.place(j, i)] = entry(j, i)
		}
	}
	p.maps = u.NewTable(maps)
	return p
}

// place returns the number of an entry's map.
func (p *Product) place(output, input int) int {
	const size = asm.ProductOutputs
	return (output/size*p.inputs+input)*size + output%size
}

// Multiply sets dst[j] = Σ entry(j, i)(src[i·stride]) over the first inputs ≥ 1
// columns of p. dst and src must not overlap.
func (u *Unit) Multiply(dst []Row, p *Product, src []Row, stride, inputs int) {
	need(len(dst), p.groups*asm.ProductOutputs)
	need(p.inputs, inputs)
	need(len(src), (inputs-1)*stride+1)
	if u.generic() {
		multiplyGeneric(dst, p, src, stride, inputs)
		return
	}
	pitch := p.inputs * asm.ProductOutputs * p.maps.size
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Product(u.isa, &dst[0][lane], p.groups, &src[0][lane], stride, inputs, p.maps.at(0), pitch)
	}
}

// Discard clears the lanes that are not zero in lanes. There is at least one row.
func (u *Unit) Discard(rows []Row, lanes *Row) {
	if u.generic() {
		discardGeneric(rows, lanes)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Discard(u.isa, &rows[0][lane], len(rows), &lanes[lane])
	}
}

// A Lookup is any function of a byte. It is immutable.
type Lookup struct {
	table [256]byte
	pages int // of 16 bytes, after which all are zero
}

// NewLookup returns the function with these values, and then zeros.
func NewLookup(values []byte) *Lookup {
	l := new(Lookup)
	for x, y := range values {
		l.table[x] = y
		if y != 0 {
			l.pages = x/16 + 1
		}
	}
	return l
}

// Translate sets dst, which may be src and is not empty, to the function of src.
func (u *Unit) Translate(dst, src []Row, l *Lookup) {
	need(len(src), len(dst))
	if u.generic() {
		applyGeneric(Bytes(dst), &l.table, Bytes(src))
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Translate(u.isa, &dst[0][lane], &src[0][lane], len(dst), &l.table[0], l.pages)
	}
}
