package kernel

// Chien's search: the points at which each lane's polynomial is zero.
//
// The search keeps one bit for each point, eight points to a row. Roots then turns each
// lane's bits into a list, so that all later work is in proportion to the errors.

import "github.com/rsmend/rsmend/gen/machine"

// zeroBits returns bit i set where values(i) is zero.
func (b *builder) zeroBits(values func(i int) vec, bit func(i int) vec) vec {
	bits := b.Splat(0)
	for i := evaluateBlock - 1; i >= 0; i-- {
		if bit == nil {
			b.Update(machine.Add, bits, bits)
			b.Count(b.IsZero(values(i)), bits, 0)
		} else {
			b.Count(b.IsZero(values(i)), bits, bit(i))
		}
	}
	return bits
}

// bitSplats returns a vector of each bit, where Count can add any.
func (b *builder) bitSplats() func(int) vec {
	if _, ok := b.Machine.(machine.Quad); !ok {
		return nil
	}
	var bits [evaluateBlock]vec
	for i := range bits {
		bits[i] = b.Splat(1 << i)
	}
	return func(i int) vec { return bits[i] }
}

var zeroBits = Kernel{
	Name:   "ZeroBits",
	Doc:    "writes a row for each block of eight, with a bit set for each of those that is zero",
	Params: "bits *byte, rows *byte, blocks int",
	body: func(b *builder) {
		bits, rows, bit := b.Arg("bits"), b.Arg("rows"), b.bitSplats()
		b.countDown(b.Arg("blocks"), 1, func() {
			b.Store(at(bits, 0), b.zeroBits(func(i int) vec { return b.Load(at(rows, i*row)) }, bit))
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
		m, bit := b.mapper(), b.bitSplats()
		bits, maps, wanted, pitch := b.Arg("bits"), b.Arg("maps"), b.Arg("wanted"), b.Arg("pitch")
		m.evaluate(b.Arg("coefficients"), b.Arg("count"), b.Arg("blocks"), maps, func(values []vec) {
			found := b.zeroBits(func(i int) vec { return values[i] }, bit)
			b.Store(at(bits, 0), b.Do(machine.And, found, b.LoadTable(at(wanted, 0))))
			b.Advance(bits, row)
			b.Advance(wanted, 16)
			b.AddInt(maps, pitch)
		})
	},
}

// The rows of bits come in groups of eight. A group's summary has a bit for each of its
// rows that has roots still to be fetched.
const (
	groupRows = 8
	maxGroups = 4
)

var roots = Kernel{
	Name: "Roots",
	Doc: "writes count rows that list each lane's roots and then zeros, after as many zeros as it has in waits past first. " +
		"A root is the sum of map 0 of its bit, map 1 of its row's bit, and the vector in starts for its group, of one or four; " +
		"three more vectors there have the bits whose number has bit 2, 1 and 0 set",
	Params: "dst *byte, count int, waits *byte, first int, bits *byte, groups int, maps *byte, starts *byte, spare *byte",
	body: func(b *builder) {
		l := rootList{mapper: b.mapper(), bits: b.Arg("bits"), maps: b.Arg("maps"), starts: b.Arg("starts"), spare: b.spareRows()}
		one, done := b.NewLabel("one"), b.NewLabel("done")
		b.JumpIfConst(b.Arg("groups"), machine.Equal, 1, one)
		l.emit(maxGroups)
		b.Jump(done)
		b.Place(one)
		l.emit(1)
		b.Place(done)
	},
}

type rootList struct {
	*mapper
	bits, maps, starts reg
	spare              func(int) machine.Mem
	summaries          []cell
}

func (l rootList) lowestBit(v vec) vec { return l.Do(machine.And, l.Do(machine.Sub, l.Splat(0), v), v) }

// emit keeps the row in hand and the next one. Fetching a row ahead takes the choice
// among all the rows off the path from one root to the next.
func (l rootList) emit(groups int) {
	cells := l.cells(l.spare, l.Shape().Registers >= 32)
	for g := range groups {
		empty := l.zeroBits(func(i int) vec { return l.Load(at(l.bits, (g*groupRows+i)*row)) }, l.bitSplats())
		l.summaries = append(l.summaries, cells(l.xor(empty, l.Splat(0xff))))
	}
	current, base, next, nextBase := cells(l.Splat(0)), cells(l.Splat(0)), cells(l.Splat(0)), cells(l.Splat(0))
	waits, one := cells(l.Do(machine.SubSaturated, l.Load(at(l.Arg("waits"), 0)), l.SplatInt(l.Arg("first")))), cells(l.Splat(1))
	l.fetch(next, nextBase, func() machine.Mask { return l.IsZero(next.get()) })

	dst := l.Arg("dst")
	l.countDown(l.Arg("count"), 1, func() {
		before := current.get()
		spent := l.IsZero(before)
		bits := l.Select(spent, next.get(), before)
		base.set(l.Select(spent, nextBase.get(), base.get()))
		bit := l.Keep(l.IsZero(waits.get()), l.lowestBit(bits))
		waits.set(l.Do(machine.SubSaturated, waits.get(), one.get()))
		current.set(l.xor(bits, bit))
		l.Store(at(dst, 0), l.Drop(l.IsZero(bit), l.xor(l.applyOnce(at(l.maps, 0), bit), base.get())))
		l.Advance(dst, row)
		l.fetch(next, nextBase, func() machine.Mask { return spent })
	})
}

// fetch moves next on to the first row that has not been fetched, in the lanes that want it.
func (l rootList) fetch(next, nextBase cell, wanted func() machine.Mask) {
	s, want := l.summaries, wanted()
	var choice []machine.Mask // where each bit of the row's number is 0, the highest first
	summary, start := s[0].get(), l.LoadTable(at(l.starts, 0))
	if len(s) > 1 {
		// These masks hold where the bit is 1.
		upper := l.IsZero(l.Do(machine.Or, summary, s[1].get()))
		first := l.Select(upper, s[2].get(), summary)
		odd := l.IsZero(first)
		summary = l.Select(odd, l.Select(upper, s[3].get(), s[1].get()), first)
		startOf := func(g int) vec { return l.LoadTable(at(l.starts, 16*g)) }
		start = l.Select(odd, l.Select(upper, startOf(3), startOf(1)), l.Select(upper, startOf(2), start))
		choice = []machine.Mask{upper, odd}
	}
	bit := l.lowestBit(summary)
	nextBase.set(l.Select(want, l.xor(start, l.applyOnce(at(l.maps, l.size), bit)), nextBase.get()))

	var take func(v vec, first, level int)
	take = func(v vec, first, level int) {
		if level == len(choice) {
			s[first].set(l.xor(v, s[first].get()))
			return
		}
		high := l.Keep(choice[level], v)
		take(l.xor(v, high), first, level+1)
		take(high, first+len(s)>>(level+1), level+1)
	}
	take(l.Keep(want, bit), 0, 0)

	groupBits := len(choice)
	for _, pattern := range []int{0, 1, 2} {
		choice = append(choice, l.IsZero(l.Do(machine.And, bit, l.LoadTable(at(l.starts, 16*(maxGroups+pattern))))))
	}
	var pick func(first, level int) vec
	pick = func(first, level int) vec {
		half := len(s) * groupRows >> (level + 1)
		if level == len(choice)-1 {
			return l.Select(choice[level], l.Operand(at(l.bits, first*row)), l.Operand(at(l.bits, (first+1)*row)))
		}
		low, high := pick(first, level+1), pick(first+half, level+1)
		if level < groupBits {
			return l.Select(choice[level], high, low)
		}
		return l.Select(choice[level], low, high)
	}
	picked := pick(0, 0)
	next.set(l.Select(want, l.Drop(l.IsZero(bit), picked), next.get()))
}
