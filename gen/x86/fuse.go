package x86

import (
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// fuseWindow bounds how much longer fusing keeps an operand in a register.
const fuseWindow = 24

// fuseXors turns "sum ^= a … sum ^= b" into one three-way XOR, where nothing
// between mentions sum or changes a. It runs before registers are allocated.
func fuseXors(f *ir.Function) error {
	for at := 0; at < len(f.Nodes); at++ {
		sum, term, ok := inPlaceXor(f.Nodes[at])
		a, inRegister := term.(reg.Register)
		if !ok || !inRegister {
			continue
		}
		for later := at + 1; later < min(len(f.Nodes), at+fuseWindow); later++ {
			if target, b, ok := inPlaceXor(f.Nodes[later]); ok && target == sum {
				fused, err := x86.VPTERNLOGD(operand.U8(0x96), b, a, sum)
				if err != nil {
					return err
				}
				f.Nodes[later] = fused
				f.Nodes = slices.Delete(f.Nodes, at, at+1)
				at--
				break
			}
			i, ok := f.Nodes[later].(*ir.Instruction)
			if !ok || i.IsBranch || slices.Contains(i.Registers(), sum) || slices.Contains(i.OutputRegisters(), a) {
				break
			}
		}
	}
	return nil
}

func inPlaceXor(n ir.Node) (sum reg.Register, term operand.Op, ok bool) {
	i, ok := n.(*ir.Instruction)
	if !ok || i.Opcode != "VPXORD" || i.Operands[1] != i.Operands[2] || i.Operands[0] == i.Operands[1] {
		return nil, nil, false
	}
	sum, ok = i.Operands[2].(reg.Register)
	return sum, i.Operands[0], ok
}
