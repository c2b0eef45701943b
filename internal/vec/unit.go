package vec

import (
	"sync"

	"github.com/rsmend/rsmend/asm"
	"github.com/rsmend/rsmend/gf256"
)

// Lanes is the number of codewords in a tile.
const Lanes = asm.Lanes

// A Row holds one byte of each codeword of a tile.
type Row = [Lanes]byte

// ISA names an instruction set. Its values are those of kernels.Backend.
type ISA = asm.ISA

// A Unit is one field on one instruction set. It is immutable.
//
// Lane-by-lane products happen in a working representation of the field that
// suits the instruction set. Maps carry bytes into it and out of it.
type Unit struct {
	Field            *gf256.Field
	ToWork, FromWork Map
	Multiples        Table // map c multiplies by c, in the field's own representation

	isa      ISA
	width    int  // lanes per assembly call; a power of two that divides Lanes
	oddField bool // see Odd

	work      *workField           // the working representation, for pure Go
	constants *[asm.FieldSize]byte // and for the assembly, at the offsets asm.Field…
	solution  *[256]byte           // of y² + y = c, where there is one; nil in an odd field
	word      *wordTables
}

type unitKey struct {
	isa   ISA
	field *gf256.Field
}

// units holds at most one Unit per field and instruction set.
var units = struct {
	sync.Mutex
	byKey map[unitKey]*Unit
}{byKey: map[unitKey]*Unit{}}

// For returns the Unit for a field. The processor must support isa.
func For(f *gf256.Field, isa ISA) *Unit {
	units.Lock()
	defer units.Unlock()
	key := unitKey{isa: isa, field: f}
	if units.byKey[key] == nil {
		units.byKey[key] = newUnit(f, isa, isa)
	}
	return units.byKey[key]
}

// newUnit returns a Unit that runs on isa and has the representation of another
// instruction set, so that tests can compare rows directly.
func newUnit(f *gf256.Field, isa, like ISA) *Unit {
	u := &Unit{Field: f, isa: isa, width: like.Width(), oddField: 8%f.Bits() != 0}
	u.chooseRepresentation(like)
	if !u.oddField {
		u.quadraticConstants(packedSize(like))
	}
	multiples := make([]Map, 256)
	for c := range multiples {
		multiples[c] = Times(f, byte(c))
	}
	u.Multiples = u.NewTable(multiples)
	u.word = u.newWordTables()
	return u
}

// Width returns the length below which a slice is too short for the assembly.
func (u *Unit) Width() int {
	if u.generic() {
		return 1
	}
	return u.width
}

// Odd reports whether the field is none of GF(4), GF(16) and GF(256). Its codes are
// short, so the kernels that only pay on long ones leave it out.
func (u *Unit) Odd() bool { return u.oddField }

// Cost returns the rough time of one product of rows, where the quickest
// instruction set takes 1. It decides between tiles and single words.
func (u *Unit) Cost() int {
	switch {
	case u.generic():
		return genericCost
	case hasGFNI(u.isa):
		return Lanes / u.width
	}
	return lookupCost * Lanes / u.width
}

// generic reports whether u runs the pure-Go forms. In a build with no assembly, the
// compiler knows that it does.
func (u *Unit) generic() bool { return !asm.Built || u.isa == asm.None }

func hasGFNI(isa ISA) bool { return isa == asm.AVX2GFNI || isa == asm.AVX512GFNI }

// need panics unless have ≥ want.
func need(have, want int) {
	if have < want {
		panic("vec: slice too short")
	}
}
