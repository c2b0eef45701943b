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
		"and returns the locator's length, or more than limit; previous needs checks zeros before it, and current one; " +
		"short is nil, or a row that counts from −1, and the maps from the field to itself, to GFNI's and back",
	Params: "current *byte, previous *byte, size int, limit int, checks int, erased *byte, erasures int, " +
		"maps *byte, logs *uint16, powers *byte, short *byte",
	Returns: true,
	body: func(b *builder) {
		w := word{mapper: b.mapper(), current: b.Arg("current"), size: b.Arg("size"), length: b.Arg("erasures")}
		w.erase()
		done := b.NewLabel("done")
		if quad, ok := b.Machine.(machine.Quad); ok {
			long := b.NewLabel("long")
			b.JumpIfConst(w.size, machine.Greater, row, long)
			b.JumpIfConst(b.Arg("short"), machine.Equal, 0, long)
			w.inRegisters(quad, done)
			b.Jump(done)
			b.Place(long)
		}
		w.inMemory(done)
		b.Place(done)
		b.Return(w.length)
	},
}

type word struct {
	*mapper
	current, size, length reg
}

// downward emits body for each vector of an array, the last first.
func (w word) downward(body func(in func(array reg, shift int) machine.Mem)) {
	offset, width := w.copyInt(w.size), w.Shape().Width
	w.countDown(offset, width, func() {
		body(func(array reg, shift int) machine.Mem {
			return machine.Mem{Base: array, Index: offset, Disp: -width - shift}
		})
	})
}

// erase emits current += X·x·current for each erasure.
func (w word) erase() {
	erased := w.Arg("erased")
	w.countDown(w.Arg("erasures"), 1, func() {
		index := w.LoadInt(at(erased, 0), 1)
		w.ShiftLeft(index, w.shift)
		x := w.loadFrom(machine.Mem{Base: w.Arg("maps"), Index: index})
		w.downward(func(in func(reg, int) machine.Mem) {
			w.addTo(in(w.current, 0), w.apply(x, w.split(w.Load(in(w.current, 1)))))
		})
		w.Advance(erased, 1)
	})
}

// first returns the place in the array of the first discrepancy.
func (w word) first() reg {
	return w.Address(machine.Mem{Base: w.Arg("limit"), Index: w.length, Disp: 1})
}

// steps emits the control of the algorithm. fetch finds the discrepancy, and jumps if it
// is zero. update is told whether the register grows.
func (w word) steps(tooLong machine.Label, fetch func(zero machine.Label), update func(grows bool)) {
	left, slack := w.Arg("checks"), w.Arg("size") // slack is steps taken − 2·errors
	w.SubInt(left, w.length)
	w.SetInt(slack, 0)
	w.countDown(left, 1, func() {
		stays, done := w.NewLabel("stays"), w.NewLabel("done")
		w.Advance(slack, 1)
		fetch(done)
		w.JumpIfConst(slack, machine.LessOrEqual, 0, stays)
		w.AddInt(w.length, slack)
		w.JumpIf(w.length, machine.Greater, w.Arg("limit"), tooLong)
		grown := w.copyInt(slack)
		w.SubInt(slack, grown)
		w.SubInt(slack, grown)
		update(true)
		w.Jump(done)
		w.Place(stays)
		update(false)
		w.Place(done)
	})
}

func (w word) inMemory(tooLong machine.Label) {
	previous, next := w.Arg("previous"), w.first()
	w.AddInt(next, w.current)
	w.downward(func(in func(reg, int) machine.Mem) { w.Store(in(previous, 0), w.Load(in(w.current, 0))) })
	scale := w.Address(at(w.Arg("powers"), 255*w.mapper.size))
	var log reg
	var ratio loadedMap
	w.steps(tooLong, func(zero machine.Label) {
		discrepancy := w.LoadInt(at(next, 0), 1)
		w.Advance(next, 1)
		w.Advance(previous, -1)
		w.JumpIfConst(discrepancy, machine.Equal, 0, zero)
		log = w.LoadInt(machine.Mem{Base: w.Arg("logs"), Index: discrepancy, Shift: 1}, 2)
		ratio = w.loadFrom(machine.Mem{Base: scale, Index: log})
	}, func(grows bool) {
		if grows {
			w.SetInt(scale, 255*w.mapper.size)
			w.AddInt(scale, w.Arg("powers"))
			w.SubInt(scale, log)
		}
		w.downward(func(in func(reg, int) machine.Mem) {
			old, change := w.Load(in(w.current, 0)), w.apply(ratio, w.split(w.Load(in(previous, 0))))
			if w.Store(in(w.current, 0), w.xor(old, change)); grows {
				w.Store(in(previous, 0), old)
			}
		})
	})
}

// inRegisters takes an array of one vector, and spares each step its wait for memory.
// previous is kept divided by its discrepancy.
func (w word) inRegisters(q machine.Quad, tooLong machine.Label) {
	short, one := w.Arg("short"), w.Splat(1)
	before, identity := w.Load(at(short, 0)), q.LoadMatrix(at(short, row))
	lowest := w.IsZero(w.Do(machine.Add, before, one))
	timesX := func(v vec) vec { return w.Drop(lowest, q.Permute(v, before)) }
	current, next := q.AffineFrom(w.Load(at(w.current, 0)), at(short, row+8)), w.SplatInt(w.first())
	following := timesX(current)
	var discrepancy, change vec
	w.steps(tooLong, func(zero machine.Label) {
		discrepancy = q.Permute(current, next)
		change = q.Mul(discrepancy, following)
		w.Update(machine.Add, next, one)
		w.Set(following, timesX(following))
		w.JumpIfAllZero(discrepancy, zero)
	}, func(grows bool) {
		if grows {
			w.Set(following, q.Mul(q.Invert(discrepancy, identity), timesX(current)))
		}
		w.accumulate(current, change)
	})
	w.Store(at(w.current, 0), q.AffineFrom(current, at(short, row+16)))
}
