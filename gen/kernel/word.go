package kernel

// Berlekamp-Massey for one word, with a coefficient in each lane.
//
// One array holds the locator and, after it, locator·syndromes. The update
// locator += c·x^m·previous is linear, so it serves both at once, and each
// discrepancy is then a byte of the array instead of a sum.

import "github.com/rsmend/rsmend/gen/machine"

var wordMassey = Kernel{
	Name: "WordMassey",
	Doc: "takes current, of size bytes with the syndromes from limit+1 on, through the erasures and the other steps, " +
		"and returns the locator's length, or more than limit; previous needs checks zeros before it, and current one",
	Params: "current *byte, previous *byte, size int, limit int, checks int, erased *byte, erasures int, " +
		"maps *byte, logs *byte, powers *byte",
	Returns: true,
	body: func(b *builder) {
		m, width := b.mapper(), b.Shape().Width
		current, previous, size := b.Arg("current"), b.Arg("previous"), b.Arg("size")
		mapOf := func(c reg) loadedMap {
			b.ShiftLeft(c, m.shift)
			return m.loadFrom(machine.Mem{Base: b.Arg("maps"), Index: c})
		}
		// downward emits body for each vector of an array, the last first.
		downward := func(body func(in func(array reg, shift int) machine.Mem)) {
			offset := b.copyInt(size)
			b.countDown(offset, width, func() {
				body(func(array reg, shift int) machine.Mem {
					return machine.Mem{Base: array, Index: offset, Disp: -width - shift}
				})
			})
		}

		erased := b.Arg("erased")
		b.countDown(b.Arg("erasures"), 1, func() { // current += X·x·current
			x := mapOf(b.LoadInt(at(erased, 0), 1))
			downward(func(in func(reg, int) machine.Mem) {
				b.addTo(in(current, 0), m.apply(x, m.split(b.Load(in(current, 1)))))
			})
			b.Advance(erased, 1)
		})
		downward(func(in func(reg, int) machine.Mem) { b.Store(in(previous, 0), b.Load(in(current, 0))) })

		// The logarithm of a quotient is log a + 255 − log b, which powers covers.
		length, scale := b.Arg("erasures"), b.Address(at(b.Arg("powers"), 255))
		slack := b.copyInt(size) // steps taken − 2·errors
		b.SetInt(slack, 0)
		next, end := b.Address(machine.Mem{Base: current, Index: b.Arg("limit"), Disp: 1}), b.Arg("checks")
		b.AddInt(end, next)
		b.AddInt(next, length)
		stop := b.NewLabel("stop")
		b.while(next, machine.Less, end, func() {
			discrepancy, stays, done := b.LoadInt(at(next, 0), 1), b.NewLabel("stays"), b.NewLabel("done")
			b.Advance(next, 1)
			b.Advance(previous, -1)
			b.Advance(slack, 1)
			b.JumpIfConst(discrepancy, machine.Equal, 0, done)
			log := b.LoadInt(machine.Mem{Base: b.Arg("logs"), Index: discrepancy}, 1)
			ratio := mapOf(b.LoadInt(machine.Mem{Base: scale, Index: log}, 1))
			update := func(keep bool) {
				downward(func(in func(reg, int) machine.Mem) {
					old, change := b.Load(in(current, 0)), m.apply(ratio, m.split(b.Load(in(previous, 0))))
					b.Store(in(current, 0), b.xor(old, change))
					if keep {
						b.Store(in(previous, 0), old)
					}
				})
			}
			b.JumpIfConst(slack, machine.LessOrEqual, 0, stays)
			b.AddInt(length, slack)
			b.JumpIf(length, machine.Greater, b.Arg("limit"), stop)
			grown := b.copyInt(slack)
			b.SubInt(slack, grown)
			b.SubInt(slack, grown)
			b.SetInt(scale, 255)
			b.AddInt(scale, b.Arg("powers"))
			b.SubInt(scale, log)
			update(true)
			b.Jump(done)
			b.Place(stays)
			update(false)
			b.Place(done)
		})
		b.Place(stop)
		b.Return(length)
	},
}
