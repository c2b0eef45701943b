package kernel

import "github.com/rsmend/rsmend/gen/machine"

// An arithmetic multiplies and inverts lane by lane. Maps carry symbols into
// the representation that it wants, and out again.
//
// GF(4), GF(16) and GF(256) all lie within whichever GF(256) is cheapest on
// the backend. The odd fields, GF(8), GF(32), GF(64) and GF(128), do not.
type arithmetic interface {
	prepare(v vec) factor
	prepareInverse(v vec) factor // of 1/v
	mul(f factor, v vec) vec
	invert(v vec) vec // 0 stays 0
}

// A factor is a vector made ready to multiply several others.
type factor []vec

// arithmetic reads the kernel's "field" argument.
func (b *builder) arithmetic() arithmetic {
	field := b.Arg("field")
	if b.oddField {
		return shiftAndAdd{mapper: b.mapper(), field: field}
	}
	if galois, ok := b.Machine.(machine.Galois); ok {
		return native{galois: galois, identity: galois.LoadMatrix(at(field, fieldIdentity))}
	}
	t := tower{mapper: b.mapper(), field: field}
	t.log = t.table(fieldLog)
	for i := range t.exp {
		t.exp[i] = t.table(fieldExp + i*tableSize)
	}
	if m, ok := b.Machine.(machine.Carryless); ok {
		return carryless{tower: t, machine: m, reduce: t.loadFrom(at(field, fieldReduce))}
	}
	return t
}

// native is GF(256) modulo 0x11b, which GFNI does in one instruction.
type native struct {
	galois   machine.Galois
	identity vec // the matrix that Invert applies afterwards
}

func (native) prepare(v vec) factor          { return factor{v} }
func (n native) prepareInverse(v vec) factor { return factor{n.invert(v)} }
func (n native) mul(f factor, v vec) vec     { return n.galois.Mul(f[0], v) }
func (n native) invert(v vec) vec            { return n.galois.Invert(v, n.identity) }

// tower is GF(256) as GF(16)[y] / (y² + y + λ). A byte is a₁y + a₀, a nibble
// each, so that logarithms and powers fit a 16-entry table.
//
// The logarithm of 0 is 0xf0. A saturating sum keeps it large, and a large
// index looks up 0.
type tower struct {
	*mapper
	field reg
	log   vec    // the table of logarithms
	exp   [3]vec // the tables of powers, times 1+y, λ and y
}

// fieldPlainExp is the fourth table of powers, times 1. Only inverses need it, so it has no register.
const fieldPlainExp = fieldExp + 3*tableSize

// table loads one of the field's constants.
func (t tower) table(offset int) vec { return t.LoadTable(at(t.field, offset)) }

// prepare returns the logarithms of a₀, a₁ and a₀+a₁.
func (t tower) prepare(v vec) factor { return t.logs(t.split(v)) }

func (t tower) logs(a operand) factor {
	ofSum := t.lookup(t.log, t.xor(a[0], a[1]))
	ofLow := t.lookup(t.log, a[0])
	ofHigh := t.lookup(t.log, a[1])
	return factor{ofLow, ofHigh, ofSum}
}

// addLogs returns (x + y) mod 15. Below 15, the subtraction wraps round and is not the least.
func (t tower) addLogs(x, y vec) vec {
	sum := t.Do(machine.AddSaturated, x, y)
	return t.least(sum, t.Do(machine.Sub, sum, t.fifteen))
}

// power returns the product of two nibbles with the logarithms x and y, times the table's multiple.
func (t tower) power(table, x, y vec) vec { return t.lookup(table, t.addLogs(x, y)) }

// ab = a₀b₀(1+y) + a₁b₁λ + (a₀+a₁)(b₀+b₁)y
func (t tower) mul(a factor, v vec) vec {
	b := t.prepare(v)
	product := t.power(t.exp[0], a[0], b[0])
	for i := 1; i < len(a); i++ {
		t.accumulate(product, t.power(t.exp[i], a[i], b[i]))
	}
	return product
}

