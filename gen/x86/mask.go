package x86

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/rsmend/rsmend/gen/machine"
)

// A mask is an opmask register in AVX-512, and a vector of 0x00 and 0xff in AVX2.

func (e *emitter) IsZero(v machine.Vec) machine.Mask {
	if e.AVX512 {
		k := e.avo.K()
		r := e.vec(v)
		e.avo.VPTESTNMB(r, r, k)
		e.masks = append(e.masks, k)
	} else {
		k := e.vec(e.Splat(0))
		e.avo.VPCMPEQB(e.vectors[v], k, k)
		e.masks = append(e.masks, k)
	}
	return machine.Mask(len(e.masks) - 1)
}

func (e *emitter) Select(k machine.Mask, ifTrue, ifFalse machine.Vec) machine.Vec {
	v, r := e.newVec()
	if e.AVX512 {
		e.avo.VPBLENDMB(e.vectors[ifTrue], e.vec(ifFalse), e.masks[k], r)
	} else {
		e.avo.VPBLENDVB(e.masks[k], e.vectors[ifTrue], e.vec(ifFalse), r)
	}
	return v
}

func (e *emitter) Keep(k machine.Mask, x machine.Vec) machine.Vec {
	v, r := e.newVec()
	if e.AVX512 {
		e.avo.VMOVDQU8_Z(e.vectors[x], e.masks[k], r)
	} else {
		e.avo.VPAND(e.vectors[x], e.masks[k], r)
	}
	return v
}

func (e *emitter) Drop(k machine.Mask, x machine.Vec) machine.Vec {
	if e.AVX512 {
		return e.Select(k, e.Splat(0), x)
	}
	v, r := e.newVec()
	e.avo.VPANDN(e.vectors[x], e.masks[k], r)
	return v
}

func (e *emitter) Count(k machine.Mask, sum, step machine.Vec) {
	r := e.vec(sum)
	if e.AVX512 {
		e.avo.VPADDB(e.vectors[step], r, e.masks[k], r)
	} else {
		e.avo.VPSUBB(e.masks[k], r, r) // 0xff is −1
	}
}

func (e *emitter) JumpIfAllZero(v machine.Vec, l machine.Label) {
	r := e.vec(v)
	if e.AVX512 {
		k := e.avo.K()
		e.avo.VPTESTMB(r, r, k)
		e.avo.KORTESTQ(k, k)
	} else {
		e.avo.VPTEST(r, r)
	}
	e.avo.JEQ(operand.LabelRef(l))
}

func (e *emitter) StoreNonZeroBits(m machine.Mem, v machine.Vec) {
	if e.AVX512 {
		k := e.avo.K()
		r := e.vec(v)
		e.avo.VPTESTMB(r, r, k)
		e.avo.KMOVQ(k, e.mem(m))
		return
	}
	bits := e.avo.GP32()
	zero := e.IsZero(v)
	e.avo.VPMOVMSKB(e.masks[zero], bits)
	e.avo.NOTL(bits)
	e.avo.MOVL(bits, e.mem(m))
}
