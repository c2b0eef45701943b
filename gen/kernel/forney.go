package kernel

// error = map(evaluator(1/X) / locator′(1/X)), wherever locator(1/X) = 0.

import "github.com/rsmend/rsmend/gen/machine"

var chien = Kernel{
	Name:   "Chien",
	Doc:    "clears derivative except at roots of the locator, and marks the lanes that fail",
	Params: "state *byte, derivative *byte, locator *byte, count int",
	body: func(b *builder) {
		state, derivative, locator := b.Arg("state"), b.Arg("derivative"), b.Arg("locator")
		one, counts := b.Splat(1), b.zeros(4)
		b.unrolled(b.Arg("count"), len(counts), func(i int) {
			// A repeated root has derivative 0, and so does not count.
			kept := b.Keep(b.IsZero(b.Operand(at(locator, 0))), b.Operand(at(derivative, 0)))
			b.Store(at(derivative, 0), kept)
			b.Update(machine.Add, counts[i], b.Do(machine.Min, kept, one))
			b.Advance(derivative, row)
			b.Advance(locator, row)
		})
		roots, errors := b.reduce(machine.Add, counts), b.Load(at(state, stateErrors))
		length := b.Do(machine.Add, errors, b.Operand(at(state, stateErased)))
		excess := b.Do(machine.SubSaturated, errors, b.Operand(at(state, stateAllowed)))
		b.Store(at(state, stateRoots), roots)
		b.Store(at(state, stateFailed), b.Do(machine.Or, excess, b.xor(roots, length)))
	},
}

var forney = Kernel{
	Name:     "Forney",
	Doc:      "writes each position's mapped quotient to rows stride rows apart, or 0 in lanes that failed",
	Params:   "field *byte, state *byte, dst *byte, stride int, evaluator *byte, derivative *byte, maps *byte, count int",
	Lanewise: true,
	body: func(b *builder) {
		field, m := b.arithmetic(), b.mapper()
		state, dst, stride := b.Arg("state"), b.Arg("dst"), b.rowsArg("stride")
		evaluator, derivative, maps := b.Arg("evaluator"), b.Arg("derivative"), b.Arg("maps")
		solved, one, changed := b.IsZero(b.Load(at(state, stateFailed))), b.Splat(1), b.zeros(1)
		_, cheap := field.(native)
		if cheap {
			changed = append(changed, b.Splat(0))
		}
		b.unrolled(b.Arg("count"), len(changed), func(i int) {
			value := b.Keep(solved, b.Operand(at(derivative, 0)))
			store := b.NewLabel("store")
			if !cheap {
				b.JumpIfAllZero(value, store)
			}
			quotient := field.mul(field.prepare(field.invert(value)), b.Load(at(evaluator, 0)))
			b.Update(machine.Add, changed[i], b.Do(machine.Min, quotient, one))
			b.Set(value, m.apply(m.load(maps, 0), m.split(quotient)))
			b.Place(store)
			b.Store(at(dst, 0), value)
			b.AddInt(dst, stride)
			b.Advance(evaluator, row)
			b.Advance(derivative, row)
			b.Advance(maps, m.size)
		})
		b.Store(at(state, stateChanged), b.reduce(machine.Add, changed))
	},
}
