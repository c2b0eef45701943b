package vec

import (
	"sync"

	"github.com/rsmend/rsmend/asm"
	"github.com/rsmend/rsmend/gf256"
)

// A workField is the representation in which lanes are multiplied.
type workField struct {
	product [256][256]byte
	inverse [256]byte
	bits    int
}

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

const rijndaelPoly = 0x11b

// rijndael is the field of GFNI.
var rijndael = sync.OnceValue(func() *workField {
	return newWorkField(8, func(a, b byte) (product byte) {
		for ; b != 0; b >>= 1 {
			product ^= a * (b & 1)
			a = a<<1 ^ (rijndaelPoly&0xff)*(a>>7)
		}
		return product
	})
})

// The tower is GF(16)[y] / (y² + y + λ), with y in the high nibble. The
// quadratic has no root in GF(16) because λ has trace 1.
const (
	towerPoly   = 0x13
	towerLambda = 8
	logOfZero   = 0xf0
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
		squared := f.Mul(a>>4, b>>4)
		high := f.Mul(a>>4, b&15) ^ f.Mul(a&15, b>>4) ^ squared
		return high<<4 | f.Mul(a&15, b&15) ^ f.Mul(squared, towerLambda)
	})
})

func (u *Unit) chooseRepresentation(isa ISA) {
	u.constants = new([asm.FieldSize]byte)
	switch {
	case isa == asm.None || u.oddField:
		u.work = newWorkField(u.Field.Bits(), u.Field.Mul)
		u.ToWork, u.FromWork = Times(u.Field, 1), Identity
		u.oddConstants(packedSize(isa))
		return
	case hasGFNI(isa):
		u.work = rijndael()
		Identity.pack(u.constants[asm.FieldIdentity:][:8])
	case isa == asm.NEON:
		u.work = rijndael()
		u.towerConstants()
		toTower := tower().embed(rijndaelPoly)
		u.work.times(rijndaelPoly & 0xff).pack(u.constants[asm.FieldReduce:][:32])
		toTower.pack(u.constants[asm.FieldToTower:][:32])
		toTower.Inverse(8).pack(u.constants[asm.FieldFromTower:][:32])
	default:
		u.work = tower()
		u.towerConstants()
	}
	u.ToWork = u.work.embed(u.Field.Poly())
	u.FromWork = u.ToWork.Inverse(u.Field.Bits())
}

// embed returns the isomorphism from the field modulo poly into w that sends x to a
// root of poly. There is one whenever the degree is 2, 4 or 8.
func (w *workField) embed(poly int) Map {
	for root := range 256 {
		var powers Map
		var sum byte
		for i, power := 0, byte(1); i <= 8; i, power = i+1, w.product[root][power] {
			if i < 8 {
				powers[i] = power
			}
			sum ^= power * byte(poly>>i&1)
		}
		if sum == 0 {
			return powers
		}
	}
	panic("vec: not a subfield")
}

func (u *Unit) towerConstants() {
	f, c := nibbleField(), u.constants
	for i := range 16 {
		a, power := byte(i), f.Exp(i)
		c[asm.FieldLog+i], c[asm.FieldNegLog+i] = byte(f.Log(a)), byte(f.Log(f.Inv(a)))
		c[asm.FieldSquare+i] = f.Mul(towerLambda, f.Mul(a, a))
		for j, multiple := range [...]byte{power<<4 | power, f.Mul(power, towerLambda), power << 4, power} {
			c[asm.FieldExp+16*j+i] = multiple
		}
	}
	c[asm.FieldLog], c[asm.FieldNegLog] = logOfZero, logOfZero
}

func (u *Unit) oddConstants(mapSize int) {
	c := u.constants
	for i := range 6 {
		Times(u.Field, 2<<i).pack(c[asm.FieldShifts+i*mapSize:][:mapSize])
	}
	copy(c[asm.FieldInverse:], u.work.inverse[:128])
	for i := range c[asm.FieldBits:] {
		c[asm.FieldBits+i] = 1 << (i / Lanes)
	}
}

// quadraticConstants uses that y ↦ y² + y is linear, and that it sends only 0 and 1
// to 0: the bits above the first have independent images.
func (u *Unit) quadraticConstants(mapSize int) {
	bits := u.work.bits
	var squaring, images, solution, unsolvable Map
	for i := range bits {
		squaring[i] = u.work.product[1<<i][1<<i]
		if i > 0 {
			images[i-1] = squaring[i] ^ 1<<i
		}
	}
	for i, y := range images.Inverse(bits - 1) {
		solution[i] = y << 1
		unsolvable[i] = 1<<i ^ squaring.Of(y<<1) ^ y<<1
	}
	u.solution = solution.Tabulate()
	squaring.pack(u.constants[asm.FieldSquaring:][:mapSize])
	solution.pack(u.constants[asm.FieldSolution:][:mapSize])
	unsolvable.pack(u.constants[asm.FieldUnsolvable:][:mapSize])
}

// WorkTimes returns the map that multiplies by the field's element c, within
// the working representation.
func (u *Unit) WorkTimes(c byte) Map { return u.work.times(u.ToWork.Of(c)) }

func (w *workField) times(c byte) (m Map) {
	for i := range m {
		m[i] = w.product[c][1<<i]
	}
	return m
}
