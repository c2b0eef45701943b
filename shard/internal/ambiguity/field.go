package ambiguity

import (
	"bytes"

	"github.com/rsmend/rsmend/internal/vec"
)

// A Field is the arithmetic of a code's symbols, and all that the rules know of their width. A
// symbol is one byte, or as in Leopard16 two that are half a tile apart. It is immutable.
type Field struct {
	unit    *vec.Unit
	wide    *vec.Wide // nil for symbols of one byte
	bytes   int       // in a symbol
	toField vec.Map   // from a stored byte
	table   vec.Table // the same, unless it changes nothing

	onesSector []byte // an erased page
}

const halfTile = vec.Lanes / 2

var erasedPage = bytes.Repeat([]byte{0xff}, Sector)

// Bytes returns the field of u, whose elements are stored so that toField gives them.
func Bytes(u *vec.Unit, toField vec.Map) *Field {
	f := &Field{unit: u, bytes: 1, toField: toField, onesSector: erasedPage}
	if toField != vec.Identity {
		f.table = u.NewTable([]vec.Map{toField})
	}
	if u.Field.Bits() < 8 {
		f.onesSector = bytes.Repeat([]byte{byte(u.Field.Size() - 1)}, Sector)
	}
	return f
}

// Words returns the field of Leopard16.
func Words(w *vec.Wide) *Field {
	return &Field{unit: w.Rows, wide: w, bytes: 2, onesSector: erasedPage}
}

func (f *Field) blank(b byte) bool { return b == 0 || b == f.onesSector[0] }

func (f *Field) mul(a, b uint16) uint16 {
	if f.wide != nil {
		return f.wide.Field.Mul(a, b)
	}
	return uint16(f.unit.Field.Mul(byte(a), byte(b)))
}

func (f *Field) div(a, b uint16) uint16 {
	if f.wide != nil {
		return f.wide.Field.Div(a, b)
	}
	return uint16(f.unit.Field.Div(byte(a), byte(b)))
}

// symbol returns the stored symbol that has a byte at an offset.
func (f *Field) symbol(b []byte, at int) uint16 {
	if f.wide != nil {
		return uint16(b[at&^halfTile]) | uint16(b[at|halfTile])<<8
	}
	if f.toField != vec.Identity {
		return uint16(f.toField.Of(b[at]))
	}
	return uint16(b[at])
}

// symbols takes some bytes of a tile, as bits, to the first bytes of their symbols.
func (f *Field) symbols(lanes uint64) uint64 {
	if f.wide != nil {
		return uint64(uint32(lanes | lanes>>halfTile))
	}
	return lanes
}

// load sets a vector from stored bytes, which may be the shorter.
func (f *Field) load(v []vec.Row, stored []byte) {
	dst := vec.Bytes(v)
	if f.wide != nil {
		clear(dst[len(stored)&^(2*vec.Lanes-1):])
		f.unit.Move(vec.SwapHalves, dst, stored)
		return
	}
	clear(dst[copy(dst, stored):])
	if f.toField != vec.Identity {
		f.unit.Apply(dst, dst, &f.table)
	}
}

func (f *Field) element(v []vec.Row, i int) uint16 {
	if f.wide != nil {
		return vec.Symbol(v, i)
	}
	return uint16(v[i/vec.Lanes][i%vec.Lanes])
}

func (f *Field) setElement(v []vec.Row, i int, x uint16) {
	if f.wide != nil {
		vec.SetSymbol(v, i, x)
	} else {
		v[i/vec.Lanes][i%vec.Lanes] = byte(x)
	}
}

// addMultiple adds c·src to dst. The buffer is for c as the kernel wants it.
func (f *Field) addMultiple(dst, src []vec.Row, c uint16, buffer *vec.Constants) {
	if f.wide == nil {
		f.unit.Scale(vec.Bytes(dst), vec.Bytes(src), byte(c), true)
		return
	}
	*buffer = f.wide.Pack(*buffer, []uint16{c})
	f.wide.Product(vec.Runs{Rows: dst, Count: 1}, vec.Runs{Rows: src, Count: 1}, *buffer, 1, len(dst))
}
