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
		first := b.Arg("rows") // row k, at step k
		locators := b.Arg("locators")
		count := b.Arg("count")
		end := b.rowsArg("length")
		b.AddInt(end, first)
		most := 1
		if _, ok := field.(native); ok {
			most = nativeNewtonSteps
		}
		for steps := most; steps >= 1; steps-- {
			b.countDown(count, steps, func() {
				// Each step joins the pass one row after the step before it.
				pass := newtonPass{builder: b, field: field}
				for k := range steps {
					below := pass.take(at(first, k*row))
					locator := field.prepare(b.Load(at(locators, k*row)))
					pass.steps = append(pass.steps, newtonStep{locator: locator, below: below})
				}
				b.Advance(locators, steps*row)
				b.Advance(first, steps*row)
				term := b.copyInt(first)
				b.while(term, machine.Less, end, func() {
					pass.take(at(term, 0))
					b.Advance(term, row)
				})
			})
		}
	},
}

// A newtonPass goes up the rows once, and takes each through some consecutive steps.
type newtonPass struct {
	*builder
	field arithmetic
	steps []newtonStep
}

type newtonStep struct {
	locator factor
	below   vec // the row before the next, as it came to this step
}

// take puts the next row through the steps, and returns what it becomes.
func (p newtonPass) take(term machine.Mem) vec {
	t := p.Load(term)
	for _, step := range p.steps {
		next := p.xor(t, p.field.mul(step.locator, step.below))
		p.Set(step.below, t)
		t = next
	}
	if len(p.steps) > 0 {
		p.Store(term, t)
	}
	return t
}

// For each k, from the last but one down to 0:
//
//	rows[i] /= X_i + X_k,  rows[k] += rows[i],  for every i > k.
var substitute = Kernel{
	Name:    "Substitute",
	Doc:     "turns the count rows that Newton leaves into the values at the locators",
	Params:  "field *byte, rows *byte, locators *byte, count int",
	OddForm: true,
	body: func(b *builder) {
		field := b.arithmetic()
		rows := b.Arg("rows")
		locators := b.Arg("locators")

		// These are offsets in bytes, of the last row and of row k+1.
		last := b.rowsArg("count")
		b.Advance(last, -row)
		above := b.copyInt(last)
		b.countDown(above, row, func() {
			own := indexed(rows, above).Plus(-row)
			x := b.Load(indexed(locators, above).Plus(-row))
			sum := b.Load(own)
			// The term that the last pass finished comes last.
			i := b.copyInt(last)
			b.while(i, machine.GreaterOrEqual, above, func() {
				term := indexed(rows, i)
				difference := b.xor(x, b.Operand(indexed(locators, i)))
				quotient := field.mul(field.prepareInverse(difference), b.Load(term))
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
//
// The least of 1 and some bytes is 1 if none of them is zero, which is how this counts.
var settle = Kernel{
	Name: "Settle",
	Doc: "adds to Roots the values that are not zero where roots is not, and sets Failed; " +
		"then clears the values of those lanes, and counts the rest in Changed",
	Params: "state *byte, values *byte, roots *byte, count int",
	body: func(b *builder) {
		state := b.Arg("state")
		one := b.Splat(1)
		values := b.Arg("values")
		roots := b.Arg("roots")
		found := b.Load(at(state, stateRoots))
		b.countDown(b.Arg("count"), 1, func() {
			hasValue := b.least(one, b.Operand(at(values, 0)))
			hasBoth := b.least(hasValue, b.Operand(at(roots, 0)))
			b.Update(machine.Add, found, hasBoth)
			b.Advance(values, row)
			b.Advance(roots, row)
		})
		errors := b.Load(at(state, stateErrors))
		tooMany := b.excess(errors, b.Operand(at(state, stateAllowed)))
		failed := b.or(tooMany, b.xor(errors, found))
		b.Store(at(state, stateFailed), failed)

		changed := b.Splat(0)
		sound := b.IsZero(failed)
		values = b.Arg("values")
		b.countDown(b.Arg("count"), 1, func() {
			v := b.Keep(sound, b.Operand(at(values, 0)))
			b.Update(machine.Add, changed, b.least(v, one))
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
		field := b.arithmetic()
		rows := b.Arg("rows")
		factors := b.Arg("factors")
		b.countDown(b.Arg("count"), 1, func() {
			f := field.prepare(b.Load(at(factors, 0)))
			b.Store(at(rows, 0), field.mul(f, b.Load(at(rows, 0))))
			b.Advance(rows, row)
			b.Advance(factors, row)
		})
	},
}
