package kernel

// The additive FFT of Lin, Chung and Han, one block of points at a time. With
// half = 2^k and t the block's twiddle for that pair, a butterfly is
//
//	a[i] += t·a[i+half];  a[i+half] += a[i]
//
// and its transpose is the same two lines the other way round. Coefficients
// beyond the first block fold in through one constant per block and group.

import "github.com/rsmend/rsmend/gen/machine"

// The number of points in a block.
const (
	momentsBlock  = 32
	evaluateBlock = 8
)

// round emits one round of butterflies over a, the points of a block of the given size
// from first on. Twiddles are numbered as the nodes of a heap: 0 for the widest butterflies,
// 1 and 2 for those of either half, and so on.
func (m *mapper) round(a []vec, first, size, half int, twiddles reg, butterfly func(t loadedMap, low, high vec)) {
	for start := 0; start < len(a); start += 2 * half {
		node := (size+first+start)/(2*half) - 1
		t := m.load(twiddles, node)
		for i := start; i < start+half; i++ {
			butterfly(t, a[i], a[i+half])
		}
	}
}

func (m *mapper) forwardButterfly(t loadedMap, low, high vec) {
	m.applyInto(low, t, m.split(high))
	m.accumulate(high, low)
}

func (m *mapper) transposedButterfly(t loadedMap, low, high vec) {
	m.accumulate(low, high)
	m.accumulate(high, m.apply(t, m.split(low)))
}

// evaluate gives take Σ basis_j(point)·src[j] over j < count, for each block of points.
// src is padded with zeros to a block. constants has a block's twiddles and then its
// folds, and take must move it to the next block's.
func (m *mapper) evaluate(src, count, blocks, constants reg, take func([]vec)) {
	const size = evaluateBlock
	load := func(n int) (a []vec) {
		for i := range n {
			a = append(a, m.Load(at(src, i*row)))
		}
		return a
	}
	roundsFrom := func(a []vec, half int) {
		for ; half >= 1; half /= 2 {
			m.round(a, 0, size, half, constants, m.forwardButterfly)
		}
	}

	short := m.NewLabel("short")
	done := m.NewLabel("done")
	m.JumpIfConst(count, machine.LessOrEqual, size/2, short)
	m.countDown(blocks, 1, func() {
		a := load(size)
		group := m.copyInt(src)
		left := m.copyInt(count)
		folds := m.Address(at(constants, (size-1)*m.mapSize))
		m.fold(a, group, left, folds)
		roundsFrom(a, size/2)
		take(a)
	})
	m.Jump(done)

	// While the upper half of the coefficients is zero, the first round only copies.
	m.Place(short)
	m.countDown(blocks, 1, func() {
		a := append(load(size/2), load(size/2)...)
		roundsFrom(a, size/4)
		take(a)
	})
	m.Place(done)
}

// fold adds to a, which is the first group of the left coefficients at src, each later group
// under the next of folds. It changes all three registers.
func (m *mapper) fold(a []vec, src, left, folds reg) {
	group := m.NewLabel("group")
	folded := m.NewLabel("folded")
	m.Place(group)
	m.Advance(left, -len(a))
	m.JumpIfConst(left, machine.LessOrEqual, 0, folded)
	m.Advance(src, len(a)*row)
	fold := m.load(folds, 0)
	for i, v := range a {
		if i > 0 {
			m.JumpIfConst(left, machine.Equal, i, folded)
		}
		m.applyInto(v, fold, m.split(m.Load(at(src, i*row))))
	}
	m.Advance(folds, m.mapSize)
	m.Jump(group)
	m.Place(folded)
}
