package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/rsmend/rsmend/gen/machine"
)

// withExtensions returns e as a machine that has the methods of its target, and no others.
// That is how a kernel finds out what it may use.
func (e *emitter) withExtensions() machine.Machine {
	switch {
	case e.AVX512:
		return quad{galois{e}}
	case e.GFNI:
		return galois{e}
	}
	return e
}

// galois adds the GFNI instructions.
type galois struct{ *emitter }

func (e galois) LoadMatrix(m machine.Mem) machine.Vec {
	v, r := e.newVec()
	e.avo.VPBROADCASTQ(e.mem(m), r)
	return v
}

func (e galois) Affine(x, matrix machine.Vec) machine.Vec {
	v, r := e.newVec()
	e.avo.VGF2P8AFFINEQB(operand.U8(0), e.vectors[matrix], e.vec(x), r)
	return v
}

func (e galois) Mul(a, b machine.Vec) machine.Vec {
	v, r := e.newVec()
	e.avo.VGF2P8MULB(e.vectors[b], e.vec(a), r)
	return v
}

func (e galois) Invert(x, identityMatrix machine.Vec) machine.Vec {
	v, r := e.newVec()
	e.avo.VGF2P8AFFINEINVQB(operand.U8(0), e.vectors[identityMatrix], e.vec(x), r)
	return v
}

// quad adds what only AVX-512 can do.
type quad struct{ galois }

func (e quad) AffineFrom(x machine.Vec, matrix machine.Mem) machine.Vec {
	v, r := e.newVec()
	e.avo.VGF2P8AFFINEQB_BCST(operand.U8(0), e.mem(matrix), e.vec(x), r)
	return v
}

// LookupWide looks in each half of the table by the low seven bits, and chooses by the eighth.
func (e quad) LookupWide(table machine.Mem, x machine.Vec) machine.Vec {
	index := e.vec(x)
	isUpper := e.avo.K()
	lookupHalf := func(half machine.Mem) reg.VecVirtual {
		r := e.vec(e.Operand(half))
		e.avo.VPERMT2B(e.mem(half.Plus(64)), index, r)
		return r
	}
	v, r := e.newVec()
	e.avo.VPMOVB2M(index, isUpper)
	upper := lookupHalf(table.Plus(128))
	lower := lookupHalf(table)
	e.avo.VPBLENDMB(upper, lower, isUpper, r)
	return v
}

func (e quad) Permute(x, index machine.Vec) machine.Vec {
	v, r := e.newVec()
	e.avo.VPERMB(e.vectors[x], e.vec(index), r)
	return v
}

func (e quad) LoadPairs(first, second machine.Mem) machine.Vec {
	v, r := e.newVec()
	e.avo.VBROADCASTI64X4(e.mem(first), r)
	e.avo.VINSERTI64X4(operand.U8(1), e.mem(second), r, r)
	return v
}

func (e quad) SortBlocks(a, b machine.Vec) (even, odd machine.Vec) {
	// Two bits choose each block of the result, the lowest first: two of a, and then two of b.
	const evenBlocks, oddBlocks = 0b10_00_10_00, 0b11_01_11_01
	x := e.vec(a)
	y := e.vec(b)
	pick := func(blocks operand.U8) machine.Vec {
		v, r := e.newVec()
		e.avo.VSHUFI64X2(blocks, y, x, r)
		return v
	}
	return pick(evenBlocks), pick(oddBlocks)
}
