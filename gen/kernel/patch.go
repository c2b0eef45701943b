package kernel

// memory[lanes[l] + places[locators[k][l]]] += values[k][l]
//
// A byte at a time: errors are few, and to transpose whole rows back costs more.

import "github.com/rsmend/rsmend/gen/machine"

var patch = Kernel{
	Name:   "Patch",
	Doc:    "adds count rows of values, in the first width lanes, at each lane's offset plus its locator's",
	Params: "memory *byte, lanes *int, width int, places *int, locators *byte, values *byte, count int",
	body: func(b *builder) {
		places := b.Arg("places")
		locators := b.Arg("locators")
		values := b.Arg("values")
		count := b.Arg("count")
		for rows := patchRows; rows >= 1; rows /= 2 {
			b.countDown(count, rows, func() {
				b.patchLanes(rows, places, locators, values)
				b.Advance(locators, rows*row)
				b.Advance(values, rows*row)
			})
		}
	},
}

// patchLanes adds so many rows of values, one lane after another.
func (b *builder) patchLanes(rows int, places, locators, values reg) {
	lanes := b.Arg("lanes")
	laneLocators := b.copyInt(locators)
	laneValues := b.copyInt(values)
	memory := b.Arg("memory")
	b.countDown(b.Arg("width"), 1, func() {
		word := b.LoadInt(at(lanes, 0), intSize)
		b.AddInt(word, memory)
		for k := range rows {
			locator := b.LoadInt(at(laneLocators, k*row), 1)
			place := b.LoadInt(machine.Mem{Base: places, Index: locator, Shift: intShift}, intSize)
			value := b.LoadInt(at(laneValues, k*row), 1)
			b.XorByte(indexed(word, place), value)
		}
		b.Advance(lanes, intSize)
		b.Advance(laneLocators, 1)
		b.Advance(laneValues, 1)
	})
}
