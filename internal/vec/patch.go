package vec

import (
	"slices"

	"github.com/rsmend/rsmend/asm"
)

// Offsets is a list of offsets that are not negative. The zero value is empty.
type Offsets struct {
	list     []int
	greatest int // of list, so that one check covers every sum of two offsets
}

// NewOffsets takes over a list, which is not empty.
func NewOffsets(list []int) Offsets {
	need(slices.Min(list), 0)
	return Offsets{list: list, greatest: slices.Max(list)}
}

// Patch adds values[k][l] to memory[lanes[l] + places[locators[k][l]]], for each lane
// that has an offset. There are 256 places, and at least one row.
func (u *Unit) Patch(memory []byte, lanes, places *Offsets, locators, values []Row) {
	need(Lanes, len(lanes.list))
	need(len(places.list), 256)
	need(len(locators), len(values))
	need(len(memory)-lanes.greatest, places.greatest+1)
	if u.generic() || raceEnabled { // the detector sees each byte that pure Go writes
		patchGeneric(memory, lanes.list, (*[256]int)(places.list), locators, values)
		return
	}
	asm.Patch(u.isa, &memory[0], &lanes.list[0], len(lanes.list), &places.list[0],
		&locators[0][0], &values[0][0], len(values))
}
