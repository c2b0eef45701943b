package kernel

// At most two errors, in closed form (Peterson). With D = S₁² + S₀S₂, their
// locators are the roots of X² + sum·X + product, where
//
//	sum = (S₁S₂ + S₀S₃)/D,  product = (S₂² + S₁S₃)/D,
//
// or, if D = 0 and there is one error, sum = S₁/S₀ and product = 0. Putting
// X = sum·y turns the quadratic into y² + y = product/sum², which a map solves.

import "github.com/rsmend/rsmend/gen/machine"

// What Pair writes for every 64 lanes, as offsets of rows. A locator of 0 stands
// for no error.
const (
	pairLocator1 = iota * row
	pairLocator2
	pairValue1
	pairValue2
	pairSize
)

// eachVector emits body for every vector of count rows. It advances pairs by a
// group of results for each row, and the rest by a row.
func (b *builder) eachVector(count, pairs reg, rest []reg, body func()) {
	width := b.Shape().Width
	b.countDown(count, 1, func() {
		step := func() {
			body()
			for _, r := range append(rest, pairs) {
				b.Advance(r, width)
			}
		}
		if width == row {
			step()
		} else {
			end := b.Address(at(pairs, row))
			b.while(pairs, machine.Less, end, step)
		}
		b.Advance(pairs, pairSize-row)
	})
}

var pair = Kernel{
	Name: "Pair",
	Doc: "solves count rows of all lanes, whose syndromes are pitch rows apart, for at most errors (1 or 2) at members, " +
		"and returns how many rows remain at the first where it cannot",
	Params:  "field *byte, pairs *byte, syndromes *byte, pitch int, checks int, count int, errors int, members *byte",
	Returns: true,
	body: func(b *builder) {
		p := pairBuilder{mapper: b.mapper(), field: b.arithmetic(), stop: b.NewLabel("stop")}
		p.pairs, p.syndromes, p.pitch = b.Arg("pairs"), b.Arg("syndromes"), b.rowsArg("pitch")
		count := b.Arg("count")
		b.eachVector(count, p.pairs, []reg{p.syndromes}, func() {
			sum, product := p.coefficients()
			p.checkRecurrence(sum, product)
			p.solve(sum, product)
			p.checkMembers()
		})
		b.Place(p.stop)
		b.Return(count)
	},
}

type pairBuilder struct {
	*mapper
	field                   arithmetic
	pairs, syndromes, pitch reg
	stop                    machine.Label
}

func (p pairBuilder) mul(x, y vec) vec { return p.field.mul(p.field.prepare(x), y) }
func (p pairBuilder) or(x, y vec) vec  { return p.Do(machine.Or, x, y) }

// mapped applies one of the field's constant maps.
func (p pairBuilder) mapped(offset int, v vec) vec {
	return p.apply(p.loadFrom(at(p.Arg("field"), offset)), p.split(v))
}

func (p pairBuilder) syndrome(j int) vec {
	address := machine.Mem{Base: p.syndromes}
	for range j {
		if address.Index != 0 {
			address.Base = p.Address(address)
		}
		address.Index = p.pitch
	}
	return p.Load(address)
}

// require stops unless v is zero in every lane.
func (p pairBuilder) require(v vec) {
	fine := p.NewLabel("fine")
	p.JumpIfAllZero(v, fine)
	p.Jump(p.stop)
	p.Place(fine)
}

func (p pairBuilder) coefficients() (sum, product vec) {
	s, done, two := p.syndrome, p.NewLabel("done"), p.NewLabel("two")
	sum, product = p.Splat(0), p.Splat(0)
	p.JumpIfConst(p.Arg("errors"), machine.Equal, 2, two)
	p.Set(sum, p.mul(p.field.invert(s(0)), s(1)))
	p.require(p.Keep(p.IsZero(sum), p.or(s(0), s(1))))
	p.Jump(done)

	// The rows of the result hold what the registers cannot.
	p.Place(two)
	determinant, numerator := at(p.pairs, pairLocator1), at(p.pairs, pairLocator2)
	s0 := p.field.prepare(s(0))
	p.Store(determinant, p.xor(p.field.mul(s0, s(2)), p.mapped(fieldSquaring, s(1))))
	p.Set(sum, p.field.mul(s0, s(3)))
	s1 := p.field.prepare(s(1))
	p.Store(numerator, p.xor(p.field.mul(s1, s(2)), sum))
	p.Set(product, p.xor(p.field.mul(s1, s(3)), p.mapped(fieldSquaring, s(2))))

	single := func() machine.Mask { return p.IsZero(p.Operand(determinant)) }
	scale := p.field.prepare(p.field.invert(p.Select(single(), s(0), p.Load(determinant))))
	p.Set(product, p.field.mul(scale, product))
	p.Set(sum, p.field.mul(scale, p.Select(single(), s(1), p.Load(numerator))))
	wrong := p.Keep(p.IsZero(sum), p.or(p.or(s(0), s(1)), p.or(s(2), s(3))))
	p.Update(machine.Or, wrong, p.Keep(single(), p.Operand(numerator)))
	p.require(p.or(wrong, p.Keep(p.IsZero(product), p.Operand(determinant))))
	p.Place(done)
	return sum, product
}

