package kernel

// The shortest locator with Σ locator_i·syndrome_(j−i) = 0 at every step j that it can reach.

import "github.com/rsmend/rsmend/gen/machine"

var berlekampMassey = Kernel{
	Name: "BerlekampMassey",
	Doc:  "takes steps first to last−1 with the locator 1, in so many rows, and returns its greatest degree, at most limit",
	Params: "field *byte, state *byte, locator *byte, previous *byte, syndromes *byte, " +
		"first int, last int, degree int, limit int",
	Returns: true,
	OddForm: true,
	body: func(b *builder) {
		m := b.massey()
		discrepancy := b.Splat(0)
		afresh, step, idle, done := b.NewLabel("afresh"), b.NewLabel("step"), b.NewLabel("idle"), b.NewLabel("done")
		b.Place(afresh)
		b.JumpIf(m.syndrome, machine.GreaterOrEqual, m.end, done)
		b.Set(discrepancy, m.convolve(m.syndrome, 1)[0])

		b.Place(step)
		b.Advance(m.syndrome, row)
		b.Advance(m.previous, -row) // previous ← x·previous
		b.Store(at(m.previous, 0), b.Splat(0))
		ratio, keepsPrevious := m.account(discrepancy, idle)
		m.update(ratio, keepsPrevious, discrepancy, step)
		b.Jump(afresh)

		b.Place(idle)
		m.confirm(afresh)
		b.Place(done)
		b.Store(at(m.state, stateErrors), m.errors.get())
		b.Return(m.degree)
	},
}

// massey holds the registers of BerlekampMassey.
type massey struct {
	*builder
	field                    arithmetic
	one                      cell
	state, locator, previous reg
	syndromes, syndrome, end reg // the first, the next, and past the last
	degree, top              reg // the greatest of any lane, and its row of the locator

	errors  cell
	gap     cell // steps taken − errors
	pending cell // steps still spent on erasures
	scale   cell // the discrepancy when the register last grew
}

func (b *builder) massey() massey {
	m := massey{builder: b, field: b.arithmetic()}
	m.state, m.locator, m.previous, m.syndromes = b.Arg("state"), b.Arg("locator"), b.Arg("previous"), b.Arg("syndromes")
	m.degree, m.top, m.syndrome, m.end = b.Arg("degree"), b.rowsArg("degree"), b.rowsArg("first"), b.rowsArg("last")
	b.AddInt(m.top, m.locator)
	b.AddInt(m.syndrome, m.syndromes)
	b.AddInt(m.end, m.syndromes)

	_, cheap := m.field.(native)
	cells := b.cells(func(i int) machine.Mem { return at(m.state, stateCells+i*row) }, cheap || !b.oddField && b.Shape().Registers >= 32)
	m.one, m.errors, m.gap, m.scale = cells(b.Splat(1)), cells(b.Splat(0)), cells(b.Splat(0)), cells(b.Splat(1))
	m.pending = cells(b.Do(machine.SubSaturated, b.Load(at(m.state, stateErased)), b.SplatInt(b.Arg("first"))))
	return m
}

// convolve returns Σ locator[i]·syndrome[k−i] for each k < count, with i from 0 until the
// top or the first syndrome. locator[0] is 1.
func (m massey) convolve(syndrome reg, count int) (sums []vec) {
	for k := range count {
		sums = append(sums, m.Load(at(syndrome, k*row)))
	}
	term, s, exhausted := m.copyInt(m.locator), m.copyInt(syndrome), m.NewLabel("exhausted")
	m.while(term, machine.Less, m.top, func() {
		m.JumpIf(s, machine.Equal, m.syndromes, exhausted)
		m.Advance(term, row)
		m.Advance(s, -row)
		c := m.field.prepare(m.Load(at(term, 0)))
		for k, sum := range sums {
			m.accumulate(sum, m.field.mul(c, m.Load(at(s, k*row))))
		}
	})
	m.Place(exhausted)
	return sums
}

