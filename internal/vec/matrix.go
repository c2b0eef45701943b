package vec

import (
	"sync"

	"github.com/rsmend/rsmend/asm"
)

// A Matrix is a matrix of maps for use on separate slices, with at most 256
// inputs: dst[j] = Σ entry(j, i)(src[i]). It is immutable.
//
// The outputs are computed in groups of asm.MatrixOutputs, each in one pass over the inputs.
// Only the last group may be smaller.
type Matrix struct {
	unit            *Unit
	maps            Table    // by group of outputs, then input, then output
	fanOuts         []fanOut // instead, for pure Go: by group, then input
	outputs, inputs int
	piece           int // bytes of each slice per assembly call; whole vectors
}

// NewMatrix prepares the matrix whose entries are entry(output, input).
func (u *Unit) NewMatrix(outputs, inputs int, entry func(output, input int) Map) *Matrix {
	budget := callBytes
	if outputs > asm.MatrixOutputs || u.generic() {
		budget = cachedBytes // the inputs are read again
	}
	piece := max(matrixGrain, (budget/inputs)&^(matrixGrain-1))
	m := &Matrix{unit: u, outputs: outputs, inputs: inputs, piece: piece}
	maps := make([]Map, 0, outputs*inputs)
	for first := 0; first < outputs; first += asm.MatrixOutputs {
		for i := range inputs {
			for j := first; j < min(first+asm.MatrixOutputs, outputs); j++ {
				maps = append(maps, entry(j, i))
			}
			if u.generic() {
				m.fanOuts = append(m.fanOuts, newFanOut(maps))
				maps = maps[:0]
			}
		}
	}
	m.maps = u.NewTable(maps)
	return m
}

// Size returns the bytes that the tables take.
func (m *Matrix) Size() int { return len(m.maps.packed) + 4*len(fanOut{})*cap(m.fanOuts) }

// Mul computes bytes from to to−1 of each of dst.
func (m *Matrix) Mul(dst, src [][]byte, from, to int) {
	need(len(src), m.inputs)
	m.run(asm.MatrixStore, dst, dst, src[:m.inputs], 0, from, to)
}

// MulAdd sets dst to old, which may be dst, plus the terms of the inputs numbered from
// first, which are src.
func (m *Matrix) MulAdd(dst, old, src [][]byte, first, from, to int) {
	m.run(asm.MatrixAdd, dst, old, src, first, from, to)
}

// Compare returns to if Mul would change nothing. Otherwise it returns an offset
// before which nothing would change, a few hundred bytes at most before a byte
// that would.
func (m *Matrix) Compare(dst, src [][]byte, from, to int) int {
	need(len(src), m.inputs)
	return m.run(asm.MatrixCompare, dst, dst, src[:m.inputs], 0, from, to)
}

// run checks the slices, and computes in one of the modes asm.Matrix…. src is the inputs
// numbered from first. Like those below, it returns to, unless a comparison stops it sooner.
func (m *Matrix) run(mode int, dst, old, src [][]byte, first, from, to int) int {
	need(len(dst), m.outputs)
	need(m.inputs, first+len(src))
	need(from, 0)
	dst = dst[:m.outputs]
	for _, s := range src {
		need(len(s), to)
		raceRead(s[from:to])
	}
	for j, d := range dst {
		need(min(len(d), len(old[j])), to)
		raceRead(old[j][from:to])
		if mode != asm.MatrixCompare {
			raceWrite(d[from:to])
		}
	}
	width := m.unit.Width()
	whole := from + (to-from)&^(width-1) // where the whole vectors end
	for at := from; at < whole; {
		end := at + min(m.piece, whole-at)
		at = m.vectors(mode, dst, old, src, first, at, end)
		if at < end {
			return at
		}
	}
	switch {
	case whole == to:
		return to
	case whole > from && mode != asm.MatrixAdd:
		// A last vector can overlap the one before, unless that would add twice.
		return m.vectors(mode, dst, old, src, first, to-width, to)
	}
	return m.padded(mode, dst, old, src, first, whole, to)
}

// vectors runs on a whole number of vectors. Where one group finds a difference, the later
// ones need look no further.
func (m *Matrix) vectors(mode int, dst, old, src [][]byte, first, from, to int) int {
	for j := 0; j < len(dst); j += asm.MatrixOutputs {
		group := dst[j:min(j+asm.MatrixOutputs, len(dst))]
		if m.unit.generic() {
			tables := m.fanOuts[j/asm.MatrixOutputs*m.inputs+first:]
			to = matrixGeneric(mode, group, old[j:], src, tables, from, to)
			continue
		}
		isa := m.unit.isa
		maps := m.maps.at(j*m.inputs + first*len(group))
		switch len(group) {
		case 1:
			to = asm.Matrix1(isa, &group[0], &old[j], &src[0], len(src), maps, from, to-from, mode)
		case 2:
			to = asm.Matrix2(isa, &group[0], &old[j], &src[0], len(src), maps, from, to-from, mode)
		case 3:
			to = asm.Matrix3(isa, &group[0], &old[j], &src[0], len(src), maps, from, to-from, mode)
		default:
			to = asm.Matrix4(isa, &group[0], &old[j], &src[0], len(src), maps, from, to-from, mode)
		}
	}
	return to
}

// padding holds a row for each slice of a Matrix.
type padding struct{ slices [][]byte }

var paddings = sync.Pool{New: func() any { return new(padding) }}

// padded runs on less than a vector, through copies.
func (m *Matrix) padded(mode int, dst, old, src [][]byte, first, from, to int) int {
	p := paddings.Get().(*padding)
	defer paddings.Put(p)
	for len(p.slices) < len(dst)+len(src) {
		p.slices = append(p.slices, make([]byte, Lanes))
	}
	outputs := p.slices[:len(dst)]
	inputs := p.slices[len(dst):][:len(src)]
	for i, s := range src {
		copy(inputs[i], s[from:to])
	}
	m.vectors(asm.MatrixStore, outputs, outputs, inputs, first, 0, m.unit.width)
	for j, d := range dst {
		if !deliver(mode, d[from:to], old[j][from:], outputs[j]) {
			return from
		}
	}
	return to
}