// 1/a = (a₁y + a₀+a₁) / (a₀(a₀+a₁) + λa₁²)
func (t tower) invert(v vec) vec {
	log, scale := t.norm(v)
	low := t.power(t.table(fieldPlainExp), log[2], scale)
	high := t.power(t.exp[2], log[1], scale)
	return t.xor(low, high)
}

// prepareInverse stays among the logarithms: the nibbles of 1/a, and their sum, are a₀+a₁, a₁
// and a₀ over that denominator.
func (t tower) prepareInverse(v vec) factor {
	log, scale := t.norm(v)
	return factor{t.addLogs(log[2], scale), t.addLogs(log[1], scale), t.addLogs(log[0], scale)}
}

// norm returns v prepared, and the logarithm of 1 over that denominator.
func (t tower) norm(v vec) (log factor, scale vec) {
	a := t.split(v)
	norm := t.lookup(t.table(fieldSquare), a[1])
	log = t.logs(a)
	t.accumulate(norm, t.power(t.table(fieldPlainExp), log[0], log[2]))
	return log, t.lookup(t.table(fieldNegLog), norm)
}

// carryless is GF(256) modulo 0x11b, by multiplying polynomials and reducing the
// high byte with a map. It borrows the tower's inverse.
type carryless struct {
	tower
	machine machine.Carryless
	reduce  loadedMap // multiplies by x⁸
}

func (carryless) prepare(v vec) factor { return factor{v} }

func (c carryless) prepareInverse(v vec) factor { return factor{c.invert(v)} }

func (c carryless) mul(f factor, v vec) vec {
	low, high := c.machine.MulWide(f[0], v)
	return c.xor(low, c.apply(c.reduce, c.split(high)))
}

func (c carryless) invert(v vec) vec {
	inTower := c.applyOnce(at(c.field, fieldToTower), v)
	return c.applyOnce(at(c.field, fieldFromTower), c.tower.invert(inTower))
}

// shiftAndAdd is any field of at most oddBits bits, in its own representation.
type shiftAndAdd struct {
	*mapper
	field reg
}

// oddBits is the size of an element of GF(128), the largest odd field.
const oddBits = 7

// prepare returns a, ax, ax² and so on.
func (s shiftAndAdd) prepare(v vec) factor {
	a := s.split(v)
	multiples := factor{v}
	for i := range oddBits - 1 {
		shift := s.loadFrom(at(s.field, fieldShifts+i*s.mapSize))
		multiples = append(multiples, s.apply(shift, a))
	}
	return multiples
}

func (s shiftAndAdd) prepareInverse(v vec) factor { return s.prepare(s.invert(v)) }

// ab = Σ bᵢ·axⁱ
func (s shiftAndAdd) mul(a factor, v vec) vec {
	term := func(i int) vec {
		bit := s.and(v, s.Operand(at(s.field, fieldBits+i*row)))
		return s.Drop(s.IsZero(bit), a[i])
	}
	product := term(0)
	for i := 1; i < oddBits; i++ {
		s.accumulate(product, term(i))
	}
	return product
}

// invert looks through a table 16 entries at a time. A lane takes its entry from the page
// at which its high nibble has been counted down to zero.
func (s shiftAndAdd) invert(v vec) vec {
	fifteen := s.Splat(15)
	one := s.Splat(1)
	low := s.and(v, fifteen)
	high := s.HighNibbles(v, fifteen)
	inverse := s.Splat(0)
	for page := range (1 << oddBits) / tableSize {
		entry := s.lookup(s.LoadTable(at(s.field, fieldInverse+page*tableSize)), low)
		s.accumulate(inverse, s.Keep(s.IsZero(high), entry))
		s.Update(machine.Sub, high, one)
	}
	return inverse
}
