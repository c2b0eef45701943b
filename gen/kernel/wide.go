package kernel

// Symbols of up to 16 bits. A row of their low bytes is followed by a row of their high
// bytes, and a product by a constant is a 2×2 block of maps:
//
//	plane o of f(x) = Σ map[2o+i](plane i of x)
//
// These kernels take whole runs of rows, whatever the width of a vector.

import (
	"fmt"

	"github.com/rsmend/rsmend/gen/machine"
)

// A symbol has a vector for each of its bytes.
type symbol []vec

const (
	widePlanes  = 2
	wideOutputs = 4
)

func (b *builder) loadSymbol(m machine.Mem, planes int) (x symbol) {
	for range planes {
		x = append(x, b.Load(m))
		m.Disp += row
	}
	return x
}

func (b *builder) storeSymbol(m machine.Mem, x symbol) {
	for _, v := range x {
		b.Store(m, v)
		m.Disp += row
	}
}

func (m *mapper) splitSymbol(x symbol) (operands []operand) {
	for _, v := range x {
		operands = append(operands, m.split(v))
	}
	return operands
}

// A block gives each map of one constant.
type block func(i int) loadedMap

// blockAt returns block number k of those at base, which loads each map when it is wanted.
func (m *mapper) blockAt(base reg, k, planes int) block {
	return func(i int) loadedMap { return m.load(base, k*planes*planes+i) }
}

// keep loads a block once.
func (f block) keep(planes int) block {
	var kept []loadedMap
	for i := range planes * planes {
		kept = append(kept, f(i))
	}
	return func(i int) loadedMap { return kept[i] }
}

// addProducts emits sums[k] += f(xs[k]).
func (m *mapper) addProducts(sums []symbol, f block, xs [][]operand) {
	planes := len(sums[0])
	for o := range planes {
		for i := range planes {
			part := f(o*planes + i)
			for k, sum := range sums {
				m.applyInto(sum[o], part, xs[k][i])
			}
		}
	}
}

// alongRun emits body for so many vectors at a time of a run, while there are enough. It
// gives their distances from offset, which it moves. left counts rows of symbols.
func (b *builder) alongRun(left, offset reg, planes, vectors int, body func(distances []int)) {
	width := b.Shape().Width
	var distances []int
	for v := range vectors {
		distances = append(distances, v*width/row*planes*row+v*width%row)
	}
	rows := max(1, vectors*width/row)
	b.countDown(left, rows, func() {
		if vectors*width >= row {
			body(distances)
			b.Advance(offset, rows*planes*row)
			return
		}
		lanes := b.copyInt(left)
		b.SetInt(lanes, row)
		b.countDown(lanes, vectors*width, func() {
			body(distances)
			b.Advance(offset, vectors*width)
		})
		b.Advance(offset, (planes-1)*row)
	})
}

// dst[j] += Σ block[j][i](src[i])
func wideProduct(outputs int) Kernel {
	body := func(b *builder) {
		m, left, offset := b.mapper(), b.Arg("length"), b.Arg("length")
		b.SetInt(offset, 0)
		vectors, each := 4, widePlanes*(outputs+2) // registers for the sums and a split input
		if m.galois != nil {
			each -= widePlanes
		}
		for vectors*each > b.Shape().Registers-4 {
			vectors /= 2
		}
		for ; ; vectors = 1 {
			b.alongRun(left, offset, widePlanes, vectors, func(distances []int) { m.sumWide(outputs, offset, distances) })
			if vectors*b.Shape().Width <= row {
				break
			}
		}
	}
	return Kernel{
		Name:   fmt.Sprint("WideProduct", outputs),
		Doc:    fmt.Sprintf("adds to %d runs of length rows of symbols the products of a matrix and other runs; the pitches are in bytes", outputs),
		Params: "dst *byte, dstPitch int, src *byte, srcPitch int, inputs int, maps *uint64, mapsPitch int, length int",
		body:   body,
	}
}

func (m *mapper) sumWide(outputs int, offset reg, distances []int) {
	eachOutput := func(skip int, do func(j int, dst reg)) {
		dst, pitch := m.Arg("dst"), m.Arg("dstPitch")
		m.AddInt(dst, offset)
		for j := -skip; j < outputs; j++ {
			if j >= 0 {
				do(j, dst)
			}
			m.AddInt(dst, pitch)
		}
	}
	sums := make([][]symbol, outputs)
	eachOutput(0, func(j int, dst reg) {
		for _, d := range distances {
			sums[j] = append(sums[j], m.loadSymbol(at(dst, d), widePlanes))
		}
	})
	if outputs > 1 { // the next call has the next outputs
		eachOutput(outputs, func(_ int, dst reg) {
			for _, d := range distances {
				m.Prefetch(at(dst, d))
				m.Prefetch(at(dst, d+row))
			}
		})
	}
	maps := []reg{m.Arg("maps")}
	for j := 1; j < outputs; j++ {
		maps = append(maps, m.Address(machine.Mem{Base: maps[j-1], Index: m.Arg("mapsPitch")}))
	}
	src, pitch := m.Arg("src"), m.Arg("srcPitch")
	m.AddInt(src, offset)
	m.countDown(m.Arg("inputs"), 1, func() {
		var xs [][]operand
		for _, d := range distances {
			xs = append(xs, m.splitSymbol(m.loadSymbol(at(src, d), widePlanes)))
		}
		for j, f := range maps {
			m.addProducts(sums[j], m.blockAt(f, 0, widePlanes), xs)
			m.Advance(f, widePlanes*widePlanes*m.size)
		}
		m.AddInt(src, pitch)
	})
	eachOutput(0, func(j int, dst reg) {
		for k, d := range distances {
			m.storeSymbol(at(dst, d), sums[j][k])
		}
	})
}

var wideScale = Kernel{
	Name:   "WideScale",
	Doc:    "multiplies length rows of symbols by a constant",
	Params: "rows *byte, maps *uint64, length int",
	body: func(b *builder) {
		m, rows := b.mapper(), b.Arg("rows")
		f := m.blockAt(b.Arg("maps"), 0, widePlanes).keep(widePlanes)
		b.alongRun(b.Arg("length"), rows, widePlanes, 1, func([]int) {
			x, product := m.splitSymbol(b.loadSymbol(at(rows, 0), widePlanes)), b.zeros(widePlanes)
			m.addProducts([]symbol{product}, f, [][]operand{x})
			b.storeSymbol(at(rows, 0), product)
		})
	},
}
