package vec

import "github.com/rsmend/rsmend/asm"

// MinSpan is the fewest rows that Gather and Scatter move.
const MinSpan = 16

// Gather sets rows[i][l] = units[l·span + i], for span = len(rows) ≥ MinSpan.
func (u *Unit) Gather(rows []Row, units []byte) {
	span := len(rows)
	need(span, MinSpan)
	need(len(units), Lanes*span)
	if u.generic() {
		gatherGeneric(rows, units)
		return
	}
	raceRead(units[:Lanes*span])
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Gather(u.isa, &rows[0][lane], &units[lane*span], span, span/MinSpan)
		if tail := span - MinSpan; span%MinSpan != 0 {
			asm.Gather(u.isa, &rows[tail][lane], &units[lane*span+tail], span, 1)
		}
	}
}

// Scatter adds rows[i][l] to units[l·span + i], for span ≥ len(rows) ≥ MinSpan.
// It may clear some of rows.
func (u *Unit) Scatter(units []byte, span int, rows []Row) {
	count := len(rows)
	need(count, MinSpan)
	need(span, count)
	need(len(units), (Lanes-1)*span+count)
	if u.generic() {
		scatterGeneric(units, span, rows)
		return
	}
	for lane := range Lanes {
		raceWrite(units[lane*span:][:count])
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Scatter(u.isa, &rows[0][lane], &units[lane*span], span, count/MinSpan)
	}
	if tail := count - MinSpan; count%MinSpan != 0 {
		clear(rows[tail : count-count%MinSpan]) // already added
		for lane := 0; lane < Lanes; lane += u.width {
			asm.Scatter(u.isa, &rows[tail][lane], &units[lane*span+tail], span, 1)
		}
	}
}
