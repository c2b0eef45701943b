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
	galois  machine.Galois // nil without GFNI
	fifteen vec
	shift   int // log2 of size
	size    int // bytes per map
}

// A loadedMap is a map in registers, and an operand is a vector made ready for
// maps. Both are worth sharing between products.
type (
	loadedMap []vec
	operand   []vec
)

// mapper must first be called outside any loop.
func (b *builder) mapper() *mapper {
	if b.shared != nil {
		return b.shared
	}
	if galois, ok := b.Machine.(machine.Galois); ok {
		b.shared = &mapper{builder: b, galois: galois, shift: 3, size: 8}
	} else {
		b.shared = &mapper{builder: b, fifteen: b.Splat(15), shift: 5, size: 32}
	}
	return b.shared
}

// load returns map number i of those at base.
func (m *mapper) load(base reg, i int) loadedMap { return m.loadFrom(at(base, i*m.size)) }

func (m *mapper) loadFrom(address machine.Mem) loadedMap {
	if m.galois != nil {
		return loadedMap{m.galois.LoadMatrix(address)}
	}
	low, high := m.LoadTables(address)
	return loadedMap{low, high}
}

func (m *mapper) split(v vec) operand {
	if m.galois != nil {
		return operand{v}
	}
	return operand{m.Do(machine.And, v, m.fifteen), m.HighNibbles(v, m.fifteen)}
}

// apply returns f(x).
func (m *mapper) apply(f loadedMap, x operand) vec {
	if m.galois != nil {
		return m.galois.Affine(x[0], f[0])
	}
	return m.xor(m.Do(machine.Lookup, f[0], x[0]), m.Do(machine.Lookup, f[1], x[1]))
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
		m.accumulate(sum, m.Do(machine.Lookup, f[i], x[i]))
	}
}
