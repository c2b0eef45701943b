package arm64

import (
	"fmt"

	"github.com/rsmend/rsmend/gen/machine"
)

// A vector is one block of 16 lanes, and a mask is a vector of 0x00 and 0xff.

func (e *emitter) Load(m machine.Mem) machine.Vec {
	v := e.fresh(vector)
	if isSumOfRegisters(m) {
		e.word(0x3ce06800, "ldr q%d, [x%d, x%d]", v, virtual(m.Base), virtual(m.Index))
	} else {
		operand, base := e.address(m)
		e.emit("FMOVQ "+operand+", F%d", base, v)
	}
	return machine.Vec(v)
}

func (e *emitter) Store(m machine.Mem, v machine.Vec) {
	if isSumOfRegisters(m) {
		e.word(0x3ca06800, "str q%d, [x%d, x%d]", virtual(v), virtual(m.Base), virtual(m.Index))
		return
	}
	operand, base := e.address(m)
	e.emit("FMOVQ F%d, "+operand, virtual(v), base)
}

func (e *emitter) LoadTables(m machine.Mem) (machine.Vec, machine.Vec) {
	operand, base := e.address(m)
	first := e.fresh(vector)
	second := e.fresh(vector)
	e.emit("FLDPQ "+operand+", (F%d, F%d)", base, first, second)
	return machine.Vec(first), machine.Vec(second)
}

// MulWide multiplies each half of the lanes into 16-bit products, and then sorts their bytes.
func (e *emitter) MulWide(a, b machine.Vec) (low, high machine.Vec) {
	lower := e.fresh(vector)
	upper := e.fresh(vector)
	odd := e.fresh(vector)
	even := e.fresh(vector)
	e.emit("VPMULL V%d.B8, V%d.B8, V%d.H8", virtual(b), virtual(a), lower)
	e.emit("VPMULL2 V%d.B16, V%d.B16, V%d.H8", virtual(b), virtual(a), upper)
	e.emit("VUZP2 V%d.B16, V%d.B16, V%d.B16", upper, lower, odd)
	e.emit("VUZP1 V%d.B16, V%d.B16, V%d.B16", upper, lower, even)
	return machine.Vec(even), machine.Vec(odd)
}

func (e *emitter) Operand(m machine.Mem) machine.Vec           { return e.Load(m) }
func (e *emitter) LoadTable(m machine.Mem) machine.Vec         { return e.Load(m) }
func (e *emitter) LoadBlocks(blocks []machine.Mem) machine.Vec { return e.Load(blocks[0]) }
func (e *emitter) StoreBlocks(at []machine.Mem, v machine.Vec) { e.Store(at[0], v) }

func (e *emitter) Splat(b byte) machine.Vec {
	v := e.fresh(vector)
	e.emit(fmt.Sprintf("VMOVI $%d, V%%d.B16", b), v)
	return machine.Vec(v)
}

func (e *emitter) SplatInt(r machine.Reg) machine.Vec {
	v := e.fresh(vector)
	e.emit("VDUP R%d, V%d.B16", virtual(r), v)
	return machine.Vec(v)
}

func (e *emitter) Do(op machine.Op, a, b machine.Vec) machine.Vec {
	v := e.fresh(vector)
	e.binary(op, v, virtual(a), virtual(b))
	return machine.Vec(v)
}

func (e *emitter) Update(op machine.Op, a, b machine.Vec) {
	e.binary(op, virtual(a), virtual(a), virtual(b))
}

// mnemonics has the operations that Go's assembler knows, and spells alike.
var mnemonics = map[machine.Op]string{
	machine.Xor:     "VEOR",
	machine.And:     "VAND",
	machine.Or:      "VORR",
	machine.Add:     "VADD",
	machine.Sub:     "VSUB",
	machine.Min:     "VUMIN",
	machine.ZipLow:  "VZIP1",
	machine.ZipHigh: "VZIP2",
}

func (e *emitter) binary(op machine.Op, result, a, b virtual) {
	switch {
	case mnemonics[op] != "":
		e.emit(mnemonics[op]+" V%d.B16, V%d.B16, V%d.B16", b, a, result)
	case op == machine.Lookup:
		e.emit("VTBL V%d.B16, [V%d.B16], V%d.B16", b, a, result)
	case op == machine.AddSaturated:
		e.word(0x6e200c00, "uqadd v%d.16b, v%d.16b, v%d.16b", result, a, b)
	case op == machine.SubSaturated:
		e.word(0x6e202c00, "uqsub v%d.16b, v%d.16b, v%d.16b", result, a, b)
	default:
		panic(fmt.Sprintf("arm64 cannot encode operation %d", op))
	}
}

func (e *emitter) Set(dst, src machine.Vec) {
	e.emit("VMOV V%d.B16, V%d.B16", virtual(src), virtual(dst))
}

func (e *emitter) HighNibbles(x, _ machine.Vec) machine.Vec {
	v := e.fresh(vector)
	e.emit("VUSHR $4, V%d.B16, V%d.B16", virtual(x), v)
	return machine.Vec(v)
}

func (e *emitter) IsZero(x machine.Vec) machine.Mask {
	k := e.fresh(vector)
	e.word(0x4e209800, "cmeq v%d.16b, v%d.16b, #0", k, virtual(x))
	return machine.Mask(k)
}

func (e *emitter) Select(k machine.Mask, ifTrue, ifFalse machine.Vec) machine.Vec {
	v := e.fresh(vector)
	e.Set(machine.Vec(v), machine.Vec(k))
	e.emit("VBSL V%d.B16, V%d.B16, V%d.B16", virtual(ifFalse), virtual(ifTrue), v)
	return machine.Vec(v)
}

func (e *emitter) Keep(k machine.Mask, x machine.Vec) machine.Vec {
	return e.Do(machine.And, x, machine.Vec(k))
}

func (e *emitter) Drop(k machine.Mask, x machine.Vec) machine.Vec {
	v := e.fresh(vector)
	e.word(0x4e601c00, "bic v%d.16b, v%d.16b, v%d.16b", v, virtual(x), virtual(k))
	return machine.Vec(v)
}

func (e *emitter) Count(k machine.Mask, sum, _ machine.Vec) {
	e.Update(machine.Sub, sum, machine.Vec(k)) // 0xff is −1
}

// JumpIfAllZero takes the greater of each two lanes, which leaves eight for an integer register.
func (e *emitter) JumpIfAllZero(x machine.Vec, l machine.Label) {
	folded := e.fresh(vector)
	r := e.fresh(integer)
	e.word(0x6e20a400, "umaxp v%d.16b, v%d.16b, v%d.16b", folded, virtual(x), virtual(x))
	e.emit("VMOV V%d.D[0], R%d", folded, r)
	e.branch("CBZ R%d, ", l, r)
}

// StoreNonZeroBits turns each lane into 0 or 1, then three times shifts the
// upper half of ever wider elements down onto the lower.
func (e *emitter) StoreNonZeroBits(m machine.Mem, x machine.Vec) {
	bits := virtual(e.Do(machine.Min, x, e.Splat(1)))
	e.emit("VUSRA $7, V%d.H8, V%d.H8", bits, bits)
	e.emit("VUSRA $14, V%d.S4, V%d.S4", bits, bits)
	e.emit("VUSRA $28, V%d.D2, V%d.D2", bits, bits)
	e.emit("VMOV V%d.B[8], V%d.B[1]", bits, bits)
	r := e.fresh(integer)
	e.emit("VMOV V%d.H[0], R%d", bits, r)
	operand, base := e.address(m)
	e.emit("MOVH R%d, "+operand, r, base)
}
