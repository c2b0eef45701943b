package kernel

// The additive FFT of Lin, Chung and Han, one block of points at a time. With
// half = 2^k and t the block's twiddle for that pair, a butterfly is
//
//	a[i] += t·a[i+half];  a[i+half] += a[i]
//
// and its transpose is the same two lines the other way round. Coefficients
// beyond the first block fold in through one constant per block and group.

import "github.com/rsmend/rsmend/gen/machine"

// Block returns the number of points that an FFT kernel keeps in registers.
func Block(s machine.Shape) int { return s.Registers / 2 }

// butterflies emits one round. Twiddles are numbered as the nodes of a heap,
// the widest butterfly first.
func (m *mapper) butterflies(a []vec, half int, twiddles reg, butterfly func(t loadedMap, low, high vec)) {
	for start := 0; start < len(a); start += 2 * half {
		t := m.load(twiddles, (len(a)+start)/(2*half)-1)
		for i := start; i < start+half; i++ {
			butterfly(t, a[i], a[i+half])
		}
	}
}

// pointRow returns the row of the block's point i.
func (b *builder) pointRow(rows, offsets reg, i int) machine.Mem {
	return machine.Mem{Base: rows, Index: b.LoadInt(at(offsets, 4*i), 4)}
}

// dst[j] += Σ basis_j(point)·weight_point(src[point])
var moments = Kernel{
	Name:   "Moments",
	Doc:    "adds the transposed FFT of the rows at offsets to dst, and prefetches a row's worth of ahead per point",
	Params: "dst *byte, groups int, src *byte, offsets *uint32, blocks int, maps *byte, ahead uintptr",
	body: func(b *builder) {
		m, size := b.mapper(), Block(b.Shape())
		src, offsets, maps, ahead := b.Arg("src"), b.Arg("offsets"), b.Arg("maps"), b.Arg("ahead")
		b.countDown(b.Arg("blocks"), 1, func() {
			a := make([]vec, size)
			for i := range a {
				a[i] = m.apply(m.load(maps, i), m.split(b.Load(b.pointRow(src, offsets, i))))
				if i*row < size*b.Shape().Width {
					b.Prefetch(at(ahead, i*row))
				}
			}
			b.Advance(ahead, size*b.Shape().Width)
			b.Advance(offsets, 4*size)
			b.Advance(maps, size*m.size)
			for half := 1; half < size; half *= 2 {
				m.butterflies(a, half, maps, func(t loadedMap, low, high vec) {
					b.accumulate(low, high)
					b.accumulate(high, m.apply(t, m.split(low)))
				})
			}
			b.Advance(maps, (size-1)*m.size)

			dst, groups := b.Arg("dst"), b.Arg("groups")
			for i, v := range a {
				b.addTo(at(dst, i*row), v)
			}
			b.Advance(groups, -1)
			b.countDown(groups, 1, func() {
				b.Advance(dst, size*row)
				fold := m.load(maps, 0)
				for i, v := range a {
					b.addTo(at(dst, i*row), m.apply(fold, m.split(v)))
				}
				b.Advance(maps, m.size)
			})
		})
	},
}

// dst[point] = Σ basis_j(point)·src[j]
var evaluate = Kernel{
	Name:   "Evaluate",
	Doc:    "writes the FFT of count coefficients, zero-padded to a block, to the rows at offsets",
	Params: "dst *byte, offsets *uint32, blocks int, src *byte, count int, maps *byte, pitch int",
	body: func(b *builder) {
		m, size := b.mapper(), Block(b.Shape())
		dst, offsets, maps, pitch := b.Arg("dst"), b.Arg("offsets"), b.Arg("maps"), b.Arg("pitch")
		b.countDown(b.Arg("blocks"), 1, func() {
			src, left := b.Arg("src"), b.Arg("count")
			a := make([]vec, size)
			for i := range a {
				a[i] = b.Load(at(src, i*row))
			}

			group, folded := b.NewLabel("group"), b.NewLabel("folded")
			folds := b.Address(at(maps, (size-1)*m.size))
			b.Place(group)
			b.Advance(left, -size)
			b.Advance(src, size*row)
			b.JumpIfConst(left, machine.LessOrEqual, 0, folded)
			fold := m.load(folds, 0)
			for i, v := range a {
				if i > 0 {
					b.JumpIfConst(left, machine.Equal, i, folded)
				}
				b.accumulate(v, m.apply(fold, m.split(b.Load(at(src, i*row)))))
			}
			b.Advance(folds, m.size)
			b.Jump(group)
			b.Place(folded)

			for half := size / 2; half >= 1; half /= 2 {
				m.butterflies(a, half, maps, func(t loadedMap, low, high vec) {
					b.accumulate(low, m.apply(t, m.split(high)))
					b.accumulate(high, low)
				})
			}
			for i, v := range a {
				b.Store(b.pointRow(dst, offsets, i), v)
			}
			b.Advance(offsets, 4*size)
			b.AddInt(maps, pitch)
		})
	},
}