// checkRecurrence requires S_j = sum·S_j−1 + product·S_j−2 of the syndromes that
// the coefficients did not come from.
func (p pairBuilder) checkRecurrence(sum, product vec) {
	left, errors, s := p.Arg("checks"), p.Arg("errors"), p.copyInt(p.syndromes)
	p.Advance(left, -2)
	p.Advance(errors, -1)
	p.countDown(errors, 1, func() {
		p.Advance(left, -2)
		p.AddInt(s, p.pitch)
		p.AddInt(s, p.pitch)
	})
	p.countDown(left, 1, func() {
		rest, single := p.Splat(0), p.NewLabel("single")
		p.JumpIfAllZero(product, single)
		p.Set(rest, p.mul(p.Load(at(s, 0)), product))
		p.Place(single)
		p.AddInt(s, p.pitch)
		p.accumulate(rest, p.mul(p.Load(at(s, 0)), sum))
		p.require(p.xor(rest, p.Operand(machine.Mem{Base: s, Index: p.pitch})))
	})
}

// solve writes the locators and values: value₁ = (S₁ + X₂S₀)/sum, value₂ = S₀ + value₁.
func (p pairBuilder) solve(sum, product vec) {
	locator2, value1, single := p.Splat(0), p.syndrome(0), p.NewLabel("single")
	p.Store(at(p.pairs, pairLocator1), sum)
	p.JumpIfAllZero(product, single)
	inverse := at(p.pairs, pairValue2)
	p.Store(inverse, p.field.invert(sum))
	c := p.mul(p.mapped(fieldSquaring, p.Load(inverse)), product)
	p.require(p.mapped(fieldUnsolvable, c))
	p.Set(locator2, p.mul(p.mapped(fieldSolution, c), p.Load(at(p.pairs, pairLocator1))))
	p.addTo(at(p.pairs, pairLocator1), locator2)
	p.Set(value1, p.mul(p.xor(p.mul(locator2, value1), p.syndrome(1)), p.Load(inverse)))
	p.Place(single)
	p.Store(at(p.pairs, pairLocator2), locator2)
	p.Store(at(p.pairs, pairValue1), value1)
	p.Store(at(p.pairs, pairValue2), p.xor(value1, p.syndrome(0)))
}

// checkMembers looks both locators up in a bitmap of the bytes that are not
// allowed: two pairs of tables, by low nibble and by high.
func (p pairBuilder) checkMembers() {
	members, fifteen, wrong := p.Arg("members"), p.Splat(15), p.Splat(0)
	for _, locator := range []int{pairLocator1, pairLocator2} {
		x := p.Load(at(p.pairs, locator))
		low, high := p.Do(machine.And, x, fifteen), p.HighNibbles(x, fifteen)
		for half := range 2 {
			bits := p.Do(machine.Lookup, p.LoadTable(at(members, 32*half)), low)
			p.Update(machine.And, bits, p.Do(machine.Lookup, p.LoadTable(at(members, 32*half+16)), high))
			p.Update(machine.Or, wrong, bits)
		}
	}
	p.require(wrong)
}

var pick = Kernel{
	Name:   "Pick",
	Doc:    "adds the map of the values at one locator to count rows of dst, and writes their lanes as bits",
	Params: "dst *byte, bits *byte, pairs *byte, count int, locator int, maps *byte",
	body: func(b *builder) {
		m, dst, bits, pairs := b.mapper(), b.Arg("dst"), b.Arg("bits"), b.Arg("pairs")
		locator, f := b.SplatInt(b.Arg("locator")), m.load(b.Arg("maps"), 0)
		b.eachVector(b.Arg("count"), pairs, []reg{dst}, func() {
			value := func(x, v int) vec {
				return b.Keep(b.IsZero(b.xor(locator, b.Operand(at(pairs, x)))), b.Operand(at(pairs, v)))
			}
			picked := b.xor(value(pairLocator1, pairValue1), value(pairLocator2, pairValue2))
			b.StoreNonZeroBits(at(bits, 0), picked)
			b.addTo(at(dst, 0), m.apply(f, m.split(picked)))
			b.Advance(bits, b.Shape().Width/8)
		})
	},
}
