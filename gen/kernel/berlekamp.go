package kernel

// The key equation: locator·syndromes = evaluator (mod x^r).

import "github.com/rsmend/rsmend/gen/machine"

// locator = Π (1 + erased[k]·x)
var erasureLocator = Kernel{
	Name:    "ErasureLocator",
	Doc:     "multiplies the locator, which must be 1, by one linear factor per row of erased",
	Params:  "field *byte, locator *byte, erased *byte, count int",
	OddForm: true,
	body: func(b *builder) {
		field := b.arithmetic()
		locator, erased := b.Arg("locator"), b.Arg("erased")
		top := b.copyInt(locator)
		b.countDown(b.Arg("count"), 1, func() {
			x := field.prepare(b.Load(at(erased, 0)))
			term, carry := b.copyInt(top), b.Splat(0)
			b.while(term, machine.GreaterOrEqual, locator, func() {
				coefficient := b.Load(at(term, 0))
				b.Store(at(term, row), b.xor(carry, field.mul(x, coefficient)))
				b.Set(carry, coefficient)
				b.Advance(term, -row)
			})
			b.Advance(erased, row)
			b.Advance(top, row)
		})
	},
}

// convolve returns Σ locator[i]·syndrome[−i] for i from 0 until top or the first
// syndrome. locator[0] is 1.
func (b *builder) convolve(field arithmetic, locator, top, syndrome, first reg) vec {
	sum := b.Load(at(syndrome, 0))
	term, s := b.copyInt(locator), b.copyInt(syndrome)
	exhausted := b.NewLabel("exhausted")
	b.while(term, machine.Less, top, func() {
		b.JumpIf(s, machine.Equal, first, exhausted)
		b.Advance(term, row)
		b.Advance(s, -row)
		b.accumulate(sum, field.mul(field.prepare(b.Load(at(term, 0))), b.Load(at(s, 0))))
	})
	b.Place(exhausted)
	return sum
}

