package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/rsmend/rsmend/gen/machine"
)

// register returns a new vector register, which the kernel has no name for.
func (e *emitter) register() reg.VecVirtual {
	if e.AVX512 {
		return e.avo.ZMM()
	}
	return e.avo.YMM()
}

// named gives the kernel a name for a register, or for memory.
func (e *emitter) named(op operand.Op) machine.Vec {
	e.vectors = append(e.vectors, op)
	return machine.Vec(len(e.vectors) - 1)
}

// newVec returns a new register, as the kernel names it and as Avo does.
func (e *emitter) newVec() (machine.Vec, reg.VecVirtual) {
	r := e.register()
	return e.named(r), r
}

// vec returns v in a register, and loads it if it came from Operand. Where an instruction can
// read memory itself, it is given e.vectors[v] instead.
func (e *emitter) vec(v machine.Vec) reg.VecVirtual {
	if r, ok := e.vectors[v].(reg.VecVirtual); ok {
		return r
	}
	r := e.register()
	e.move(e.vectors[v], r)
	return r
}

func (e *emitter) move(from, to operand.Op) {
	if e.AVX512 {
		e.avo.VMOVDQU64(from, to)
	} else {
		e.avo.VMOVDQU(from, to)
	}
}

func (e *emitter) Load(m machine.Mem) machine.Vec     { return e.named(e.vec(e.Operand(m))) }
func (e *emitter) Operand(m machine.Mem) machine.Vec  { return e.named(e.mem(m)) }
func (e *emitter) Store(m machine.Mem, v machine.Vec) { e.move(e.vec(v), e.mem(m)) }
func (e *emitter) Set(dst, src machine.Vec)           { e.move(e.vectors[src], e.vectors[dst]) }

func (e *emitter) LoadTable(m machine.Mem) machine.Vec {
	v, r := e.newVec()
	if e.AVX512 {
		e.avo.VBROADCASTI32X4(e.mem(m), r)
	} else {
		e.avo.VBROADCASTI128(e.mem(m), r)
	}
	return v
}

func (e *emitter) LoadTables(m machine.Mem) (first, second machine.Vec) {
	first = e.LoadTable(m)
	second = e.LoadTable(m.Plus(machine.BlockLanes))
	return first, second
}

func (e *emitter) LoadBlocks(blocks []machine.Mem) machine.Vec {
	v := e.LoadTable(blocks[0])
	r := e.vec(v)
	for i := 1; i < len(blocks); i++ {
		if e.AVX512 {
			e.avo.VINSERTI32X4(operand.U8(i), e.mem(blocks[i]), r, r)
		} else {
			e.avo.VINSERTI128(operand.U8(i), e.mem(blocks[i]), r, r)
		}
	}
	return v
}

func (e *emitter) StoreBlocks(at []machine.Mem, v machine.Vec) {
	r := e.vec(v)
	for i, m := range at {
		if e.AVX512 {
			e.avo.VEXTRACTI32X4(operand.U8(i), r, e.mem(m))
		} else {
			e.avo.VEXTRACTI128(operand.U8(i), r, e.mem(m))
		}
	}
}

func (e *emitter) Splat(b byte) machine.Vec {
	if b == 0 {
		v, r := e.newVec()
		e.binary(machine.Xor, r, r, r)
		return v
	}
	id, r := e.newInt()
	e.avo.MOVQ(operand.U32(b), r)
	return e.SplatInt(id)
}

func (e *emitter) SplatInt(n machine.Reg) machine.Vec {
	v, r := e.newVec()
	if e.AVX512 {
		e.avo.VPBROADCASTB(e.ints[n].As32(), r)
	} else {
		low := e.avo.XMM()
		e.avo.VMOVQ(e.ints[n], low)
		e.avo.VPBROADCASTB(low, r)
	}
	return v
}

func (e *emitter) Do(op machine.Op, a, b machine.Vec) machine.Vec {
	v, r := e.newVec()
	e.binary(op, e.vectors[b], e.vec(a), r)
	return v
}

func (e *emitter) Update(op machine.Op, a, b machine.Vec) {
	e.binary(op, e.vectors[b], e.vectors[a], e.vectors[a])
}

// binary emits result = a op b. Only b may be in memory.
func (e *emitter) binary(op machine.Op, b, a, result operand.Op) {
	withoutAVX512 := map[machine.Op]func(b, a, result operand.Op){
		machine.Xor: e.avo.VPXOR,
		machine.And: e.avo.VPAND,
		machine.Or:  e.avo.VPOR,
	}
	if emit, ok := withoutAVX512[op]; ok && !e.AVX512 {
		emit(b, a, result)
		return
	}
	instructions := [...]func(...operand.Op){
		machine.Xor:          e.avo.VPXORD,
		machine.And:          e.avo.VPANDD,
		machine.Or:           e.avo.VPORD,
		machine.Add:          e.avo.VPADDB,
		machine.Sub:          e.avo.VPSUBB,
		machine.AddSaturated: e.avo.VPADDUSB,
		machine.SubSaturated: e.avo.VPSUBUSB,
		machine.Min:          e.avo.VPMINUB,
		machine.ZipLow:       e.avo.VPUNPCKLBW,
		machine.ZipHigh:      e.avo.VPUNPCKHBW,
		machine.Lookup:       e.avo.VPSHUFB,
	}
	instructions[op](b, a, result)
}

// HighNibbles shifts pairs of bytes, since x86 cannot shift one, and clears what crosses over.
func (e *emitter) HighNibbles(v, fifteen machine.Vec) machine.Vec {
	shifted, r := e.newVec()
	e.avo.VPSRLW(operand.U8(4), e.vec(v), r)
	e.Update(machine.And, shifted, fifteen)
	return shifted
}