// confirm follows a step that changed nothing, when most likely none of the rest will.
// It jumps to refuted if one would.
func (m massey) confirm(refuted machine.Label) {
	s, left, most := m.copyInt(m.syndrome), m.copyInt(m.end), 4
	if m.oddField {
		most = 1
	}
	m.SubInt(left, s)
	for count := most; count >= 1; count /= 2 {
		m.countDown(left, count*row, func() {
			holds := m.NewLabel("holds")
			m.JumpIfAllZero(m.reduce(machine.Or, m.convolve(s, count)), holds)
			m.Jump(refuted)
			m.Place(holds)
			m.Advance(s, count*row)
		})
	}
}

// account updates the state for one step, and returns the multiple of previous to add
// and the lanes where previous stays. It jumps to idle if no lane has anything to do.
func (m massey) account(discrepancy vec, idle machine.Label) (ratio factor, keepsPrevious machine.Mask) {
	// A lane whose erasures have not all been stepped over waits.
	waiting := m.pending.get()
	active := m.IsZero(waiting)
	d := m.Keep(active, discrepancy)
	excess := m.Do(machine.SubSaturated, m.errors.get(), m.gap.get())
	widerGap := m.Do(machine.Add, m.gap.get(), m.Keep(active, m.one.get()))
	m.gap.set(widerGap)
	m.JumpIfAllZero(m.Do(machine.Or, d, waiting), idle)

	// The register grows where d ≠ 0 and errors ≤ gap: errors, gap ← gap+1, errors.
	grows := m.Keep(m.IsZero(excess), d)
	stays, oldErrors := m.IsZero(grows), m.errors.get()
	keeps := m.Do(machine.Or, grows, waiting)
	m.pending.set(m.Do(machine.SubSaturated, waiting, m.one.get()))
	m.gap.set(m.Select(stays, widerGap, oldErrors))
	newErrors := m.Select(stays, oldErrors, widerGap)
	m.errors.set(newErrors)
	m.raiseDegree(newErrors)

	scaled := m.field.mul(m.field.prepareInverse(m.scale.get()), d)
	m.scale.set(m.Select(stays, m.scale.get(), d))
	return m.field.prepare(scaled), m.IsZero(keeps)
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
// are short, latency is the limit, so it sums the next discrepancy on the way if it
// can, and then jumps to summed.
func (m massey) update(ratio factor, keepsPrevious machine.Mask, discrepancy vec, summed machine.Label) {
	m.Store(at(m.previous, 0), m.Drop(keepsPrevious, m.one.get()))
	term, earlier := m.copyInt(m.locator), m.copyInt(m.previous)
	next := func(i int) vec {
		p := m.Load(at(earlier, i*row))
		updated, coefficient := m.field.mul(ratio, p), m.Load(at(term, i*row))
		m.accumulate(updated, coefficient)
		m.Store(at(term, i*row), updated)
		m.Store(at(earlier, i*row), m.Select(keepsPrevious, p, coefficient))
		return updated
	}
	advance := func(terms int) {
		m.Advance(term, terms*row)
		m.Advance(earlier, terms*row)
	}
	if _, slow := m.field.(tower); !slow && !m.oddField {
		plain, s := m.NewLabel("plain"), m.copyInt(m.top)
		m.JumpIf(m.syndrome, machine.Equal, m.end, plain)
		m.SubInt(s, m.locator)
		m.AddInt(s, m.syndromes) // the first syndrome with one before it for every term
		m.JumpIf(m.syndrome, machine.Less, s, plain)
		s = m.copyInt(m.syndrome)
		m.Set(discrepancy, m.Load(at(s, 0)))
		left := m.copyInt(m.degree)
		for terms := m.Shape().Registers / 16; terms >= 1; terms-- {
			m.countDown(left, terms, func() {
				for i := 1; i <= terms; i++ {
					m.accumulate(discrepancy, m.field.mul(m.field.prepare(next(i)), m.Operand(at(s, -i*row))))
				}
				advance(terms)
				m.Advance(s, -terms*row)
			})
		}
		m.Jump(summed)
		m.Place(plain)
	}
	m.while(term, machine.Less, m.top, func() {
		next(1)
		advance(1)
	})
}
