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
		places, locators, values, count := b.Arg("places"), b.Arg("locators"), b.Arg("values"), b.Arg("count")
		for _, rows := range []int{8, 4, 2, 1} {
			b.countDown(count, rows, func() {
				lanes, x, y, memory := b.Arg("lanes"), b.copyInt(locators), b.copyInt(values), b.Arg("memory")
				b.countDown(b.Arg("width"), 1, func() {
					word := b.LoadInt(at(lanes, 0), 8)
					b.AddInt(word, memory)
					for k := range rows {
						place := b.LoadInt(machine.Mem{Base: places, Index: b.LoadInt(at(x, k*row), 1), Shift: 3}, 8)
						b.XorByte(machine.Mem{Base: word, Index: place}, b.LoadInt(at(y, k*row), 1))
					}
					b.Advance(lanes, 8)
					b.Advance(x, 1)
					b.Advance(y, 1)
				})
				b.Advance(locators, rows*row)
				b.Advance(values, rows*row)
			})
		}
	},
}
