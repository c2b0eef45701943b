package kernel

// The errors' values, from their locators X and the syndromes S_j = Σ Y_i·X_i^j, by the
// method of Björck and Pereyra. It needs neither an evaluator nor a derivative.
//
// Newton's step k takes X_k out of the syndromes after the k-th, which leaves
//
//	T_k = Σ Y_i·Π (X_i + X_j), over i ≥ k and j < k.
//
// So it also turns erasures into a shorter problem of errors alone. The way back divides
// one factor out of every term at a time.

import "github.com/rsmend/rsmend/gen/machine"

var newton = Kernel{
	Name:    "Newton",
	Doc:     "adds locator k times each of the rows from k on to the next, for count locators and length ≥ count rows",
	Params:  "field *byte, rows *byte, length int, locators *byte, count int",
	OddForm: true,
	body: func(b *builder) {
		field := b.arithmetic()
		first, locators, count, end := b.Arg("rows"), b.Arg("locators"), b.Arg("count"), b.rowsArg("length")
		b.AddInt(end, first)
		most := 1
		if _, cheap := field.(native); cheap {
			most = 2 // stores are the limit, so each pass takes two steps
		}
		for steps := most; steps >= 1; steps-- {
			b.countDown(count, steps, func() {
				var xs []factor
				var below []vec
				pass := func(term machine.Mem) vec {
					t := b.Load(term)
					for k, x := range xs {
						next := b.xor(t, field.mul(x, below[k]))
						b.Set(below[k], t)
						t = next
					}
					if len(xs) > 0 {
						b.Store(term, t)
					}
					return t
				}
				for k := range steps {
					below = append(below, pass(at(first, k*row)))
					xs = append(xs, field.prepare(b.Load(at(locators, k*row))))
				}
				b.Advance(locators, steps*row)
				b.Advance(first, steps*row)
				term := b.copyInt(first)
				b.while(term, machine.Less, end, func() {
					pass(at(term, 0))
					b.Advance(term, row)
				})
			})
		}
	},
}

var substitute = Kernel{
	Name:    "Substitute",
	Doc:     "turns the count rows that Newton leaves into the values at the locators",
	Params:  "field *byte, rows *byte, locators *byte, count int",
	OddForm: true,
	body: func(b *builder) {
		field := b.arithmetic()
		rows, locators, last := b.Arg("rows"), b.Arg("locators"), b.rowsArg("count")
		b.Advance(last, -row)
		k := b.copyInt(last)
		b.countDown(k, row, func() {
			own := machine.Mem{Base: rows, Index: k, Disp: -row}
			x, sum := b.Load(machine.Mem{Base: locators, Index: k, Disp: -row}), b.Load(own)
			// The term that the last pass finished comes last.
			i := b.copyInt(last)
			b.while(i, machine.GreaterOrEqual, k, func() {
				term := machine.Mem{Base: rows, Index: i}
				divisor := field.prepareInverse(b.xor(x, b.Operand(machine.Mem{Base: locators, Index: i})))
				quotient := field.mul(divisor, b.Load(term))
				b.Store(term, quotient)
				b.accumulate(sum, quotient)
				b.Advance(i, -row)
			})
			b.Store(own, sum)
		})
	},
}

// A lane is sound if it has as many roots with a value as errors. A root that is
// also an erasure gets none, because 1/0 is 0.
var settle = Kernel{
	Name: "Settle",
	Doc: "adds to Roots the values that are not zero where roots is not, and sets Failed; " +
		"then clears the values of those lanes, and counts the rest in Changed",
	Params: "state *byte, values *byte, roots *byte, count int",
	body: func(b *builder) {
		state, one := b.Arg("state"), b.Splat(1)
		values, roots, found := b.Arg("values"), b.Arg("roots"), b.Load(at(state, stateRoots))
		b.countDown(b.Arg("count"), 1, func() {
			b.Update(machine.Add, found, b.Do(machine.Min, b.Do(machine.Min, one, b.Operand(at(values, 0))), b.Operand(at(roots, 0))))
			b.Advance(values, row)
			b.Advance(roots, row)
		})
		errors := b.Load(at(state, stateErrors))
		failed := b.Do(machine.Or, b.Do(machine.SubSaturated, errors, b.Operand(at(state, stateAllowed))), b.xor(errors, found))
		b.Store(at(state, stateFailed), failed)

		changed, sound := b.Splat(0), b.IsZero(failed)
		values = b.Arg("values")
		b.countDown(b.Arg("count"), 1, func() {
			v := b.Keep(sound, b.Operand(at(values, 0)))
			b.Update(machine.Add, changed, b.Do(machine.Min, v, one))
			b.Store(at(values, 0), v)
			b.Advance(values, row)
		})
		b.Store(at(state, stateChanged), changed)
	},
}

var timesRows = Kernel{
	Name:    "TimesRows",
	Doc:     "multiplies count rows by as many others, lane by lane",
	Params:  "field *byte, rows *byte, factors *byte, count int",
	OddForm: true,
	body: func(b *builder) {
		field, rows, factors := b.arithmetic(), b.Arg("rows"), b.Arg("factors")
		b.countDown(b.Arg("count"), 1, func() {
			b.Store(at(rows, 0), field.mul(field.prepare(b.Load(at(factors, 0))), b.Load(at(rows, 0))))
			b.Advance(rows, row)
			b.Advance(factors, row)
		})
	},
}