var berlekampMassey = Kernel{
	Name: "BerlekampMassey",
	Doc:  "extends the locator, of the given degree, over steps first to last−1, and returns its new degree, at most limit",
	Params: "field *byte, state *byte, locator *byte, previous *byte, syndromes *byte, " +
		"first int, last int, degree int, limit int",
	Returns: true,
	OddForm: true,
	body: func(b *builder) {
		field := b.arithmetic()
		state, locator, previous, syndromes := b.Arg("state"), b.Arg("locator"), b.Arg("previous"), b.Arg("syndromes")
		errors, gap := at(state, stateErrors), at(state, stateGap)
		pending, scale := at(state, statePending), at(state, stateScale)
		one := b.Splat(1)
		b.Store(errors, b.Splat(0))
		b.Store(gap, b.Splat(0))
		b.Store(scale, one)
		b.Store(pending, b.Do(machine.SubSaturated, b.Load(at(state, stateErased)), b.SplatInt(b.Arg("first"))))

		degree, top, syndrome, end := b.Arg("degree"), b.rowsArg("degree"), b.rowsArg("first"), b.rowsArg("last")
		b.AddInt(top, locator)
		b.AddInt(syndrome, syndromes)
		b.AddInt(end, syndromes)
		discrepancy, afresh, step, done := b.Splat(0), b.NewLabel("afresh"), b.NewLabel("step"), b.NewLabel("done")
		b.Place(afresh)
		b.JumpIf(syndrome, machine.GreaterOrEqual, end, done)
		b.Set(discrepancy, b.convolve(field, locator, top, syndrome, syndromes))
		b.Place(step)
		{
			// previous ← x·previous
			b.Advance(previous, -row)
			b.Store(at(previous, 0), b.Splat(0))
			b.Advance(syndrome, row)

			// A lane whose erasures have not all been stepped over waits.
			waiting, oldGap := b.Load(pending), b.Load(gap)
			active := b.IsZero(waiting)
			b.Set(discrepancy, b.Keep(active, discrepancy))
			widerGap := b.Do(machine.Add, oldGap, b.Keep(active, one))
			b.Store(gap, widerGap)
			b.JumpIfAllZero(b.Do(machine.Or, discrepancy, waiting), afresh)
			b.Store(pending, b.Do(machine.SubSaturated, waiting, one))

			// The register grows where discrepancy ≠ 0 and errors ≤ gap:
			// errors, gap ← gap+1, errors.
			oldErrors := b.Load(errors)
			grows := b.Keep(b.IsZero(b.Do(machine.SubSaturated, oldErrors, oldGap)), discrepancy)
			stays := b.IsZero(grows)
			b.Store(gap, b.Select(stays, widerGap, oldErrors))
			newErrors := b.Select(stays, oldErrors, widerGap)
			b.Store(errors, newErrors)
			b.raiseDegree(degree, top, b.Do(machine.Add, newErrors, b.Operand(at(state, stateErased))))
			keepsPrevious := b.IsZero(b.Do(machine.Or, grows, waiting))

			// locator ← locator + (discrepancy·scale)·previous
			ratio := field.mul(field.prepare(b.Load(scale)), discrepancy)
			b.Store(scale, b.Select(stays, b.Load(scale), field.invert(discrepancy)))
			f := field.prepare(ratio)
			b.Store(at(previous, 0), b.Drop(keepsPrevious, one))
			term, earlier := b.copyInt(locator), b.copyInt(previous)
			update := func() vec {
				b.Advance(term, row)
				b.Advance(earlier, row)
				p := b.Load(at(earlier, 0))
				change := field.mul(f, p)
				coefficient := b.Load(at(term, 0))
				b.accumulate(change, coefficient)
				b.Store(at(term, 0), change)
				b.Store(at(earlier, 0), b.Select(keepsPrevious, p, coefficient))
				return change
			}
			if _, cheap := field.(native); cheap {
				// Latency is the limit, so the next discrepancy is summed on the way.
				plain, s := b.NewLabel("plain"), b.copyInt(syndrome)
				b.JumpIf(syndrome, machine.Equal, end, plain)
				reach := b.copyInt(top)
				b.SubInt(reach, locator)
				b.AddInt(reach, syndromes)
				b.JumpIf(syndrome, machine.Less, reach, plain)
				b.Set(discrepancy, b.Load(at(s, 0)))
				b.while(term, machine.Less, top, func() {
					b.Advance(s, -row)
					b.accumulate(discrepancy, field.mul(field.prepare(update()), b.Operand(at(s, 0))))
				})
				b.Jump(step)
				b.Place(plain)
			}
			b.while(term, machine.Less, top, func() { update() })
			b.Jump(afresh)
		}
		b.Place(done)
		b.Return(degree)
	},
}

// raiseDegree moves degree, and top with it, up to the greatest of lengths or
// the limit.
func (b *builder) raiseDegree(degree, top reg, lengths vec) {
	enough := b.NewLabel("enough")
	b.while(degree, machine.Less, b.Arg("limit"), func() {
		b.JumpIfAllZero(b.Do(machine.SubSaturated, lengths, b.SplatInt(degree)), enough)
		b.Advance(degree, 1)
		b.Advance(top, row)
	})
	b.Place(enough)
}

var evaluator = Kernel{
	Name:    "Evaluator",
	Doc:     "writes the first count coefficients of locator·syndromes",
	Params:  "field *byte, dst *byte, locator *byte, syndromes *byte, count int",
	OddForm: true,
	body: func(b *builder) {
		field := b.arithmetic()
		dst, locator, syndromes := b.Arg("dst"), b.Arg("locator"), b.Arg("syndromes")
		top, syndrome := b.copyInt(locator), b.copyInt(syndromes)
		b.countDown(b.Arg("count"), 1, func() {
			b.Store(at(dst, 0), b.convolve(field, locator, top, syndrome, syndromes))
			b.Advance(dst, row)
			b.Advance(top, row)
			b.Advance(syndrome, row)
		})
	},
}
