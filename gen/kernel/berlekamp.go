package kernel

// The shortest locator with Σ locator_i·syndrome_(j−i) = 0 at every step j that it can reach.
//
// internal/keyeq has the algorithm for one word. Here every lane takes every step, and masks
// stand for its branches. A lane's locator is a shift register, whose length is its count of
// errors, and previous is the locator that it last outgrew.

import "github.com/rsmend/rsmend/gen/machine"

var berlekampMassey = Kernel{
	Name: "BerlekampMassey",
	Doc: "takes steps first to last−1 with the locator 1, in so many rows, " +
		"and returns its greatest degree, at most limit",
	Params: "field *byte, state *byte, locator *byte, previous *byte, syndromes *byte, " +
		"first int, last int, degree int, limit int",
	Returns: true,
	OddForm: true,
	body: func(b *builder) {
		m := b.massey()
		discrepancy := b.Splat(0)
		afresh := b.NewLabel("afresh") // the next discrepancy is still to be summed
		step := b.NewLabel("step")     // it is known
		idle := b.NewLabel("idle")     // it was zero in every lane
		done := b.NewLabel("done")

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
	field arithmetic

	state     reg
	locator   reg // the row of its constant term
	previous  reg // likewise; it starts a row earlier after every step
	syndromes reg // the first
	syndrome  reg // the next
	end       reg // past the last
	degree    reg // the greatest of any lane's locator, at most the limit
	top       reg // the locator's row of that degree

	one     cell // the constant
	errors  cell
	gap     cell // steps taken − errors
	scale   cell // the discrepancy when the register last grew
	pending cell // steps still to be spent on erasures
}

// masseyCells is the number of cells in a massey.
const masseyCells = 5

func (b *builder) massey() massey {
	m := massey{
		builder:   b,
		field:     b.arithmetic(),
		state:     b.Arg("state"),
		locator:   b.Arg("locator"),
		previous:  b.Arg("previous"),
		syndromes: b.Arg("syndromes"),
		degree:    b.Arg("degree"),
		top:       b.rowsArg("degree"),
		syndrome:  b.rowsArg("first"),
		end:       b.rowsArg("last"),
	}
	b.AddInt(m.top, m.locator)
	b.AddInt(m.syndrome, m.syndromes)
	b.AddInt(m.end, m.syndromes)

	cells := cellMaker{b: b, inRegisters: m.hasRoomForCells(), homes: slots{first: at(m.state, stateCells), pitch: row}}
	m.one = cells.newCell(b.Splat(1))
	m.errors = cells.newCell(b.Splat(0))
	m.gap = cells.newCell(b.Splat(0))
	m.scale = cells.newCell(b.Splat(1))
	erased := b.Load(at(m.state, stateErased))
	m.pending = cells.newCell(b.excess(erased, b.SplatInt(b.Arg("first"))))
	return m
}

// hasRoomForCells reports whether the arithmetic leaves a register for each cell.
func (m massey) hasRoomForCells() bool {
	switch m.field.(type) {
	case native:
		return true
	case shiftAndAdd:
		return false
	}
	return m.hasManyRegisters()
}

// hasShortProducts reports whether a product is a few instructions, so that a step is bound
// by their latency and not by their number.
func (m massey) hasShortProducts() bool {
	switch m.field.(type) {
	case native, carryless:
		return true
	}
	return false
}

// convolve returns Σ locator[i]·syndrome[k−i] for each k < count, with i from 0 until the
// top or the first syndrome. locator[0] is 1.
func (m massey) convolve(syndrome reg, count int) (sums []vec) {
	for k := range count {
		sums = append(sums, m.Load(at(syndrome, k*row)))
	}
	term := m.copyInt(m.locator)
	s := m.copyInt(syndrome)
	exhausted := m.NewLabel("exhausted")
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
	most := confirmedSteps
	if m.oddField { // a factor alone takes seven registers
		most = 1
	}
	s := m.copyInt(m.syndrome)
	left := m.copyInt(m.end)
	m.SubInt(left, s)
	for count := most; count >= 1; count /= 2 {
		m.countDown(left, count*row, func() {
			holds := m.NewLabel("holds")
			discrepancies := m.convolve(s, count)
			m.JumpIfAllZero(m.reduce(machine.Or, discrepancies), holds)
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
	excess := m.excess(m.errors.get(), m.gap.get())
	widerGap := m.Do(machine.Add, m.gap.get(), m.Keep(active, m.one.get()))
	m.gap.set(widerGap)
	m.JumpIfAllZero(m.or(d, waiting), idle)

	// The register grows where d ≠ 0 and errors ≤ gap: errors, gap ← gap+1, errors.
	// There, and in a lane that waits, the locator replaces previous.
	grows := m.Keep(m.IsZero(excess), d)
	stays := m.IsZero(grows)
	oldErrors := m.errors.get()
	replacesPrevious := m.or(grows, waiting)
	m.pending.set(m.excess(waiting, m.one.get()))
	m.gap.set(m.Select(stays, widerGap, oldErrors))
	newErrors := m.Select(stays, oldErrors, widerGap)
	m.errors.set(newErrors)
	m.raiseDegree(newErrors)

	scaled := m.field.mul(m.field.prepareInverse(m.scale.get()), d)
	m.scale.set(m.Select(stays, m.scale.get(), d))
	return m.field.prepare(scaled), m.IsZero(replacesPrevious)
}

// raiseDegree moves degree and top up to the greatest of lengths, or the limit.
func (m massey) raiseDegree(lengths vec) {
	enough := m.NewLabel("enough")
	m.while(m.degree, machine.Less, m.Arg("limit"), func() {
		m.JumpIfAllZero(m.excess(lengths, m.SplatInt(m.degree)), enough)
		m.Advance(m.degree, 1)
		m.Advance(m.top, row)
	})
	m.Place(enough)
}

// update emits locator, previous ← locator + ratio·previous, locator. Where products
// are short, it sums the next discrepancy on the way if it can, and then jumps to summed.
func (m massey) update(ratio factor, keepsPrevious machine.Mask, discrepancy vec, summed machine.Label) {
	m.Store(at(m.previous, 0), m.Drop(keepsPrevious, m.one.get()))
	u := masseyUpdate{
		massey:        m,
		ratio:         ratio,
		keepsPrevious: keepsPrevious,
		inLocator:     m.copyInt(m.locator),
		inPrevious:    m.copyInt(m.previous),
	}
	if m.hasShortProducts() {
		plain := m.NewLabel("plain")
		m.jumpUnlessNextIsWhole(plain)
		u.updateAndSum(discrepancy)
		m.Jump(summed)
		m.Place(plain)
	}
	m.while(u.inLocator, machine.Less, m.top, func() {
		u.term(1)
		u.advance(1)
	})
}

// jumpUnlessNextIsWhole jumps unless there is a next syndrome, with an earlier one for every
// term of the locator.
func (m massey) jumpUnlessNextIsWhole(target machine.Label) {
	firstWhole := m.copyInt(m.top)
	m.JumpIf(m.syndrome, machine.Equal, m.end, target)
	m.SubInt(firstWhole, m.locator)
	m.AddInt(firstWhole, m.syndromes)
	m.JumpIf(m.syndrome, machine.Less, firstWhole, target)
}

// A masseyUpdate moves up the locator and previous together, for one step.
type masseyUpdate struct {
	massey
	ratio                 factor
	keepsPrevious         machine.Mask
	inLocator, inPrevious reg // the rows that were updated last
}

// term updates the coefficients i rows further on, and returns the locator's.
func (u masseyUpdate) term(i int) vec {
	p := u.Load(at(u.inPrevious, i*row))
	updated := u.field.mul(u.ratio, p)
	coefficient := u.Load(at(u.inLocator, i*row))
	u.accumulate(updated, coefficient)
	u.Store(at(u.inLocator, i*row), updated)
	u.Store(at(u.inPrevious, i*row), u.Select(u.keepsPrevious, p, coefficient))
	return updated
}

func (u masseyUpdate) advance(terms int) {
	u.Advance(u.inLocator, terms*row)
	u.Advance(u.inPrevious, terms*row)
}

// updateAndSum updates every term, and sets discrepancy to that of the next step.
func (u masseyUpdate) updateAndSum(discrepancy vec) {
	s := u.copyInt(u.syndrome)
	u.Set(discrepancy, u.Load(at(s, 0)))
	left := u.copyInt(u.degree)
	for terms := u.Shape().Registers / registersPerTerm; terms >= 1; terms-- {
		u.countDown(left, terms, func() {
			for i := 1; i <= terms; i++ {
				c := u.field.prepare(u.term(i))
				u.accumulate(discrepancy, u.field.mul(c, u.Operand(at(s, -i*row))))
			}
			u.advance(terms)
			u.Advance(s, -terms*row)
		})
	}
}
