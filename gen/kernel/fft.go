package kernel

// The additive FFT of Lin, Chung and Han, one block of points at a time. With
// half = 2^k and t the block's twiddle for that pair, a butterfly is
//
//	a[i] += t·a[i+half];  a[i+half] += a[i]
//
// and its transpose is the same two lines the other way round. Coefficients
// beyond the first block fold in through one constant per block and group.

import "github.com/rsmend/rsmend/gen/machine"

// The number of points in a block. Three polynomials are evaluated together.
const (
	momentsBlock  = 32
	evaluateBlock = 8
)

// butterflies emits one round over a, the points of a block of the given size
// from first on. Twiddles are numbered as the nodes of a heap, the widest first.
func (m *mapper) butterflies(a []vec, first, size, half int, twiddles reg, butterfly func(t loadedMap, low, high vec)) {
	for start := 0; start < len(a); start += 2 * half {
		t := m.load(twiddles, (size+first+start)/(2*half)-1)
		for i := start; i < start+half; i++ {
			butterfly(t, a[i], a[i+half])
		}
	}
}

// evaluate returns Σ basis_j(point)·src[j] over j < count, for one block of points.
// src is padded with zeros to a block.
func (m *mapper) evaluate(src, count, constants reg) []vec {
	const size = evaluateBlock
	a := make([]vec, size)
	for i := range a {
		a[i] = m.Load(at(src, i*row))
	}

	group, folded := m.NewLabel("group"), m.NewLabel("folded")
	left, folds := m.copyInt(count), m.Address(at(constants, (size-1)*m.size))
	m.Place(group)
	m.Advance(left, -size)
	m.JumpIfConst(left, machine.LessOrEqual, 0, folded)
	m.Advance(src, size*row)
	fold := m.load(folds, 0)
	for i, v := range a {
		if i > 0 {
			m.JumpIfConst(left, machine.Equal, i, folded)
		}
		m.applyInto(v, fold, m.split(m.Load(at(src, i*row))))
	}
	m.Advance(folds, m.size)
	m.Jump(group)
	m.Place(folded)

	// While the upper half of the coefficients is zero, the first round only copies.
	round := func(half int) {
		m.butterflies(a, 0, size, half, constants, func(t loadedMap, low, high vec) {
			m.applyInto(low, t, m.split(high))
			m.accumulate(high, low)
		})
	}
	copies, done := m.NewLabel("copies"), m.NewLabel("done")
	m.JumpIfConst(count, machine.LessOrEqual, size/2, copies)
	round(size / 2)
	m.Jump(done)
	m.Place(copies)
	for i := range size / 2 {
		m.Set(a[size/2+i], a[i])
	}
	m.Place(done)
	for half := size / 4; half >= 1; half /= 2 {
		round(half)
	}
	return a
}
