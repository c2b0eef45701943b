package x86

import (
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// fuseWindow bounds, in instructions, how much longer fusing keeps an operand in a register.
// It is a judgement. Too large a value makes some kernel run out of registers and fail to
// generate; too small a one shows in BenchmarkSyndromes and BenchmarkShardEncode on AVX-512.
const fuseWindow = 24

// threeWayXor is the truth table of a ^ b ^ c, as VPTERNLOGD takes it.
const threeWayXor = 0x96

// fuseXors turns "sum ^= a … sum ^= b" into one three-way XOR, in the place of the second.
// Only AVX-512 has VPXORD, so it leaves the others alone. It runs before registers are allocated.
func fuseXors(f *ir.Function) error {
	for at := 0; at < len(f.Nodes); {
		window := f.Nodes[at:min(len(f.Nodes), at+fuseWindow)]
		distance := distanceToPartner(window)
		if distance == 0 {
			at++
			continue
		}
		first, _ := asAccumulation(window[0])
		second, _ := asAccumulation(window[distance])
		fused, err := x86.VPTERNLOGD(operand.U8(threeWayXor), second.term, first.term, first.sum)
		if err != nil {
			return err
		}
		window[distance] = fused
		f.Nodes = slices.Delete(f.Nodes, at, at+1)
	}
	return nil
}

// distanceToPartner returns the index of the node that the first can be fused with, or 0.
func distanceToPartner(nodes []ir.Node) int {
	first, ok := asAccumulation(nodes[0])
	if !ok {
		return 0
	}
	term, ok := first.term.(reg.Register)
	if !ok {
		return 0 // the fused instruction can read memory only for its second term
	}
	for i := 1; i < len(nodes); i++ {
		second, ok := asAccumulation(nodes[i])
		if ok && second.sum == first.sum {
			return i
		}
		if !canPostpone(first.sum, term, nodes[i]) {
			break
		}
	}
	return 0
}

// canPostpone reports whether "sum ^= term" can be moved to after a node.
func canPostpone(sum, term reg.Register, n ir.Node) bool {
	in, ok := n.(*ir.Instruction)
	if !ok || in.IsBranch { // a label or a jump
		return false
	}
	mentionsSum := slices.Contains(in.Registers(), sum)
	changesTerm := slices.Contains(in.OutputRegisters(), term)
	return !mentionsSum && !changesTerm
}

// An accumulation is the instruction "sum ^= term".
type accumulation struct {
	sum  reg.Register
	term operand.Op // a register other than sum, or memory
}

func asAccumulation(n ir.Node) (a accumulation, ok bool) {
	in, ok := n.(*ir.Instruction)
	if !ok || in.Opcode != "VPXORD" {
		return accumulation{}, false
	}
	term := in.Operands[0]
	source, result := in.Operands[1], in.Operands[2]
	if source != result || term == source {
		return accumulation{}, false
	}
	sum, ok := result.(reg.Register)
	return accumulation{sum: sum, term: term}, ok
}
