package vec

// The working representation. A product of two vectors is cheap only in a field that suits the
// instructions, so the kernels do not multiply in the user's. All fields of one size are the
// same but for a linear change of names, and GF(4) and GF(16) lie within GF(256): so one Map
// takes the user's bytes there, and another brings them back. gen/kernel/arithmetic.go has
// the products, and this file has their constants.

import (
	"sync"

	"github.com/rsmend/rsmend/asm"
	"github.com/rsmend/rsmend/gf256"
)

// A workField is the representation in which lanes are multiplied.
type workField struct {
	product [256][256]byte
	inverse [256]byte // 0 for 0
	bits    int       // of an element
}

// newWorkField tabulates mul, which is linear in b.
func newWorkField(bits int, mul func(a, b byte) byte) *workField {
	w := &workField{bits: bits}
	for a := range 256 {
		var times Map
		for i := range times {
			times[i] = mul(byte(a), 1<<i)
		}
		span(w.product[a][:], times[:])
		for b, product := range w.product[a] {
			if product == 1 {
				w.inverse[a] = byte(b)
				break
			}
		}
	}
	return w
}

const (
	rijndaelPoly = 0x11b
	rijndaelX8   = rijndaelPoly & 0xff // x⁸, reduced
)

// rijndael is the field of GFNI.
var rijndael = sync.OnceValue(func() *workField {
	return newWorkField(8, func(a, b byte) (product byte) {
		for ; b != 0; b >>= 1 {
			product ^= a * (b & 1)
			a = a<<1 ^ rijndaelX8*(a>>7) // times x
		}
		return product
	})
})

// The tower is GF(16)[y] / (y² + y + λ), with y in the high nibble. The
// quadratic has no root in GF(16) because λ has trace 1.
const (
	towerPoly   = 0x13 // of GF(16)
	towerLambda = 8
	logOfZero   = 0xf0 // so large that every sum with it looks up 0
)

func nibbleField() *gf256.Field {
	f, err := gf256.New(towerPoly)
	if err != nil {
		panic(err) // towerPoly is primitive
	}
	return f
}

var tower = sync.OnceValue(func() *workField {
	f := nibbleField()
	return newWorkField(8, func(a, b byte) byte {
		a1, a0 := a>>4, a&15
		b1, b0 := b>>4, b&15
		ySquared := f.Mul(a1, b1) // and y² = y + λ
		high := f.Mul(a1, b0) ^ f.Mul(a0, b1) ^ ySquared
		low := f.Mul(a0, b0) ^ f.Mul(ySquared, towerLambda)
		return high<<4 | low
	})
})

// chooseRepresentation sets work, the maps into it and out of it, and the constants of its
// products. It makes the choice that gen/kernel/arithmetic.go makes for isa.
func (u *Unit) chooseRepresentation(isa ISA) {
	u.constants = new([asm.FieldSize]byte)
	if isa == asm.None || u.oddField {
		u.work = newWorkField(u.Field.Bits(), u.Field.Mul)
		u.ToWork = Times(u.Field, 1) // reduces a byte that is too large
		u.FromWork = Identity
		u.oddConstants(packedSize(isa))
		return
	}
	switch {
	case hasGFNI(isa):
		u.work = rijndael()
		u.setConstant(asm.FieldIdentity, matrixSize, Identity)
	case isa == asm.NEON:
		u.work = rijndael()
		u.towerConstants()
		toTower := tower().embed(rijndaelPoly)
		u.setConstant(asm.FieldReduce, tablesSize, u.work.times(rijndaelX8))
		u.setConstant(asm.FieldToTower, tablesSize, toTower)
		u.setConstant(asm.FieldFromTower, tablesSize, toTower.Inverse(8))
	default:
		u.work = tower()
		u.towerConstants()
	}
	u.ToWork = u.work.embed(u.Field.Poly())
	u.FromWork = u.ToWork.Inverse(u.Field.Bits())
}

// setConstant packs a map among the constants, in the form that has mapSize bytes.
func (u *Unit) setConstant(offset, mapSize int, m Map) { m.pack(u.constants[offset:][:mapSize]) }

// embed returns the isomorphism from the field modulo poly into w that sends x to a
// root of poly. There is one whenever the degree is 2, 4 or 8.
func (w *workField) embed(poly int) Map {
	for root := range 256 {
		var powers [8 + 1]byte // of root
		var value byte         // of poly there
		power := byte(1)
		for i := range powers {
			powers[i] = power
			value ^= power * byte(poly>>i&1)
			power = w.product[root][power]
		}
		if value == 0 {
			return Map(powers[:8])
		}
	}
	panic("vec: not a subfield")
}

// towerConstants fills in the tables of GF(16).
func (u *Unit) towerConstants() {
	f := nibbleField()
	c := u.constants
	for i := range 16 {
		a := byte(i)
		c[asm.FieldLog+i] = byte(f.Log(a))
		c[asm.FieldNegLog+i] = byte(f.Log(f.Inv(a)))
		c[asm.FieldSquare+i] = f.Mul(towerLambda, f.Mul(a, a))

		power := f.Exp(i)
		timesY := power << 4
		for table, multiple := range [...]byte{power | timesY, f.Mul(power, towerLambda), timesY, power} {
			c[asm.FieldExp+16*table+i] = multiple
		}
	}
	c[asm.FieldLog] = logOfZero
	c[asm.FieldNegLog] = logOfZero
}

// oddBits is the size of an element of GF(128), the largest odd field.
const oddBits = 7

// oddConstants fills in what a product by shifts and additions needs.
func (u *Unit) oddConstants(mapSize int) {
	for shift := 1; shift < oddBits; shift++ {
		u.setConstant(asm.FieldShifts+(shift-1)*mapSize, mapSize, Times(u.Field, 1<<shift))
	}
	copy(u.constants[asm.FieldInverse:], u.work.inverse[:1<<oddBits])
	for i := range oddBits * Lanes {
		u.constants[asm.FieldBits+i] = 1 << (i / Lanes)
	}
}

// quadraticConstants fills in the maps that solve y² + y = c. It uses that y ↦ y² + y is
// linear, and that it sends only 0 and 1 to 0: the bits above the first have independent images.
func (u *Unit) quadraticConstants(mapSize int) {
	bits := u.work.bits
	var squaring Map
	var images Map // takes y>>1 to y² + y
	for i := range bits {
		squaring[i] = u.work.product[1<<i][1<<i]
		if i > 0 {
			images[i-1] = squaring[i] ^ 1<<i
		}
	}
	var solution, unsolvable Map
	for i, shifted := range images.Inverse(bits - 1) {
		c := byte(1) << i
		y := shifted << 1
		solution[i] = y
		unsolvable[i] = squaring.Of(y) ^ y ^ c
	}
	u.solution = solution.Tabulate()
	u.setConstant(asm.FieldSquaring, mapSize, squaring)
	u.setConstant(asm.FieldSolution, mapSize, solution)
	u.setConstant(asm.FieldUnsolvable, mapSize, unsolvable)
}

// WorkTimes returns the map that multiplies by the field's element c, within
// the working representation.
func (u *Unit) WorkTimes(c byte) Map { return u.work.times(u.ToWork.Of(c)) }

// times returns the map that multiplies by c, which is an element of w.
func (w *workField) times(c byte) (m Map) {
	for i := range m {
		m[i] = w.product[c][1<<i]
	}
	return m
}
