package ambiguity

import (
	"bytes"

	"github.com/rsmend/rsmend/internal/vec"
)

// A Field is the arithmetic of a code's symbols, and all that the rules know of their width. It is
// immutable. Symbols come in three forms:
//
//   - Stored, as in a shard. One is a byte, perhaps in another basis than the field's. Or it is wide, as in
//     Leopard16, where a tile has the low bytes of 32 symbols and then their high bytes.
//   - An element, which is a uint16 in either width.
//   - A vector, which is elements in vec.Rows, as the kernels want them. Wide ones take two vec.Rows for
//     each 64: the low bytes and the high.
type Field struct {
	unit    *vec.Unit
	wide    *vec.Wide // nil for symbols of one byte
	bytes   int       // in a symbol
	toField vec.Map   // from a stored byte
	table   vec.Table // the same for the kernels; unset if it changes nothing

	onesSector []byte // stored symbols with every bit set, as in an erased page of flash
}

const halfTile = vec.Lanes / 2

var erasedPage = bytes.Repeat([]byte{0xff}, Sector)

// ByteField returns the field of u, whose elements are stored so that toField gives them.
func ByteField(u *vec.Unit, toField vec.Map) *Field {
	f := &Field{unit: u, bytes: 1, toField: toField, onesSector: erasedPage}
	if toField != vec.Identity {
		f.table = u.NewTable([]vec.Map{toField})
	}
	if u.Field.Bits() < 8 {
		f.onesSector = bytes.Repeat([]byte{byte(u.Field.Size() - 1)}, Sector)
	}
	return f
}

// WideField returns the field of Leopard16.
func WideField(w *vec.Wide) *Field {
	return &Field{unit: w.Rows, wide: w, bytes: 2, onesSector: erasedPage}
}

func (f *Field) isWide() bool { return f.wide != nil }

// isBlank reports whether a stored byte has no bit set, or every bit.
func (f *Field) isBlank(b byte) bool { return b == 0 || b == f.onesSector[0] }

// allOnes returns the element that is stored with every bit set.
func (f *Field) allOnes() uint16 { return f.symbol(f.onesSector, 0) }

// symbolsIn returns how many symbols a shard has in some columns.
func (f *Field) symbolsIn(columns columnRange) int { return columns.Len() / f.bytes }

// offsetOf returns where the first byte of a stored symbol is, given how many come before it.
func (f *Field) offsetOf(symbol int) int {
	perTile := vec.Lanes / f.bytes
	return symbol/perTile*vec.Lanes + symbol%perTile
}

func (f *Field) mul(a, b uint16) uint16 {
	if f.isWide() {
		return f.wide.Field.Mul(a, b)
	}
	return uint16(f.unit.Field.Mul(byte(a), byte(b)))
}

func (f *Field) div(a, b uint16) uint16 {
	if f.isWide() {
		return f.wide.Field.Div(a, b)
	}
	return uint16(f.unit.Field.Div(byte(a), byte(b)))
}

// symbol returns, as an element, the stored symbol that has a byte at an offset.
func (f *Field) symbol(b []byte, at int) uint16 {
	if f.isWide() {
		return uint16(b[at&^halfTile]) | uint16(b[at|halfTile])<<8
	}
	if f.toField != vec.Identity {
		return uint16(f.toField.Of(b[at]))
	}
	return uint16(b[at])
}

// symbolLanes takes some bytes of a tile, as bits, to the first bytes of their symbols.
func (f *Field) symbolLanes(lanes uint64) uint64 {
	if f.isWide() {
		return uint64(uint32(lanes | lanes>>halfTile))
	}
	return lanes
}

// load sets a vector from stored bytes, which may be the shorter.
func (f *Field) load(v []vec.Row, stored []byte) {
	dst := vec.Bytes(v)
	if f.isWide() {
		// An odd tile at the end fills only half of each of its two vec.Rows.
		wholePairs := len(stored) &^ (2*vec.Lanes - 1)
		clear(dst[wholePairs:])
		f.unit.Move(vec.SwapHalves, dst, stored)
		return
	}
	n := copy(dst, stored)
	clear(dst[n:])
	if f.toField != vec.Identity {
		f.unit.Apply(dst, dst, &f.table)
	}
}

func (f *Field) element(v []vec.Row, i int) uint16 {
	if f.isWide() {
		return vec.Symbol(v, i)
	}
	return uint16(v[i/vec.Lanes][i%vec.Lanes])
}

func (f *Field) setElement(v []vec.Row, i int, x uint16) {
	if f.isWide() {
		vec.SetSymbol(v, i, x)
	} else {
		v[i/vec.Lanes][i%vec.Lanes] = byte(x)
	}
}

// addMultiple adds c·src to dst. The buffer is for c as the kernel wants it.
func (f *Field) addMultiple(dst, src []vec.Row, c uint16, buffer *vec.Constants) {
	if !f.isWide() {
		const accumulate = true
		f.unit.Scale(vec.Bytes(dst), vec.Bytes(src), byte(c), accumulate)
		return
	}
	*buffer = f.wide.Pack(*buffer, []uint16{c})
	f.wide.Product(vec.Runs{Rows: dst, Count: 1}, vec.Runs{Rows: src, Count: 1}, *buffer, 1, len(dst))
}
