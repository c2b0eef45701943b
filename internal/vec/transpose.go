package vec

import "github.com/rsmend/rsmend/asm"

// MinSpan is the fewest rows that Gather and Scatter move.
const MinSpan = 16

// Spare is where kernels keep what does not fit in registers.
type Spare [asm.SpareRows]Row

// Gather sets rows[i][l] = units[l·span + i], for span = len(rows) ≥ MinSpan.
func (u *Unit) Gather(rows []Row, units []byte, spare *Spare) {
	span := len(rows)
	need(span, MinSpan)
	need(len(units), Lanes*span)
	if u.generic() {
		gatherGeneric(rows, units)
		return
	}
	raceRead(units[:Lanes*span])
	// A ragged end overlaps what came before. Chunks are quickest two at a time.
	whole, tail := span/MinSpan, min(1, span%MinSpan)
	if tail == 1 && whole%2 == 1 && whole > 1 {
		whole, tail = whole-1, 2
	}
	for lane, at := 0, span-tail*MinSpan; lane < Lanes; lane += u.width {
		asm.Gather(u.isa, &rows[0][lane], &units[lane*span], span, whole, &spare[0][0])
		if tail > 0 {
			asm.Gather(u.isa, &rows[at][lane], &units[lane*span+at], span, tail, &spare[0][0])
		}
	}
}

// Scatter adds rows[i][l] to units[l·span + i], for span ≥ len(rows) ≥ MinSpan.
// It may clear some of rows.
func (u *Unit) Scatter(units []byte, span int, rows []Row, spare *Spare) {
	count := len(rows)
	need(count, MinSpan)
	need(span, count)
	need(len(units), (Lanes-1)*span+count)
	if u.generic() {
		scatterGeneric(units, span, rows)
		return
	}
	for lane := 0; raceEnabled && lane < Lanes; lane++ {
		raceWrite(units[lane*span:][:count])
	}
	whole, ragged := count/MinSpan, count-MinSpan
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Scatter(u.isa, &rows[0][lane], &units[lane*span], span, whole, &spare[0][0])
	}
	// A ragged end goes back over rows that have been added, as zeros.
	if count%MinSpan != 0 {
		clear(rows[ragged : whole*MinSpan])
		for lane := 0; lane < Lanes; lane += u.width {
			asm.Scatter(u.isa, &rows[ragged][lane], &units[lane*span+ragged], span, 1, &spare[0][0])
		}
	}
}
