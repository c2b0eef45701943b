// Package kernel describes every vector kernel once, for all backends. The
// specification of each is its pure-Go form in internal/vec.
//
// Most kernels work on a tile: rows of 64 lanes, where lane l of every row
// belongs to codeword l. One call covers one vector's width of each row, so a
// narrower backend is called two or four times per tile.
package kernel

import (
	"slices"
	"strings"

	"github.com/rsmend/rsmend/gen/machine"
)

type (
	reg = machine.Reg
	vec = machine.Vec
)

var at = machine.At

// The distance between rows of a tile.
const (
	rowShift = 6
	row      = 1 << rowShift
)

// A Kernel is the description of one function.
type Kernel struct {
	Name    string
	Doc     string
	Params  string // as in Go, with a type after each name
	Returns bool   // an int

	// A kernel that multiplies lane by lane needs a second form if it is to
	// serve the odd fields: see arithmetic.
	OddForm bool
	body    func(*builder)
}

// All lists the kernels.
func All() []Kernel {
	kernels := []Kernel{
		gather, scatter, nonZero, union,
		moments, rebase(false), rebase(true), addRows, product,
		newton, berlekampMassey, chien, zeroBits, roots, substitute, settle, timesRows, translate, patch, discard, pair, pick,
		mul, mulAdd, combine, wordMassey,
		wideProduct(1), wideProduct(wideOutputs), wideScale, unzip, zip, swapHalves,
	}
	for planes := 1; planes <= widePlanes; planes++ {
		kernels = append(kernels, butterflies(planes, 2, false), butterflies(planes, 2, true), butterflies(planes, 4, false), butterflies(planes, 4, true))
	}
	for outputs := 1; outputs <= matrixOutputs; outputs++ {
		kernels = append(kernels, matrix(outputs))
	}
	return kernels
}

// Func returns the kernel as a function called name.
func (k Kernel) Func(name string, oddField bool) machine.Func {
	f := machine.Func{Name: name, Returns: k.Returns}
	for param := range strings.SplitSeq(k.Params, ", ") {
		name, goType, _ := strings.Cut(param, " ")
		f.Params = append(f.Params, machine.Param{Name: name, Type: goType})
	}
	f.Body = func(m machine.Machine) { k.body(&builder{Machine: m, oddField: oddField}) }
	return f
}

// A builder is a machine with the conveniences that kernels share.
type builder struct {
	machine.Machine
	oddField bool
	shared   *mapper
}

func (b *builder) xor(x, y vec) vec    { return b.Do(machine.Xor, x, y) }
func (b *builder) accumulate(x, y vec) { b.Update(machine.Xor, x, y) }
func (b *builder) copyInt(r reg) reg   { return b.Address(at(r, 0)) }

// addTo emits *m ^= v.
func (b *builder) addTo(m machine.Mem, v vec) { b.Store(m, b.xor(v, b.Operand(m))) }

// termsPerAdd returns how many terms the backend adds to a sum in one instruction,
// if they come one after another.
func (b *builder) termsPerAdd() int {
	if _, ok := b.Machine.(machine.Quad); ok {
		return 2
	}
	return 1
}

// rowsArg returns an argument that counts rows, as a number of bytes.
func (b *builder) rowsArg(name string) reg {
	r := b.Arg(name)
	b.ShiftLeft(r, rowShift)
	return r
}

// A cell is a variable, in a register or in memory.
type cell struct {
	get func() vec
	set func(vec)
}

// cells returns a maker of cells, which takes the first value.
func (b *builder) cells(spare func(int) machine.Mem, inRegisters bool) func(vec) cell {
	used := 0
	return func(v vec) cell {
		if inRegisters {
			return cell{func() vec { return v }, func(x vec) { b.Set(v, x) }}
		}
		home := spare(used)
		used++
		b.Store(home, v)
		return cell{func() vec { return b.Load(home) }, func(x vec) { b.Store(home, x) }}
	}
}

// zeros returns n accumulators.
func (b *builder) zeros(n int) []vec {
	sums := make([]vec, n)
	for i := range sums {
		sums[i] = b.Splat(0)
	}
	return sums
}

// while emits: for x cond y { body }.
func (b *builder) while(x reg, cond machine.Cond, y reg, body func()) {
	top, done := b.NewLabel("loop"), b.NewLabel("done")
	b.JumpIf(x, cond.Not(), y, done)
	b.Place(top)
	body()
	b.JumpIf(x, cond, y, top)
	b.Place(done)
}

// unrolled emits body count times. It is told which of so many copies it is, so
// that each can have its own accumulator.
func (b *builder) unrolled(count reg, copies int, body func(i int)) {
	for _, n := range slices.Compact([]int{copies, 1}) {
		b.countDown(count, n, func() {
			for i := range n {
				body(i)
			}
		})
	}
}

// reduce combines accumulators.
func (b *builder) reduce(op machine.Op, vs []vec) vec {
	if len(vs) == 1 {
		return vs[0]
	}
	return b.Do(op, b.reduce(op, vs[:len(vs)/2]), b.reduce(op, vs[len(vs)/2:]))
}

// countDown emits: for ; count >= step; count -= step { body }. count is not negative.
func (b *builder) countDown(count reg, step int, body func()) {
	enough, limit := machine.GreaterOrEqual, step
	if step == 1 {
		enough, limit = machine.NotEqual, 0
	}
	top, done := b.NewLabel("loop"), b.NewLabel("done")
	b.JumpIfConst(count, enough.Not(), limit, done)
	b.Place(top)
	body()
	b.Advance(count, -step)
	b.JumpIfConst(count, enough, limit, top)
	b.Place(done)
}
