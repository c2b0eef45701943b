package kernel

// dst[j] = Σ maps[i][j](src[i]), where dst and src list separate slices.

import (
	"fmt"

	"github.com/rsmend/rsmend/gen/machine"
)

const (
	matrixOutputs = 4
	sliceHeader   = 24
)

const (
	matrixStore = iota
	matrixAdd
	matrixCompare
)

func matrix(outputs int) Kernel {
	body := func(b *builder) {
		m, width := b.mapper(), b.Shape().Width
		offset, length, mode := b.Arg("offset"), b.Arg("length"), b.Arg("mode")
		stop := b.NewLabel("stop")
		widest := min(b.Shape().Registers/8, 2*row/width)
		for vectors := widest; vectors >= 1; vectors /= 2 {
			if vectors > 1 && vectors*width < row {
				continue // too short a step to repay its code
			}
			b.countDown(length, vectors*width, func() {
				sums := make([][]vec, outputs)
				for j := range sums {
					sums[j] = b.zeros(vectors)
				}
				m.sumInputs(sums, offset, m.galois != nil && vectors == widest)
				b.deliver(sums, offset, mode, stop)
				b.Advance(offset, vectors*width)
			})
		}
		b.Place(stop)
		b.Return(offset)
	}
	return Kernel{
		Name:    fmt.Sprint("Matrix", outputs),
		Doc:     fmt.Sprintf("computes whole vectors of %d outputs, and returns the offset where it ended or met a difference", outputs),
		Params:  "dst *[]byte, old *[]byte, src *[]byte, inputs int, maps *byte, offset int, length int, mode int",
		Returns: true,
		body:    body,
	}
}

// slice returns the address of slices[i][offset].
func (b *builder) slice(slices reg, i int, offset reg) reg {
	address := b.LoadInt(at(slices, i*sliceHeader), 8)
	b.AddInt(address, offset)
	return address
}

// loadInput returns so many vectors of a slice, and prefetches those to come.
func (m *mapper) loadInput(address reg, vectors int) []operand {
	const distance = 768
	width, xs := m.Shape().Width, make([]operand, vectors)
	for line := 0; line+row <= vectors*width; line += row {
		m.Prefetch(at(address, distance+line))
	}
	for i := range xs {
		xs[i] = m.split(m.Load(at(address, i*width)))
	}
	return xs
}

// unrolledInputs is how many slices get instructions of their own where memory is
// the limit. A processor's prefetcher follows each load instruction separately.
const unrolledInputs = 12

func (m *mapper) sumInputs(sums [][]vec, offset reg, unroll bool) {
	src, maps, inputs := m.Arg("src"), m.Arg("maps"), m.Arg("inputs")
	add := func(count int) {
		xs, fs := make([][]operand, count), make([]loadedMap, count)
		for k := range xs {
			xs[k] = m.loadInput(m.slice(src, k, offset), len(sums[0]))
		}
		for j := range sums {
			for k := range fs {
				fs[k] = m.load(maps, k*len(sums)+j)
			}
			for i, sum := range sums[j] {
				for k, f := range fs {
					m.applyInto(sum, f, xs[k][i])
				}
			}
		}
		m.Advance(src, count*sliceHeader)
		m.Advance(maps, count*len(sums)*m.size)
	}
	together := m.termsPerAdd()
	if unroll {
		again, done := m.NewLabel("again"), m.NewLabel("done")
		m.Place(again)
		for range unrolledInputs / together {
			m.JumpIfConst(inputs, machine.Less, together, done)
			add(together)
			m.Advance(inputs, -together)
		}
		m.Jump(again)
		m.Place(done)
		together--
	}
	for ; together >= 1; together-- {
		m.countDown(inputs, together, func() { add(together) })
	}
}

// deliver stores the sums, stores them plus old, or jumps to differ unless they equal old.
func (b *builder) deliver(sums [][]vec, offset, mode reg, differ machine.Label) {
	each := func(slices string, do func(m machine.Mem, sum vec)) {
		list := b.Arg(slices)
		for j := range sums {
			output := b.slice(list, j, offset)
			for i, sum := range sums[j] {
				do(at(output, i*b.Shape().Width), sum)
			}
		}
	}
	store, done := b.NewLabel("store"), b.NewLabel("done")
	b.JumpIfConst(mode, machine.Equal, matrixStore, store)
	each("old", func(m machine.Mem, sum vec) { b.accumulate(sum, b.Operand(m)) })
	b.JumpIfConst(mode, machine.Equal, matrixAdd, store)
	difference := b.Splat(0)
	for j := range sums {
		for _, sum := range sums[j] {
			b.Update(machine.Or, difference, sum)
		}
	}
	b.JumpIfAllZero(difference, done)
	b.Jump(differ)
	b.Place(store)
	each("dst", b.Store)
	b.Place(done)
}
