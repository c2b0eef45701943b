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
	for done := 0; done < count; {
		chunk, lanes := MinSpan, u.width
		if count >= u.width && count-done > u.width/2 {
			chunk, lanes = u.width, MinSpan
		}
		// A ragged end goes back over rows that have been added, as zeros.
		first := min(done, count-chunk)
		clear(rows[first:done])
		chunks := (count - first) / chunk
		for lane := 0; lane < Lanes; lane += lanes {
			if chunk == MinSpan {
				asm.Scatter(u.isa, &rows[first][lane], &units[lane*span+first], span, chunks, &spare[0][0])
			} else {
				asm.ScatterWide(u.isa, &rows[first][lane], &units[lane*span+first], span, chunks, &spare[0][0])
			}
		}
		done = first + chunks*chunk
	}
}
