package vec

// Transposing between rows and units. A unit is the bytes of one lane as they lie in memory,
// and the units are pitch bytes apart. The assembly moves chunks of MinPitch rows.

import "github.com/rsmend/rsmend/asm"

// MinPitch is the fewest rows that Gather and Scatter move.
const MinPitch = 16

// Spare is where kernels keep what does not fit in registers.
type Spare [asm.SpareRows]Row

// Gather sets rows[i][l] = units[l·pitch + i], for pitch = len(rows) ≥ MinPitch.
func (u *Unit) Gather(rows []Row, units []byte, spare *Spare) {
	pitch := len(rows)
	need(pitch, MinPitch)
	need(len(units), Lanes*pitch)
	if u.generic() {
		gatherGeneric(rows, units)
		return
	}
	raceRead(units[:Lanes*pitch])
	// The tail is the chunks that end with the rows, and so overlap the whole ones before.
	// Chunks are quickest two at a time, so it takes an odd one along.
	whole := pitch / MinPitch
	tail := min(1, pitch%MinPitch)
	if tail == 1 && whole%2 == 1 && whole > 1 {
		whole--
		tail = 2
	}
	at := pitch - tail*MinPitch
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Gather(u.isa, &rows[0][lane], &units[lane*pitch], pitch, whole, &spare[0][0])
		if tail > 0 {
			asm.Gather(u.isa, &rows[at][lane], &units[lane*pitch+at], pitch, tail, &spare[0][0])
		}
	}
}

// Scatter adds rows[i][l] to units[l·pitch + i], for pitch ≥ len(rows) ≥ MinPitch.
// It may clear some of rows.
func (u *Unit) Scatter(units []byte, pitch int, rows []Row, spare *Spare) {
	count := len(rows)
	need(count, MinPitch)
	need(pitch, count)
	need(len(units), (Lanes-1)*pitch+count)
	if u.generic() {
		scatterGeneric(units, pitch, rows)
		return
	}
	if raceEnabled {
		for lane := range Lanes {
			raceWrite(units[lane*pitch:][:count])
		}
	}
	whole := count / MinPitch
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Scatter(u.isa, &rows[0][lane], &units[lane*pitch], pitch, whole, &spare[0][0])
	}
	// A ragged end goes back over rows that have been added, as zeros.
	if count%MinPitch != 0 {
		ragged := count - MinPitch
		clear(rows[ragged : whole*MinPitch])
		for lane := 0; lane < Lanes; lane += u.width {
			asm.Scatter(u.isa, &rows[ragged][lane], &units[lane*pitch+ragged], pitch, 1, &spare[0][0])
		}
	}
}
