package kernel

import (
	"slices"

	"github.com/rsmend/rsmend/gen/machine"
)

type (
	reg = machine.Reg
	vec = machine.Vec
)

// at returns the address r + disp.
func at(r reg, disp int) machine.Mem { return machine.At(r, disp) }

// indexed returns the address base + index.
func indexed(base, index reg) machine.Mem { return machine.Mem{Base: base, Index: index} }

// A builder is a machine with the conveniences that kernels share. Its methods with
// capital letters are the machine's own.
//
// The types that hold a kernel's registers embed a builder, so that their methods read as
// the kernel's text.
type builder struct {
	machine.Machine
	oddField bool    // this is the kernel's form for the odd fields
	shared   *mapper // nil until the kernel first asks for it
}

func (b *builder) xor(x, y vec) vec   { return b.Do(machine.Xor, x, y) }
func (b *builder) and(x, y vec) vec   { return b.Do(machine.And, x, y) }
func (b *builder) or(x, y vec) vec    { return b.Do(machine.Or, x, y) }
func (b *builder) least(x, y vec) vec { return b.Do(machine.Min, x, y) }

// excess returns x − y, or 0 where y is the greater.
func (b *builder) excess(x, y vec) vec { return b.Do(machine.SubSaturated, x, y) }

// lookup returns table[index], within each block.
func (b *builder) lookup(table, index vec) vec { return b.Do(machine.Lookup, table, index) }

// zip interleaves the bytes of x and y, within each block.
func (b *builder) zip(x, y vec) (low, high vec) {
	low = b.Do(machine.ZipLow, x, y)
	high = b.Do(machine.ZipHigh, x, y)
	return low, high
}

// accumulate emits sum ^= term, which is addition in every field.
func (b *builder) accumulate(sum, term vec) { b.Update(machine.Xor, sum, term) }

// addTo emits *m ^= v.
func (b *builder) addTo(m machine.Mem, v vec) { b.Store(m, b.xor(v, b.Operand(m))) }

// zeros returns n accumulators.
func (b *builder) zeros(n int) []vec {
	sums := make([]vec, n)
	for i := range sums {
		sums[i] = b.Splat(0)
	}
	return sums
}

// reduce combines accumulators, as a balanced tree.
func (b *builder) reduce(op machine.Op, vs []vec) vec {
	if len(vs) == 1 {
		return vs[0]
	}
	left := b.reduce(op, vs[:len(vs)/2])
	right := b.reduce(op, vs[len(vs)/2:])
	return b.Do(op, left, right)
}

// copyInt returns a new register with the value of r.
func (b *builder) copyInt(r reg) reg { return b.Address(at(r, 0)) }

// newInt returns a new register that holds n. A machine makes a register only from
// something, so this copies another and then overwrites the copy.
func (b *builder) newInt(other reg, n int) reg {
	r := b.copyInt(other)
	b.SetInt(r, n)
	return r
}

// rowsArg returns an argument that counts rows, as a number of bytes.
func (b *builder) rowsArg(name string) reg {
	r := b.Arg(name)
	b.ShiftLeft(r, rowShift)
	return r
}

// termsPerAdd returns how many terms the backend adds to a sum in one instruction,
// if they come one after another.
func (b *builder) termsPerAdd() int {
	if _, ok := b.Machine.(machine.Quad); ok {
		return 2
	}
	return 1
}

// hasManyRegisters tells AVX-512 and NEON, with 32 vector registers, from AVX2, with 16.
func (b *builder) hasManyRegisters() bool { return b.Shape().Registers >= 32 }

// while emits: for x cond y { body }.
func (b *builder) while(x reg, cond machine.Cond, y reg, body func()) {
	top := b.NewLabel("loop")
	done := b.NewLabel("done")
	b.JumpIf(x, cond.Not(), y, done)
	b.Place(top)
	body()
	b.JumpIf(x, cond, y, top)
	b.Place(done)
}

// countDown emits: for ; count >= step; count -= step { body }. count is not negative.
// What it leaves in count can go on to a loop with a smaller step.
func (b *builder) countDown(count reg, step int, body func()) {
	enough := machine.GreaterOrEqual
	limit := step
	if step == 1 { // arm64 compares with 0 and jumps in one instruction
		enough = machine.NotEqual
		limit = 0
	}
	top := b.NewLabel("loop")
	done := b.NewLabel("done")
	b.JumpIfConst(count, enough.Not(), limit, done)
	b.Place(top)
	body()
	b.Advance(count, -step)
	b.JumpIfConst(count, enough, limit, top)
	b.Place(done)
}

// unrolled emits loops that run body count times: one with so many copies of it, and one
// for the remainder. body is told which copy it is, so that each can have its own accumulator.
func (b *builder) unrolled(count reg, copies int, body func(i int)) {
	for _, n := range slices.Compact([]int{copies, 1}) {
		b.countDown(count, n, func() {
			for i := range n {
				body(i)
			}
		})
	}
}
