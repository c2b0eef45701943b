package kernel

// Chien's search: the points at which each lane's polynomial is zero.
//
// The search keeps one bit for each point, eight points to a row. Roots then turns each
// lane's bits into a list, so that all later work is in proportion to the errors.

import "github.com/rsmend/rsmend/gen/machine"

// zeroBits returns a vector with bit i set where values(i) is zero. splats is from bitSplats.
// Without it Count can add only 1, so the bits are shifted in, the highest first.
func (b *builder) zeroBits(values func(i int) vec, splats []vec) vec {
	bits := b.Splat(0)
	for i := evaluateBlock - 1; i >= 0; i-- {
		if splats == nil {
			b.Update(machine.Add, bits, bits)
			b.Count(b.IsZero(values(i)), bits, unreadVec)
		} else {
			b.Count(b.IsZero(values(i)), bits, splats[i])
		}
	}
	return bits
}

// unreadVec stands for an operand that the backend ignores.
const unreadVec vec = 0

// bitSplats returns a vector of each bit, where Count can add any, and otherwise nil.
func (b *builder) bitSplats() (splats []vec) {
	if _, ok := b.Machine.(machine.Quad); !ok {
		return nil
	}
	for i := range evaluateBlock {
		splats = append(splats, b.Splat(1<<i))
	}
	return splats
}

var zeroBits = Kernel{
	Name:   "ZeroBits",
	Doc:    "writes a row for each block of eight, with a bit set for each of those that is zero",
	Params: "bits *byte, rows *byte, blocks int",
	body: func(b *builder) {
		bits := b.Arg("bits")
		rows := b.Arg("rows")
		splats := b.bitSplats()
		value := func(i int) vec { return b.Load(at(rows, i*row)) }
		b.countDown(b.Arg("blocks"), 1, func() {
			b.Store(at(bits, 0), b.zeroBits(value, splats))
			b.Advance(bits, row)
			b.Advance(rows, evaluateBlock*row)
		})
	},
}

var chien = Kernel{
	Name: "Chien",
	Doc: "is ZeroBits of a polynomial's values, by the FFT, at the points that wanted has a bit for, 16 times over; " +
		"each block's twiddles and folds are pitch bytes long",
	Params: "bits *byte, coefficients *byte, count int, blocks int, maps *byte, pitch int, wanted *byte",
	body: func(b *builder) {
		m := b.mapper()
		splats := b.bitSplats()
		bits := b.Arg("bits")
		maps := b.Arg("maps")
		wanted := b.Arg("wanted")
		pitch := b.Arg("pitch")
		m.evaluate(b.Arg("coefficients"), b.Arg("count"), b.Arg("blocks"), maps, func(values []vec) {
			found := b.zeroBits(func(i int) vec { return values[i] }, splats)
			b.Store(at(bits, 0), b.and(found, b.LoadTable(at(wanted, 0))))
			b.Advance(bits, row)
			b.Advance(wanted, tableSize)
			b.AddInt(maps, pitch)
		})
	},
}
