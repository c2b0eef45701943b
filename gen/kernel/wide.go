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
	widePlanes  = 2 // of a symbol of 9 to 16 bits
	wideOutputs = 4 // the sums that share each load of an input, in the larger WideProduct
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

// addSymbol emits sum += x.
func (b *builder) addSymbol(sum, x symbol) {
	for plane := range sum {
		b.accumulate(sum[plane], x[plane])
	}
}

func (m *mapper) splitSymbol(x symbol) (operands []operand) {
	for _, v := range x {
		operands = append(operands, m.split(v))
	}
	return operands
}

// A multiplier gives each of the maps that multiply by one constant.
type multiplier func(i int) loadedMap

// multiplierAt returns number k of those at base. It loads each map when that is wanted.
func (m *mapper) multiplierAt(base reg, k, planes int) multiplier {
	return func(i int) loadedMap { return m.load(base, k*planes*planes+i) }
}

// keep loads the maps once, and holds them in registers.
func (f multiplier) keep(planes int) multiplier {
	var kept []loadedMap
	for i := range planes * planes {
		kept = append(kept, f(i))
	}
	return func(i int) loadedMap { return kept[i] }
}

// addProducts emits sums[k] += f(xs[k]).
func (m *mapper) addProducts(sums []symbol, f multiplier, xs [][]operand) {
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
// gives the distances of their first planes from offset, which it moves. left counts rows of symbols.
func (b *builder) alongRun(left, offset reg, planes, vectors int, body func(distances []int)) {
	width := b.Shape().Width
	lanes := vectors * width
	var distances []int
	for lane := 0; lane < lanes; lane += width {
		distances = append(distances, lane/row*planes*row+lane%row)
	}
	if lanes >= row {
		b.countDown(left, lanes/row, func() {
			body(distances)
			b.Advance(offset, lanes*planes)
		})
		return
	}
	b.countDown(left, 1, func() {
		leftInRow := b.newInt(left, row)
		b.countDown(leftInRow, lanes, func() {
			body(distances)
			b.Advance(offset, lanes)
		})
		b.Advance(offset, (planes-1)*row)
	})
}

// dst[j] += Σ constant[j][i]·src[i]
func wideProduct(outputs int) Kernel {
	body := func(b *builder) {
		m := b.mapper()
		left := b.Arg("length")
		offset := b.Arg("length") // for the sake of a register
		b.SetInt(offset, 0)
		step := func(distances []int) {
			wideStep{mapper: m, outputs: outputs, offset: offset, distances: distances}.emit()
		}
		vectors := m.wideVectorsThatFit(outputs)
		b.alongRun(left, offset, widePlanes, vectors, step)
		if vectors*b.Shape().Width > row { // then it may leave some rows
			b.alongRun(left, offset, widePlanes, 1, step)
		}
	}
	return Kernel{
		Name: fmt.Sprint("WideProduct", outputs),
		Doc: fmt.Sprintf("adds to %d runs of length rows of symbols the products of a matrix and other runs; "+
			"the pitches are in bytes", outputs),
		Params: "dst *byte, dstPitch int, src *byte, srcPitch int, inputs int, maps *uint64, mapsPitch int, length int",
		body:   body,
	}
}

// wideVectorsThatFit returns how many vectors of each run a step has the registers for.
func (m *mapper) wideVectorsThatFit(outputs int) int {
	const reserved = 4 // a map's two tables, a term, and the mapper's fifteen
	operandSize := 2   // an input's nibbles
	if m.galois != nil {
		operandSize = 1
	}
	perVector := widePlanes * (outputs + operandSize)
	vectors := wideVectors
	for vectors*perVector > m.Shape().Registers-reserved {
		vectors /= 2
	}
	return vectors
}

// A wideStep is one step of WideProduct: the same few vectors of every run.
type wideStep struct {
	*mapper
	outputs   int
	offset    reg   // from the start of a run
	distances []int // of the vectors, from there
}

func (s wideStep) emit() {
	sums := make([][]symbol, s.outputs) // by output, and then by vector
	s.eachOutput(0, func(j int, dst reg) {
		for _, d := range s.distances {
			sums[j] = append(sums[j], s.loadSymbol(at(dst, d), widePlanes))
		}
	})
	if s.outputs > 1 { // the next call has the next outputs
		s.eachOutput(s.outputs, func(_ int, dst reg) {
			for _, d := range s.distances {
				s.Prefetch(at(dst, d))
				s.Prefetch(at(dst, d+row))
			}
		})
	}
	s.addInputs(sums)
	s.eachOutput(0, func(j int, dst reg) {
		for k, d := range s.distances {
			s.storeSymbol(at(dst, d), sums[j][k])
		}
	})
}

// eachOutput gives do the step's place in each run of dst, after skipping so many runs.
func (s wideStep) eachOutput(skip int, do func(j int, dst reg)) {
	dst := s.Arg("dst")
	pitch := s.Arg("dstPitch")
	s.AddInt(dst, s.offset)
	for range skip {
		s.AddInt(dst, pitch)
	}
	for j := range s.outputs {
		do(j, dst)
		s.AddInt(dst, pitch)
	}
}

// addInputs adds the terms of all the inputs.
func (s wideStep) addInputs(sums [][]symbol) {
	constants := []reg{s.Arg("maps")} // the next one, for each output
	for j := 1; j < s.outputs; j++ {
		constants = append(constants, s.Address(indexed(constants[j-1], s.Arg("mapsPitch"))))
	}
	src := s.Arg("src")
	pitch := s.Arg("srcPitch")
	s.AddInt(src, s.offset)
	s.countDown(s.Arg("inputs"), 1, func() {
		var xs [][]operand
		for _, d := range s.distances {
			xs = append(xs, s.splitSymbol(s.loadSymbol(at(src, d), widePlanes)))
		}
		for j, c := range constants {
			s.addProducts(sums[j], s.multiplierAt(c, 0, widePlanes), xs)
			s.Advance(c, widePlanes*widePlanes*s.mapSize)
		}
		s.AddInt(src, pitch)
	})
}

var wideScale = Kernel{
	Name:   "WideScale",
	Doc:    "multiplies length rows of symbols by a constant",
	Params: "rows *byte, maps *uint64, length int",
	body: func(b *builder) {
		m := b.mapper()
		rows := b.Arg("rows")
		f := m.multiplierAt(b.Arg("maps"), 0, widePlanes).keep(widePlanes)
		b.alongRun(b.Arg("length"), rows, widePlanes, 1, func([]int) {
			x := m.splitSymbol(b.loadSymbol(at(rows, 0), widePlanes))
			product := b.zeros(widePlanes)
			m.addProducts([]symbol{product}, f, [][]operand{x})
			b.storeSymbol(at(rows, 0), product)
		})
	},
}
