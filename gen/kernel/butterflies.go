package kernel

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/gen/machine"
)

// butterflies is one or two rounds of the FFT in fft.go, or of its inverse, on runs of symbols.
// Over a Cantor basis, group g of any round has twiddle g, so it lies over twiddles 2g and 2g+1.
func butterflies(planes, radix int, inverse bool) Kernel {
	k := Kernel{
		Name:   fmt.Sprintf("Forward%dx%d", radix, 8*planes),
		Doc:    fmt.Sprintf("transforms groups of %d runs, each of length rows of symbols and pitch bytes apart, with the twiddles from outer on, and from inner", radix),
		Params: "rows *byte, pitch int, length int, groups int, outer *uint64, inner *uint64",
	}
	pairs := [][3]int{{0, 1, 0}} // two points and their twiddle
	if radix == 4 {
		pairs = [][3]int{{0, 2, 0}, {1, 3, 0}, {0, 1, 1}, {2, 3, 2}}
	}
	if inverse {
		k.Name = "Inverse" + k.Name[len("Forward"):]
		slices.Reverse(pairs)
	}
	k.body = func(b *builder) {
		m, first, pitch, outer, inner := b.mapper(), b.Arg("rows"), b.Arg("pitch"), b.Arg("outer"), b.Arg("inner")
		b.countDown(b.Arg("groups"), 1, func() {
			twiddles := []block{m.blockAt(outer, 0, planes), m.blockAt(inner, 0, planes), m.blockAt(inner, 1, planes)}[:radix-1]
			if registers := len(twiddles) * planes * planes; m.galois != nil && 2*registers <= b.Shape().Registers || planes == 1 {
				for i, f := range twiddles {
					twiddles[i] = f.keep(planes)
				}
			}
			points := []reg{first}
			for p := 1; p < radix; p++ {
				points = append(points, b.Address(machine.Mem{Base: points[p-1], Index: pitch}))
			}
			offset := b.copyInt(pitch)
			b.SetInt(offset, 0)
			b.alongRun(b.Arg("length"), offset, planes, 1, func([]int) {
				var x []symbol
				for _, p := range points {
					x = append(x, b.loadSymbol(machine.Mem{Base: p, Index: offset}, planes))
				}
				for _, pair := range pairs {
					m.butterflyOf(x[pair[0]], x[pair[1]], twiddles[pair[2]], inverse)
				}
				for i, p := range points {
					b.storeSymbol(machine.Mem{Base: p, Index: offset}, x[i])
				}
			})
			for range radix {
				b.AddInt(first, pitch)
			}
			b.Advance(outer, planes*planes*m.size)
			b.Advance(inner, 2*planes*planes*m.size)
		})
	}
	return k
}

func (m *mapper) butterflyOf(low, high symbol, twiddle block, inverse bool) {
	for step := range 2 {
		if inverse == (step == 1) {
			m.addProducts([]symbol{low}, twiddle, [][]operand{m.splitSymbol(high)})
			continue
		}
		for i := range high {
			m.accumulate(high[i], low[i])
		}
	}
}
