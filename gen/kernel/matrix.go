package kernel

// dst[j] = Σ maps[i][j](src[i]), where dst and src list separate slices.

import (
	"fmt"

	"github.com/rsmend/rsmend/gen/machine"
)

// matrixOutputs is the most outputs of one kernel. There is a kernel for each number up to it.
const matrixOutputs = 4

// The values of the argument "mode", which says what becomes of the sums.
const (
	matrixStore = iota
	matrixAdd
	matrixCompare
)

func matrix(outputs int) Kernel {
	body := func(b *builder) {
		m := b.mapper()
		offset := b.Arg("offset")
		length := b.Arg("length")
		mode := b.Arg("mode")
		stop := b.NewLabel("stop")

		// There is a loop for each size of step, the widest first. The sums may have half the registers.
		width := b.Shape().Width
		widest := min(b.Shape().Registers/2/matrixOutputs, matrixStep/width)
		for vectors := widest; vectors >= 1; vectors /= 2 {
			if vectors > 1 && vectors*width < row {
				continue // too short a step to repay its code
			}
			b.countDown(length, vectors*width, func() {
				s := matrixSums{mapper: m, offset: offset}
				for range outputs {
					s.sums = append(s.sums, b.zeros(vectors))
				}
				memoryIsTheLimit := m.galois != nil && vectors == widest
				s.addInputs(memoryIsTheLimit)
				s.deliver(mode, stop)
				b.Advance(offset, vectors*width)
			})
		}
		b.Place(stop)
		b.Return(offset)
	}
	return Kernel{
		Name: fmt.Sprint("Matrix", outputs),
		Doc: fmt.Sprintf("computes whole vectors of %d outputs, "+
			"and returns the offset where it ended or met a difference", outputs),
		Params:  "dst *[]byte, old *[]byte, src *[]byte, inputs int, maps *byte, offset int, length int, mode int",
		Returns: true,
		body:    body,
	}
}

// matrixSums are one step of a Matrix kernel: a few vectors of every output.
type matrixSums struct {
	*mapper
	offset reg     // of the first vector, in every slice
	sums   [][]vec // by output, and then by vector
}

// slice returns the address of list[i][offset].
func (s matrixSums) slice(list reg, i int) reg {
	address := s.LoadInt(at(list, i*sliceHeader), intSize)
	s.AddInt(address, s.offset)
	return address
}

// addInputs adds the terms of all the inputs.
func (s matrixSums) addInputs(unroll bool) {
	src := s.Arg("src")
	maps := s.Arg("maps")
	inputs := s.Arg("inputs")
	together := s.termsPerAdd()
	if unroll {
		again := s.NewLabel("again")
		done := s.NewLabel("done")
		s.Place(again)
		for range unrolledInputs / together {
			s.JumpIfConst(inputs, machine.Less, together, done)
			s.addNext(together, src, maps)
			s.Advance(inputs, -together)
		}
		s.Jump(again)
		s.Place(done)
		together-- // fewer are left
	}
	for ; together >= 1; together-- {
		s.countDown(inputs, together, func() { s.addNext(together, src, maps) })
	}
}

// addNext adds the terms of count inputs, and moves src and maps past them.
func (s matrixSums) addNext(count int, src, maps reg) {
	outputs := len(s.sums)
	xs := make([][]operand, count)
	for k := range xs {
		xs[k] = s.loadInput(s.slice(src, k))
	}
	fs := make([]loadedMap, count)
	for j := range outputs {
		for k := range fs {
			fs[k] = s.load(maps, k*outputs+j)
		}
		for i, sum := range s.sums[j] {
			for k, f := range fs {
				s.applyInto(sum, f, xs[k][i])
			}
		}
	}
	s.Advance(src, count*sliceHeader)
	s.Advance(maps, count*outputs*s.mapSize)
}

// loadInput returns this step's vectors of a slice, and prefetches those to come.
func (s matrixSums) loadInput(address reg) []operand {
	width := s.Shape().Width
	xs := make([]operand, len(s.sums[0]))
	for line := 0; line+row <= len(xs)*width; line += row {
		s.Prefetch(at(address, matrixPrefetch+line))
	}
	for i := range xs {
		xs[i] = s.split(s.Load(at(address, i*width)))
	}
	return xs
}

// deliver stores the sums, stores them plus old, or jumps to differ unless they equal old.
func (s matrixSums) deliver(mode reg, differ machine.Label) {
	store := s.NewLabel("store")
	done := s.NewLabel("done")
	s.JumpIfConst(mode, machine.Equal, matrixStore, store)
	s.eachSum("old", func(m machine.Mem, sum vec) { s.accumulate(sum, s.Operand(m)) })
	s.JumpIfConst(mode, machine.Equal, matrixAdd, store)

	difference := s.Splat(0)
	for _, output := range s.sums {
		for _, sum := range output {
			s.Update(machine.Or, difference, sum)
		}
	}
	s.JumpIfAllZero(difference, done)
	s.Jump(differ)

	s.Place(store)
	s.eachSum("dst", s.Store)
	s.Place(done)
}

// eachSum gives do every sum, with its place in the slices that an argument lists.
func (s matrixSums) eachSum(argument string, do func(m machine.Mem, sum vec)) {
	list := s.Arg(argument)
	for j := range s.sums {
		output := s.slice(list, j)
		for i, sum := range s.sums[j] {
			do(at(output, i*s.Shape().Width), sum)
		}
	}
}
