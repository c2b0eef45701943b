package kernel

import "github.com/rsmend/rsmend/gen/machine"

// A mapper applies GF(2)-linear maps of a byte, the same in every lane.
// Multiplying by a constant, changing the field's representation and changing
// to a dual basis are all such maps, and so is any chain of them.
//
// With GFNI a map is a matrix of 8×8 bits. Without, it is two tables:
// f(b) = f(b & 0x0f) + f(b & 0xf0).
type mapper struct {
	*builder
	galois   machine.Galois // nil without GFNI
	fifteen  vec            // in every lane, without GFNI
	mapShift int            // mapSize is 1<<mapShift
	mapSize  int            // the bytes of one map in memory
}

// A loadedMap is a map in registers, and an operand is a vector made ready for
// maps. Both are worth sharing between products.
type (
	loadedMap []vec
	operand   []vec
)

// mapper returns the kernel's one mapper. The first call may fill a register, so it must
// not be inside a loop or a branch.
func (b *builder) mapper() *mapper {
	if b.shared != nil {
		return b.shared
	}
	m := &mapper{builder: b}
	if galois, ok := b.Machine.(machine.Galois); ok {
		m.galois = galois
		m.mapShift = 3
	} else {
		m.fifteen = b.Splat(15)
		m.mapShift = 5
	}
	m.mapSize = 1 << m.mapShift
	b.shared = m
	return m
}

// load returns map number i of those at base.
func (m *mapper) load(base reg, i int) loadedMap { return m.loadFrom(at(base, i*m.mapSize)) }

func (m *mapper) loadFrom(address machine.Mem) loadedMap {
	if m.galois != nil {
		return loadedMap{m.galois.LoadMatrix(address)}
	}
	low, high := m.LoadTables(address)
	return loadedMap{low, high}
}

// split returns v as an operand: itself with GFNI, and otherwise its low and high nibbles.
func (m *mapper) split(v vec) operand {
	if m.galois != nil {
		return operand{v}
	}
	return operand{m.and(v, m.fifteen), m.HighNibbles(v, m.fifteen)}
}

// apply returns f(x).
func (m *mapper) apply(f loadedMap, x operand) vec {
	if m.galois != nil {
		return m.galois.Affine(x[0], f[0])
	}
	return m.xor(m.lookup(f[0], x[0]), m.lookup(f[1], x[1]))
}

// applyOnce returns f(v), where neither has another use.
func (m *mapper) applyOnce(f machine.Mem, v vec) vec {
	if quad, ok := m.Machine.(machine.Quad); ok {
		return quad.AffineFrom(v, f)
	}
	x := m.split(v)
	return m.apply(m.loadFrom(f), x)
}

// applyInPlace emits v = f(v).
func (m *mapper) applyInPlace(f machine.Mem, v vec) { m.Set(v, m.applyOnce(f, v)) }

// applyInto emits sum += f(x), with one temporary register.
func (m *mapper) applyInto(sum vec, f loadedMap, x operand) {
	if m.galois != nil {
		m.accumulate(sum, m.apply(f, x))
		return
	}
	for i := range f {
		m.accumulate(sum, m.lookup(f[i], x[i]))
	}
}
