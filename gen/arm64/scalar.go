package arm64

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/gen/machine"
)

// isSumOfRegisters reports whether m is Base + Index. An instruction can add an index or a
// displacement to its base, but not both.
func isSumOfRegisters(m machine.Mem) bool { return m.Index != machine.NoReg && m.Disp == 0 }

// address returns m as an operand format and its base register. It adds any index first.
func (e *emitter) address(m machine.Mem) (string, virtual) {
	base := virtual(m.Base)
	if m.Index != machine.NoReg {
		base = e.fresh(integer)
		e.emit("ADD R%d, R%d, R%d", virtual(m.Index), virtual(m.Base), base)
	}
	return fmt.Sprintf("%d(R%%d)", m.Disp), base
}

func (e *emitter) Arg(name string) machine.Reg {
	i := slices.IndexFunc(e.fn.Params, func(p machine.Param) bool { return p.Name == name })
	if i < 0 {
		panic(e.fn.Name + " has no parameter " + name)
	}
	r := e.fresh(integer)
	e.emit(fmt.Sprintf("MOVD %s+%d(FP), R%%d", name, paramSize*i), r)
	return machine.Reg(r)
}

func (e *emitter) Return(r machine.Reg) {
	e.emit(fmt.Sprintf("MOVD R%%d, ret+%d(FP)", paramSize*len(e.fn.Params)), virtual(r))
}

func (e *emitter) Address(m machine.Mem) machine.Reg {
	_, base := e.address(m)
	if isSumOfRegisters(m) {
		return machine.Reg(base)
	}
	r := e.fresh(integer)
	e.emit(fmt.Sprintf("ADD $%d, R%%d, R%%d", m.Disp), base, r)
	return machine.Reg(r)
}

func (e *emitter) LoadInt(m machine.Mem, bytes int) machine.Reg {
	load := [...]string{1: "MOVBU ", 2: "MOVHU ", 4: "MOVWU ", 8: "MOVD "}[bytes]
	operand, regs := e.indexed(m)
	r := e.fresh(integer)
	e.emit(load+operand+", R%d", append(regs, r)...)
	return machine.Reg(r)
}

// indexed is address for the integer instructions, which can add a register themselves.
func (e *emitter) indexed(m machine.Mem) (string, []virtual) {
	regs := []virtual{virtual(m.Base), virtual(m.Index)}
	switch {
	case m.Shift > 0:
		return fmt.Sprintf("(R%%d)(R%%d<<%d)", m.Shift), regs
	case isSumOfRegisters(m):
		return "(R%d)(R%d)", regs
	}
	operand, base := e.address(m)
	return operand, []virtual{base}
}

func (e *emitter) XorByte(m machine.Mem, r machine.Reg) {
	sum := virtual(e.LoadInt(m, 1))
	e.emit("EOR R%d, R%d", virtual(r), sum)
	operand, regs := e.indexed(m)
	e.emit("MOVB R%d, "+operand, append([]virtual{sum}, regs...)...)
}

func (e *emitter) SetInt(r machine.Reg, n int) { e.emit(fmt.Sprintf("MOVD $%d, R%%d", n), virtual(r)) }

func (e *emitter) Advance(r machine.Reg, n int) {
	if n < 0 {
		e.emit(fmt.Sprintf("SUB $%d, R%%d", -n), virtual(r))
	} else {
		e.emit(fmt.Sprintf("ADD $%d, R%%d", n), virtual(r))
	}
}

func (e *emitter) AddInt(r, s machine.Reg) { e.emit("ADD R%d, R%d", virtual(s), virtual(r)) }
func (e *emitter) SubInt(r, s machine.Reg) { e.emit("SUB R%d, R%d", virtual(s), virtual(r)) }

func (e *emitter) ShiftLeft(r machine.Reg, n int) {
	e.emit(fmt.Sprintf("LSL $%d, R%%d", n), virtual(r))
}

func (e *emitter) Prefetch(m machine.Mem) {
	operand, base := e.address(m)
	e.emit("PRFM "+operand+", PLDL2KEEP", base)
}

func (e *emitter) Place(l machine.Label) { e.code = append(e.code, instruction{label: l}) }
func (e *emitter) Jump(l machine.Label)  { e.branch("B ", l) }

func (e *emitter) branch(format string, l machine.Label, regs ...virtual) {
	e.code = append(e.code, instruction{format: format + string(l), regs: regs, target: l})
}

var branches = [...]string{
	machine.Equal:          "BEQ ",
	machine.NotEqual:       "BNE ",
	machine.Less:           "BLT ",
	machine.GreaterOrEqual: "BGE ",
	machine.Greater:        "BGT ",
	machine.LessOrEqual:    "BLE ",
}

func (e *emitter) JumpIf(a machine.Reg, c machine.Cond, b machine.Reg, l machine.Label) {
	e.emit("CMP R%d, R%d", virtual(b), virtual(a))
	e.branch(branches[c], l)
}

func (e *emitter) JumpIfConst(a machine.Reg, c machine.Cond, n int, l machine.Label) {
	switch {
	case n == 0 && c == machine.Equal:
		e.branch("CBZ R%d, ", l, virtual(a))
	case n == 0 && c == machine.NotEqual:
		e.branch("CBNZ R%d, ", l, virtual(a))
	default:
		e.emit(fmt.Sprintf("CMP $%d, R%%d", n), virtual(a))
		e.branch(branches[c], l)
	}
}
