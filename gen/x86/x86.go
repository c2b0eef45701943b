// Package x86 implements the kernel machine with Avo, for AVX2 with and
// without GFNI, and for AVX-512.
//
// Avo has virtual registers of its own, and allocates them. So most operations of the machine
// are one call of Avo's, whose operands are in the order of Go's assembler: the result last.
//
// Start with [Target.Emit]. The operations are in scalar.go, vector.go and mask.go, and those
// that not every backend has in extensions.go. fuse.go is the one optimization.
package x86

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"

	"github.com/rsmend/rsmend/gen/machine"
)

// A Target is a set of x86 extensions. AVX512 needs GFNI.
type Target struct{ AVX512, GFNI bool }

// Shape returns the target's vector width and register count.
func (t Target) Shape() machine.Shape {
	if t.AVX512 {
		return machine.Shape{Width: 64, Registers: 32}
	}
	return machine.Shape{Width: 32, Registers: 16}
}

// Emit returns an assembly file that holds funcs.
func (t Target) Emit(funcs []machine.Func) ([]byte, error) {
	ctx := build.NewContext()
	ctx.ConstraintExpr(strings.ReplaceAll(machine.Assembly, " && ", ","))
	for _, f := range funcs {
		ctx.Function(f.Name)
		ctx.Attributes(attr.NOSPLIT)
		ctx.SignatureExpr("func" + f.Signature())
		e := &emitter{Target: t, avo: ctx, ints: make([]reg.GPVirtual, 1)}
		f.Body(e.withExtensions())
		ctx.VZEROUPPER()
		ctx.RET()
	}
	file, err := ctx.Result()
	if err != nil {
		return nil, err
	}
	passes := pass.Concat(
		pass.FunctionPass(fuseXors),
		pass.InstructionPass(pruneInputs),
		pass.Compile, // allocates the registers
		pass.FunctionPass(t.checkRegisters),
	)
	if err := passes.Execute(file); err != nil {
		return nil, err
	}
	return printer.NewGoAsm(printer.Config{Name: "gen"}).Print(file)
}

// pruneInputs corrects two reads that Avo assumes and the processor does not
// make. Each would keep a register alive from the start of the function.
func pruneInputs(i *ir.Instruction) error {
	switch {
	case i.Opcode == "VPXORD" && i.Operands[0] == i.Operands[1]: // zeroing
		i.Inputs = nil
		i.CancellingInputs = false
	case i.Opcode == "VPBLENDMB": // writes every lane
		i.Inputs = i.Operands[:3]
	}
	return nil
}

// checkRegisters rejects Y16 and above where there is no AVX-512. Avo hands them
// out when the first sixteen run short, and the assembler would then silently
// choose the AVX-512 encoding.
func (t Target) checkRegisters(f *ir.Function) error {
	tooHigh := func(r reg.Register) bool {
		return r.Kind() == reg.KindVector && int(r.ID().Index()) >= t.Shape().Registers
	}
	for _, i := range f.Instructions() {
		if slices.ContainsFunc(i.Registers(), tooHigh) {
			return fmt.Errorf("%s needs more than %d vector registers", f.Name, t.Shape().Registers)
		}
	}
	return nil
}
