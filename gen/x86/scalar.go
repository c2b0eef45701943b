package x86

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/rsmend/rsmend/gen/machine"
)

// An emitter builds one function. Machine registers index its three lists.
type emitter struct {
	Target
	machine.Labels
	avo     *build.Context
	ints    []reg.GPVirtual // the first is unused, for machine.NoReg
	vectors []operand.Op    // a register, or memory not yet loaded
	masks   []reg.Register
}

// newInt returns a new register, as the kernel names it and as Avo does.
func (e *emitter) newInt() (machine.Reg, reg.GPVirtual) {
	r := e.avo.GP64()
	e.ints = append(e.ints, r)
	return machine.Reg(len(e.ints) - 1), r
}

func (e *emitter) mem(m machine.Mem) operand.Mem {
	address := operand.Mem{Base: e.ints[m.Base], Disp: m.Disp}
	if m.Index != machine.NoReg {
		address.Index = e.ints[m.Index]
		address.Scale = 1 << m.Shift
	}
	return address
}

func (e *emitter) Arg(name string) machine.Reg {
	id, r := e.newInt()
	e.avo.Load(e.avo.Param(name), r)
	return id
}

func (e *emitter) Return(r machine.Reg) { e.avo.Store(e.ints[r], e.avo.ReturnIndex(0)) }

func (e *emitter) Address(m machine.Mem) machine.Reg {
	id, r := e.newInt()
	if m.Index == machine.NoReg && m.Disp == 0 {
		e.avo.MOVQ(e.ints[m.Base], r)
	} else {
		e.avo.LEAQ(e.mem(m), r)
	}
	return id
}

func (e *emitter) LoadInt(m machine.Mem, bytes int) machine.Reg {
	id, r := e.newInt()
	switch bytes {
	case 1:
		e.avo.MOVBQZX(e.mem(m), r)
	case 2:
		e.avo.MOVWQZX(e.mem(m), r)
	case 4:
		e.avo.MOVL(e.mem(m), r.As32())
	default:
		e.avo.MOVQ(e.mem(m), r)
	}
	return id
}

func (e *emitter) XorByte(m machine.Mem, r machine.Reg) { e.avo.XORB(e.ints[r].As8(), e.mem(m)) }

func (e *emitter) SetInt(r machine.Reg, n int)    { e.avo.MOVQ(operand.I32(n), e.ints[r]) }
func (e *emitter) Advance(r machine.Reg, n int)   { e.avo.ADDQ(operand.I32(n), e.ints[r]) }
func (e *emitter) AddInt(r, s machine.Reg)        { e.avo.ADDQ(e.ints[s], e.ints[r]) }
func (e *emitter) SubInt(r, s machine.Reg)        { e.avo.SUBQ(e.ints[s], e.ints[r]) }
func (e *emitter) ShiftLeft(r machine.Reg, n int) { e.avo.SHLQ(operand.U8(n), e.ints[r]) }
func (e *emitter) Prefetch(m machine.Mem)         { e.avo.PREFETCHT0(e.mem(m)) }
func (e *emitter) Place(l machine.Label)          { e.avo.Label(string(l)) }
func (e *emitter) Jump(l machine.Label)           { e.avo.JMP(operand.LabelRef(l)) }

func (e *emitter) JumpIf(a machine.Reg, c machine.Cond, b machine.Reg, l machine.Label) {
	e.avo.CMPQ(e.ints[a], e.ints[b])
	e.branch(c, l)
}

func (e *emitter) JumpIfConst(a machine.Reg, c machine.Cond, n int, l machine.Label) {
	e.avo.CMPQ(e.ints[a], operand.I32(n))
	e.branch(c, l)
}

func (e *emitter) branch(c machine.Cond, l machine.Label) {
	jumps := [...]func(operand.Op){
		machine.Equal:          e.avo.JEQ,
		machine.NotEqual:       e.avo.JNE,
		machine.Less:           e.avo.JLT,
		machine.GreaterOrEqual: e.avo.JGE,
		machine.Greater:        e.avo.JGT,
		machine.LessOrEqual:    e.avo.JLE,
	}
	jumps[c](operand.LabelRef(l))
}
