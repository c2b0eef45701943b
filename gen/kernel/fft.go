package kernel

// The additive FFT of Lin, Chung and Han, one block of points at a time. With
// half = 2^k and t the block's twiddle for that pair, a butterfly is
//
//	a[i] += t·a[i+half];  a[i+half] += a[i]
//
// and its transpose is the same two lines the other way round. Coefficients
// beyond the first block fold in through one constant per block and group.

import (
	"slices"

	"github.com/rsmend/rsmend/gen/machine"
)

// The number of points in a block. Three polynomials are evaluated together.
const (
	momentsBlock  = 16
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

// dst[j] += Σ basis_j(point)·weight_point(src[point])
var moments = Kernel{
	Name:   "Moments",
	Doc:    "adds the transposed FFT of the rows at src+shift+offsets to dst, and prefetches a vector's worth of ahead per point",
	Params: "dst *byte, groups int, src *byte, shift int, offsets *int, blocks int, maps *byte, ahead uintptr, spare *byte",
	body: func(b *builder) {
		const size, half = momentsBlock, momentsBlock / 2
		m, width, spare := b.mapper(), b.Shape().Width, b.spareRows()
		src, offsets, maps, ahead := b.Arg("src"), b.Arg("offsets"), b.Arg("maps"), b.Arg("ahead")
		dst, foldsSize := b.Arg("dst"), b.Arg("groups")
		b.AddInt(src, b.Arg("shift"))
		b.Advance(foldsSize, -1)
		b.ShiftLeft(foldsSize, m.shift)
		butterfly := func(t loadedMap, low, high vec) {
			b.accumulate(low, high)
			b.accumulate(high, m.apply(t, m.split(low)))
		}
		b.countDown(b.Arg("blocks"), 1, func() {
			twiddles := b.Address(at(maps, size*m.size))
			transform := func(first int) []vec {
				a := make([]vec, half)
				for i := range a {
					offset := b.LoadInt(at(offsets, 8*(first+i)), 8)
					a[i] = m.applyOnce(at(maps, (first+i)*m.size), b.Load(machine.Mem{Base: src, Index: offset}))
					if (first+i)*width%row == 0 {
						b.Prefetch(at(ahead, (first+i)*width))
					}
				}
				for h := 1; h < half; h *= 2 {
					m.butterflies(a, first, size, h, twiddles, butterfly)
				}
				return a
			}
			low, parked := transform(0), b.Shape().Registers <= size
			for i := 0; parked && i < half; i++ {
				b.Store(spare(i), low[i])
			}
			high := transform(half)
			b.Advance(ahead, size*width)
			b.Advance(offsets, 8*size)
			folds := b.Address(at(maps, (2*size-1)*m.size))
			b.Advance(maps, (2*size-1)*m.size)
			b.AddInt(maps, foldsSize)

			// The last round and the sums, on as many pairs at a time as fit.
			pairs := half
			if parked {
				pairs = 2
			}
			for first := 0; first < half; first += pairs {
				each := func(do func(j int, v vec)) {
					for i := first; i < first+pairs; i++ {
						do(i, low[i])
						do(half+i, high[i])
					}
				}
				t := m.load(twiddles, 0)
				for i := first; i < first+pairs; i++ {
					if parked {
						low[i] = b.Load(spare(i))
					}
					butterfly(t, low[i], high[i])
				}
				each(func(j int, v vec) { b.addTo(at(dst, j*row), v) })
				group, fold := b.copyInt(dst), b.copyInt(folds)
				b.while(fold, machine.Less, maps, func() {
					b.Advance(group, size*row)
					f := m.load(fold, 0)
					each(func(j int, v vec) { b.addTo(at(group, j*row), m.apply(f, m.split(v))) })
					b.Advance(fold, m.size)
				})
			}
		})
	},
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

// rebase changes 16 coefficients from powers of x to the FFT's basis, by dividing
// by each subspace polynomial s_k in turn, or does the transpose. s_k has the term
// x^(2^j) when the binomial coefficient (k j) is odd.
func rebase(transposed bool) Kernel {
	k := Kernel{Name: "Rebase", Doc: "changes blocks of 16 coefficients to the basis of the FFT", Params: "rows *byte, blocks int"}
	var steps [][2]int // to, from
	for k := 3; k > 0; k-- {
		for from := momentsBlock - 1; from > 0; from-- {
			for j := range k {
				if from>>k&1 == 1 && j&k == j {
					steps = append(steps, [2]int{from - 1<<k + 1<<j, from})
				}
			}
		}
	}
	if transposed {
		k.Name, k.Doc = "RebaseMoments", "is the transpose of Rebase"
		slices.Reverse(steps)
		for i := range steps {
			slices.Reverse(steps[i][:])
		}
	}
	k.body = func(b *builder) {
		rows := b.Arg("rows")
		b.countDown(b.Arg("blocks"), 1, func() {
			var a [momentsBlock]vec
			for i := 1; i < len(a); i++ { // the constant term takes no part
				a[i] = b.Load(at(rows, i*row))
			}
			for _, step := range steps {
				b.accumulate(a[step[0]], a[step[1]])
			}
			for i := 1; i < len(a); i++ {
				b.Store(at(rows, i*row), a[i])
			}
			b.Advance(rows, len(a)*row)
		})
	}
	return k
}
