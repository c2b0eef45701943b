package vec

import "math/bits"

func chienGeneric(dst *Bits, s *Search, t *Transform, coefficients []Row) {
	var values [EvaluateBlock]Row
	for block := range s.blocks {
		evaluateGeneric(&values, coefficients, t.maps.whole[block*evaluationMaps(t.groups):])
		zeroBitsGeneric(&dst[block], &values, s.wanted[block][0])
	}
}

// zeroBitsGeneric sets bit i of each lane of dst where values[i] is zero, if wanted has that bit.
func zeroBitsGeneric(dst *Row, values *[EvaluateBlock]Row, wanted byte) {
	*dst = Row{}
	for i := range values {
		for zeros := ^nonZeroLanes(&values[i]); zeros != 0; zeros &= zeros - 1 {
			dst[Lowest(zeros)] |= (1 << i) & wanted
		}
	}
}

func rootsGeneric(dst, marks []Row, name Map, waits *Row, first int) {
	clear(dst)
	var listed [Lanes]int // the next row of dst, for each lane
	for l, n := range waits {
		listed[l] = max(0, int(n)-first)
	}
	for block := range marks {
		for lanes := nonZeroLanes(&marks[block]); lanes != 0; lanes &= lanes - 1 {
			l := Lowest(lanes)
			for rest := marks[block][l]; rest != 0 && listed[l] < len(dst); rest &= rest - 1 {
				point := EvaluateBlock*block + bits.TrailingZeros8(rest)
				dst[listed[l]][l] = name.Of(byte(point))
				listed[l]++
			}
		}
	}
}
