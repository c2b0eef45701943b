package kernel

import "github.com/rsmend/rsmend/gen/machine"

// An arithmetic multiplies and inverts lane by lane. Maps carry symbols into
// the representation that it wants, and out again.
//
// GF(4), GF(16) and GF(256) all lie within whichever GF(256) is cheapest on
// the backend. The odd fields, GF(8), GF(32), GF(64) and GF(128), do not.
type arithmetic interface {
	prepare(v vec) factor
	prepareInverse(v vec) factor
	mul(f factor, v vec) vec
	invert(v vec) vec // 0 stays 0
}

// A factor is a vector made ready to multiply several others.
type factor []vec

// arithmetic reads the kernel's "field" argument.
func (b *builder) arithmetic() arithmetic {
	field := b.Arg("field")
	if b.oddField {
		return shiftAndAdd{b.mapper(), field}
	}
	if galois, ok := b.Machine.(machine.Galois); ok {
		return native{galois, galois.LoadMatrix(at(field, fieldIdentity))}
	}
	t := tower{mapper: b.mapper(), field: field, log: b.LoadTable(at(field, fieldLog))}
	for i := range t.exp {
		t.exp[i] = b.LoadTable(at(field, fieldExp+16*i))
	}
	if m, ok := b.Machine.(machine.Carryless); ok {
		return carryless{t, m, t.loadFrom(at(field, fieldReduce))}
	}
	return t
}

// native is GF(256) modulo 0x11b, which GFNI does in one instruction.
type native struct {
	galois   machine.Galois
	identity vec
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
	log   vec
	exp   [3]vec // powers times 1+y, λ and y
}

// prepare returns the logarithms of a₀, a₁ and a₀+a₁.
func (t tower) prepare(v vec) factor { return t.logs(t.split(v)) }

func (t tower) logs(a operand) factor {
	sum := t.Do(machine.Lookup, t.log, t.xor(a[0], a[1]))
	return factor{t.Do(machine.Lookup, t.log, a[0]), t.Do(machine.Lookup, t.log, a[1]), sum}
}

// addLogs returns (x + y) mod 15.
func (t tower) addLogs(x, y vec) vec {
	sum := t.Do(machine.AddSaturated, x, y)
	return t.Do(machine.Min, sum, t.Do(machine.Sub, sum, t.fifteen))
}

func (t tower) power(table, x, y vec) vec { return t.Do(machine.Lookup, table, t.addLogs(x, y)) }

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
	return t.xor(t.power(t.LoadTable(at(t.field, fieldExp+3*16)), log[2], scale), t.power(t.exp[2], log[1], scale))
}

func (t tower) prepareInverse(v vec) factor {
	log, scale := t.norm(v)
	return factor{t.addLogs(log[2], scale), t.addLogs(log[1], scale), t.addLogs(log[0], scale)}
}

// norm returns v prepared, and the logarithm of 1 over that denominator.
func (t tower) norm(v vec) (log factor, scale vec) {
	a := t.split(v)
	norm := t.Do(machine.Lookup, t.LoadTable(at(t.field, fieldSquare)), a[1])
	log = t.logs(a)
	t.accumulate(norm, t.power(t.LoadTable(at(t.field, fieldExp+3*16)), log[0], log[2]))
	return log, t.Do(machine.Lookup, t.LoadTable(at(t.field, fieldNegLog)), norm)
}

// carryless is GF(256) modulo 0x11b, by multiplying polynomials and reducing the
// high byte with a map. It borrows the tower's inverse.
type carryless struct {
	tower
	wide   machine.Carryless
	reduce loadedMap
}

func (carryless) prepare(v vec) factor { return factor{v} }

func (c carryless) prepareInverse(v vec) factor { return factor{c.invert(v)} }

func (c carryless) mul(f factor, v vec) vec {
	low, high := c.wide.MulWide(f[0], v)
	return c.xor(low, c.apply(c.reduce, c.split(high)))
}

func (c carryless) invert(v vec) vec {
	return c.applyOnce(at(c.field, fieldFromTower), c.tower.invert(c.applyOnce(at(c.field, fieldToTower), v)))
}

// shiftAndAdd is any field of at most oddBits bits, in its own representation.
type shiftAndAdd struct {
	*mapper
	field reg
}

const oddBits = 7

// prepare returns a, ax, ax² and so on.
func (s shiftAndAdd) prepare(v vec) factor {
	multiples, a := factor{v}, s.split(v)
	for i := range oddBits - 1 {
		multiples = append(multiples, s.apply(s.loadFrom(at(s.field, fieldShifts+i*s.size)), a))
	}
	return multiples
}

func (s shiftAndAdd) prepareInverse(v vec) factor { return s.prepare(s.invert(v)) }

// ab = Σ bᵢ·axⁱ
func (s shiftAndAdd) mul(a factor, v vec) vec {
	term := func(i int) vec {
		return s.Drop(s.IsZero(s.Do(machine.And, v, s.Operand(at(s.field, fieldBits+i*row)))), a[i])
	}
	product := term(0)
	for i := 1; i < oddBits; i++ {
		s.accumulate(product, term(i))
	}
	return product
}

// invert looks through a table 16 entries at a time.
func (s shiftAndAdd) invert(v vec) vec {
	fifteen, one := s.Splat(15), s.Splat(1)
	low, high := s.Do(machine.And, v, fifteen), s.HighNibbles(v, fifteen)
	inverse := s.Splat(0)
	for page := range 1 << oddBits / 16 {
		entry := s.Do(machine.Lookup, s.LoadTable(at(s.field, fieldInverse+16*page)), low)
		s.accumulate(inverse, s.Keep(s.IsZero(high), entry))
		s.Update(machine.Sub, high, one)
	}
	return inverse
}
