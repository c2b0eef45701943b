package kernel

// Registers never spill. A kernel with more values than registers says itself which of
// them wait in memory.

import "github.com/rsmend/rsmend/gen/machine"

// Slots are places in memory for one vector each.
type slots struct {
	first machine.Mem
	pitch int // in bytes
}

func (s slots) at(i int) machine.Mem { return s.first.Plus(i * s.pitch) }

// spareSlots reads the kernel's "spare" argument, which has room for spareRows rows.
func (b *builder) spareSlots() slots {
	return slots{first: at(b.Arg("spare"), 0), pitch: b.Shape().Width}
}

// A cell is a vector variable. It lives in a register or in memory, and the kernel
// reads the same either way.
type cell struct {
	b        *builder
	inMemory bool
	register vec         // unless inMemory
	home     machine.Mem // if inMemory
}

// get returns the value. It may be the cell's own register, which the next set changes.
func (c cell) get() vec {
	if c.inMemory {
		return c.b.Load(c.home)
	}
	return c.register
}

func (c cell) set(v vec) {
	if c.inMemory {
		c.b.Store(c.home, v)
	} else {
		c.b.Set(c.register, v)
	}
}

// A cellMaker makes cells: all of them in registers, or each in the next of its homes.
type cellMaker struct {
	b           *builder
	inRegisters bool
	homes       slots
	used        int // how many of homes
}

// newCell takes over v, as the first value of a cell.
func (m *cellMaker) newCell(v vec) cell {
	if m.inRegisters {
		return cell{b: m.b, register: v}
	}
	c := cell{b: m.b, inMemory: true, home: m.homes.at(m.used)}
	m.used++
	c.set(v)
	return c
}
