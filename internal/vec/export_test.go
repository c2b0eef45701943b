package vec

import "github.com/rsmend/rsmend/asm"

// Specification returns a Unit that runs the pure-Go kernels on the same rows as u.
func (u *Unit) Specification() *Unit { return newUnit(u.Field, asm.None, u.isa) }

// Place moves t's packed maps to the memory that alloc returns.
func (t *Table) Place(alloc func(n int) []byte) {
	t.packed = append(alloc(len(t.packed))[:0], t.packed...)
}

// Table gives a trial the maps, so that it can place them against a guard page.
func (p *Product) Table() *Table   { return &p.maps }
func (t *Transform) Table() *Table { return &t.maps }
func (m *Matrix) Table() *Table    { return &m.maps }

func (u *Unit) ISA() ISA { return u.isa }
