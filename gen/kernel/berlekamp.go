package kernel

// The shortest locator with Σ locator_i·syndrome_(j−i) = 0 at every step j that it can reach.

import "github.com/rsmend/rsmend/gen/machine"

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
	Doc:  "takes steps first to last−1 with the locator 1, in so many rows, and returns its greatest degree, at most limit",
	Params: "field *byte, state *byte, locator *byte, previous *byte, syndromes *byte, " +
		"first int, last int, degree int, limit int",
	Returns: true,
	OddForm: true,
	body: func(b *builder) {
		m := b.massey()
		discrepancy, afresh, step, done := b.Splat(0), b.NewLabel("afresh"), b.NewLabel("step"), b.NewLabel("done")
		b.Place(afresh)
		b.JumpIf(m.syndrome, machine.GreaterOrEqual, m.end, done)
		b.Set(discrepancy, b.convolve(m.field, m.locator, m.top, m.syndrome, m.syndromes))

		b.Place(step)
		b.Advance(m.syndrome, row)
		b.Advance(m.previous, -row) // previous ← x·previous
		b.Store(at(m.previous, 0), b.Splat(0))
		ratio, keepsPrevious := m.account(discrepancy, afresh)
		m.update(ratio, keepsPrevious, discrepancy, step)
		b.Jump(afresh)

		b.Place(done)
		b.Return(m.degree)
	},
}

// massey holds the registers of BerlekampMassey.
type massey struct {
	*builder
	field                    arithmetic
	one                      vec
	state, locator, previous reg
	syndromes, syndrome, end reg // the first, the next, and past the last
	degree, top              reg // the greatest of any lane, and its row of the locator
}

func (b *builder) massey() massey {
	m := massey{builder: b, field: b.arithmetic(), one: b.Splat(1)}
	m.state, m.locator, m.previous, m.syndromes = b.Arg("state"), b.Arg("locator"), b.Arg("previous"), b.Arg("syndromes")
	b.Store(at(m.state, stateErrors), b.Splat(0))
	b.Store(at(m.state, stateGap), b.Splat(0))
	b.Store(at(m.state, stateScale), m.one)
	b.Store(at(m.state, statePending), b.Do(machine.SubSaturated, b.Load(at(m.state, stateErased)), b.SplatInt(b.Arg("first"))))
	m.degree, m.top, m.syndrome, m.end = b.Arg("degree"), b.rowsArg("degree"), b.rowsArg("first"), b.rowsArg("last")
	b.AddInt(m.top, m.locator)
	b.AddInt(m.syndrome, m.syndromes)
	b.AddInt(m.end, m.syndromes)
	return m
}

// account updates the state for one step, and returns the multiple of previous to add
// and the lanes where previous stays. It jumps to idle if no lane has anything to do.
func (m massey) account(discrepancy vec, idle machine.Label) (ratio factor, keepsPrevious machine.Mask) {
	errors, gap := at(m.state, stateErrors), at(m.state, stateGap)
	pending, scale := at(m.state, statePending), at(m.state, stateScale)

	// A lane whose erasures have not all been stepped over waits.
	waiting, oldGap := m.Load(pending), m.Load(gap)
	active := m.IsZero(waiting)
	m.Set(discrepancy, m.Keep(active, discrepancy))
	widerGap := m.Do(machine.Add, oldGap, m.Keep(active, m.one))
	m.Store(gap, widerGap)
	m.JumpIfAllZero(m.Do(machine.Or, discrepancy, waiting), idle)
	m.Store(pending, m.Do(machine.SubSaturated, waiting, m.one))

	// The register grows where discrepancy ≠ 0 and errors ≤ gap:
	// errors, gap ← gap+1, errors.
	oldErrors := m.Load(errors)
	grows := m.Keep(m.IsZero(m.Do(machine.SubSaturated, oldErrors, oldGap)), discrepancy)
	stays := m.IsZero(grows)
	m.Store(gap, m.Select(stays, widerGap, oldErrors))
	newErrors := m.Select(stays, oldErrors, widerGap)
	m.Store(errors, newErrors)
	m.raiseDegree(newErrors)
	keepsPrevious = m.IsZero(m.Do(machine.Or, grows, waiting))

	scaled := m.field.mul(m.field.prepare(m.Load(scale)), discrepancy)
	m.Store(scale, m.Select(stays, m.Load(scale), m.field.invert(discrepancy)))
	return m.field.prepare(scaled), keepsPrevious
}

// raiseDegree moves degree and top up to the greatest of lengths, or the limit.
func (m massey) raiseDegree(lengths vec) {
	enough := m.NewLabel("enough")
	m.while(m.degree, machine.Less, m.Arg("limit"), func() {
		m.JumpIfAllZero(m.Do(machine.SubSaturated, lengths, m.SplatInt(m.degree)), enough)
		m.Advance(m.degree, 1)
		m.Advance(m.top, row)
	})
	m.Place(enough)
}

// update emits locator, previous ← locator + ratio·previous, locator. Where products
// are cheap, latency is the limit, so it sums the next discrepancy on the way if it
// can, and then jumps to summed.
func (m massey) update(ratio factor, keepsPrevious machine.Mask, discrepancy vec, summed machine.Label) {
	m.Store(at(m.previous, 0), m.Drop(keepsPrevious, m.one))
	term, earlier := m.copyInt(m.locator), m.copyInt(m.previous)
	next := func() vec {
		m.Advance(term, row)
		m.Advance(earlier, row)
		p := m.Load(at(earlier, 0))
		updated, coefficient := m.field.mul(ratio, p), m.Load(at(term, 0))
		m.accumulate(updated, coefficient)
		m.Store(at(term, 0), updated)
		m.Store(at(earlier, 0), m.Select(keepsPrevious, p, coefficient))
		return updated
	}
	if _, cheap := m.field.(native); cheap {
		plain, s := m.NewLabel("plain"), m.copyInt(m.syndrome)
		m.JumpIf(m.syndrome, machine.Equal, m.end, plain)
		reach := m.copyInt(m.top) // the first syndrome with one before it for every term
		m.SubInt(reach, m.locator)
		m.AddInt(reach, m.syndromes)
		m.JumpIf(m.syndrome, machine.Less, reach, plain)
		m.Set(discrepancy, m.Load(at(s, 0)))
		m.while(term, machine.Less, m.top, func() {
			m.Advance(s, -row)
			m.accumulate(discrepancy, m.field.mul(m.field.prepare(next()), m.Operand(at(s, 0))))
		})
		m.Jump(summed)
		m.Place(plain)
	}
	m.while(term, machine.Less, m.top, func() { next() })
}
