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

// eachVector emits body for every vector of count rows. For each row it advances pairs
// by a group of results, and rows by a row.
func (b *builder) eachVector(count, pairs, rows reg, body func()) {
	width := b.Shape().Width
	b.countDown(count, 1, func() {
		step := func() {
			body()
			b.Advance(rows, width)
			b.Advance(pairs, width)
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
	Doc: "solves count rows of all lanes, whose syndromes are pitch rows apart, " +
		"for at most errors (1 or 2) at members, and returns how many rows remain at the first where it cannot",
	Params:  "field *byte, pairs *byte, syndromes *byte, pitch int, checks int, count int, errors int, members *byte",
	Returns: true,
	body: func(b *builder) {
		p := pairBuilder{
			mapper:    b.mapper(),
			field:     b.arithmetic(),
			stop:      b.NewLabel("stop"),
			pairs:     b.Arg("pairs"),
			syndromes: b.Arg("syndromes"),
			pitch:     b.rowsArg("pitch"),
		}
		count := b.Arg("count")
		b.eachVector(count, p.pairs, p.syndromes, func() {
			sum, product := p.coefficients()
			p.checkRecurrence(sum, product)
			p.solve(sum, product)
			p.checkMembers()
		})
		b.Place(p.stop)
		b.Return(count)
	},
}

// A pairBuilder holds the registers of Pair. The tower leaves AVX2 few others, so syndromes
// and arguments are loaded each time that they are wanted.
type pairBuilder struct {
	*mapper
	field     arithmetic
	stop      machine.Label // where a lane that has no solution ends the kernel
	pairs     reg           // the results for the vector in hand
	syndromes reg           // its S₀
	pitch     reg           // the bytes from one syndrome to the next
}

func (p pairBuilder) mul(x, y vec) vec { return p.field.mul(p.field.prepare(x), y) }

// mapped applies one of the field's constant maps.
func (p pairBuilder) mapped(offset int, v vec) vec {
	f := p.loadFrom(at(p.Arg("field"), offset))
	return p.apply(f, p.split(v))
}

// syndrome loads S_j. An address can add pitch once, and the other times take an instruction.
func (p pairBuilder) syndrome(j int) vec {
	if j == 0 {
		return p.Load(at(p.syndromes, 0))
	}
	before := p.syndromes
	for range j - 1 {
		before = p.Address(indexed(before, p.pitch))
	}
	return p.Load(indexed(before, p.pitch))
}

// require stops unless v is zero in every lane.
func (p pairBuilder) require(v vec) {
	fine := p.NewLabel("fine")
	p.JumpIfAllZero(v, fine)
	p.Jump(p.stop)
	p.Place(fine)
}

// coefficients returns those of the quadratic.
func (p pairBuilder) coefficients() (sum, product vec) {
	done := p.NewLabel("done")
	two := p.NewLabel("two")
	sum = p.Splat(0)
	product = p.Splat(0)
	p.JumpIfConst(p.Arg("errors"), machine.Equal, 2, two)
	p.fitOneError(sum)
	p.Jump(done)
	p.Place(two)
	p.fitTwoErrors(sum, product)
	p.Place(done)
	return sum, product
}

// fitOneError sets sum from S₀ and S₁. It may be 0 only in a lane that is clean.
func (p pairBuilder) fitOneError(sum vec) {
	s := p.syndrome
	p.Set(sum, p.mul(p.field.invert(s(0)), s(1)))
	p.require(p.Keep(p.IsZero(sum), p.or(s(0), s(1))))
}

// fitTwoErrors sets sum and product from S₀ to S₃.
func (p pairBuilder) fitTwoErrors(sum, product vec) {
	s := p.syndrome

	// The rows of the result hold what the registers cannot: D, and the numerator of sum.
	determinant := at(p.pairs, pairLocator1)
	numerator := at(p.pairs, pairLocator2)
	s0 := p.field.prepare(s(0))
	p.Store(determinant, p.xor(p.field.mul(s0, s(2)), p.mapped(fieldSquaring, s(1))))
	p.Set(sum, p.field.mul(s0, s(3)))
	s1 := p.field.prepare(s(1))
	p.Store(numerator, p.xor(p.field.mul(s1, s(2)), sum))
	p.Set(product, p.xor(p.field.mul(s1, s(3)), p.mapped(fieldSquaring, s(2))))

	// Divide by D. Where it is 0, the sum is S₁/S₀ instead.
	single := func() machine.Mask { return p.IsZero(p.Operand(determinant)) }
	divisor := p.Select(single(), s(0), p.Load(determinant))
	scale := p.field.prepare(p.field.invert(divisor))
	p.Set(product, p.field.mul(scale, product))
	dividend := p.Select(single(), s(1), p.Load(numerator))
	p.Set(sum, p.field.mul(scale, dividend))

	// A sum of 0 needs a clean lane, one error needs a numerator of 0, and two need a product.
	noSum := p.IsZero(sum)
	dirty := p.or(p.or(s(0), s(1)), p.or(s(2), s(3)))
	wrong := p.Keep(noSum, dirty)
	p.Update(machine.Or, wrong, p.Keep(single(), p.Operand(numerator)))
	noProduct := p.Keep(p.IsZero(product), p.Operand(determinant))
	p.require(p.or(wrong, noProduct))
}

// checkRecurrence requires S_j = sum·S_j−1 + product·S_j−2 of the syndromes that
// the coefficients did not come from, which are those from j = 2·errors on.
func (p pairBuilder) checkRecurrence(sum, product vec) {
	left := p.Arg("checks")
	errors := p.Arg("errors")
	s := p.copyInt(p.syndromes) // S_j−2
	p.Advance(left, -2)
	p.Advance(errors, -1)
	p.countDown(errors, 1, func() { // once if there are two, and otherwise not at all
		p.Advance(left, -2)
		p.AddInt(s, p.pitch)
		p.AddInt(s, p.pitch)
	})
	p.countDown(left, 1, func() {
		predicted := p.Splat(0)
		single := p.NewLabel("single")
		p.JumpIfAllZero(product, single)
		p.Set(predicted, p.mul(p.Load(at(s, 0)), product))
		p.Place(single)
		p.AddInt(s, p.pitch)
		p.accumulate(predicted, p.mul(p.Load(at(s, 0)), sum))
		p.require(p.xor(predicted, p.Operand(indexed(s, p.pitch))))
	})
}

// solve writes the locators and values:
//
//	X₂ = sum·y,  X₁ = sum + X₂,  value₁ = (S₁ + X₂S₀)/sum,  value₂ = S₀ + value₁.
//
// If no lane has two errors, then X₂ = 0 and value₁ = S₀.
func (p pairBuilder) solve(sum, product vec) {
	locator1 := at(p.pairs, pairLocator1)
	locator2 := p.Splat(0)
	value1 := p.syndrome(0)
	single := p.NewLabel("single")
	p.Store(locator1, sum)
	p.JumpIfAllZero(product, single)

	overSum := at(p.pairs, pairValue2) // holds 1/sum until that row's own turn
	p.Store(overSum, p.field.invert(sum))
	c := p.mul(p.mapped(fieldSquaring, p.Load(overSum)), product)
	p.require(p.mapped(fieldUnsolvable, c))
	y := p.mapped(fieldSolution, c)
	p.Set(locator2, p.mul(y, p.Load(locator1)))
	p.addTo(locator1, locator2)
	numerator := p.xor(p.mul(locator2, value1), p.syndrome(1))
	p.Set(value1, p.mul(numerator, p.Load(overSum)))

	p.Place(single)
	p.Store(at(p.pairs, pairLocator2), locator2)
	p.Store(at(p.pairs, pairValue1), value1)
	p.Store(at(p.pairs, pairValue2), p.xor(value1, p.syndrome(0)))
}

// checkMembers looks both locators up in a bitmap of the bytes that are not
// allowed: two pairs of tables, by low nibble and by high. See Members in internal/vec.
func (p pairBuilder) checkMembers() {
	members := p.Arg("members")
	fifteen := p.Splat(15)
	wrong := p.Splat(0)
	table := func(i int) vec { return p.LoadTable(at(members, i*tableSize)) }
	for _, locator := range []int{pairLocator1, pairLocator2} {
		x := p.Load(at(p.pairs, locator))
		low := p.and(x, fifteen)
		high := p.HighNibbles(x, fifteen)
		for half := range 2 {
			bits := p.lookup(table(2*half), low)
			p.Update(machine.And, bits, p.lookup(table(2*half+1), high))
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
		m := b.mapper()
		dst := b.Arg("dst")
		bits := b.Arg("bits")
		pairs := b.Arg("pairs")
		locator := b.SplatInt(b.Arg("locator"))
		f := m.load(b.Arg("maps"), 0)
		valueIfWanted := func(locatorRow, valueRow int) vec {
			wanted := b.IsZero(b.xor(locator, b.Operand(at(pairs, locatorRow))))
			return b.Keep(wanted, b.Operand(at(pairs, valueRow)))
		}
		b.eachVector(b.Arg("count"), pairs, dst, func() {
			picked := b.xor(valueIfWanted(pairLocator1, pairValue1), valueIfWanted(pairLocator2, pairValue2))
			b.StoreNonZeroBits(at(bits, 0), picked)
			b.addTo(at(dst, 0), m.apply(f, m.split(picked)))
			b.Advance(bits, b.Shape().Width/8)
		})
	},
}
