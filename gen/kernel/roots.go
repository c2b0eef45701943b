package kernel

// From the bits that Chien's search leaves to a list of each lane's roots.
//
// Point p is bit p%8 of row p/8, and the rows come in groups of eight. A group's summary has
// a bit for each of its rows that has roots still to be fetched. So a lane's next root is the
// lowest bit of the row that the lowest bit of its first summary names.
//
// What goes in the list is a linear function of p, its name. That is the sum of three parts:
// for the group, for the row within it, and for the bit. The first two are the row's base.

import "github.com/rsmend/rsmend/gen/machine"

const (
	groupRows    = 1 << groupRowBits
	groupRowBits = 3
	maxGroups    = 4
)

var roots = Kernel{
	Name: "Roots",
	Doc: "writes count rows that list each lane's roots and then zeros, " +
		"after as many zeros as it has in waits past first. " +
		"A root is the sum of map 0 of its bit, map 1 of its row's bit, " +
		"and the vector in starts for its group, of one or four; " +
		"three more vectors there have the bits whose number has bit 2, 1 and 0 set",
	Params: "dst *byte, count int, waits *byte, first int, bits *byte, groups int, " +
		"maps *byte, starts *byte, spare *byte",
	body: func(b *builder) {
		l := rootList{
			mapper: b.mapper(),
			bits:   b.Arg("bits"),
			maps:   b.Arg("maps"),
			starts: b.Arg("starts"),
			spare:  b.spareSlots(),
		}
		one := b.NewLabel("one")
		done := b.NewLabel("done")
		b.JumpIfConst(b.Arg("groups"), machine.Equal, 1, one)
		l.emit(maxGroups)
		b.Jump(done)
		b.Place(one)
		l.emit(1)
		b.Place(done)
	},
}

// A rootList holds the registers of Roots. Each lane has a row of bits in hand, and the next
// one ready. Fetching a row ahead takes the choice among all the rows off the path from one
// root to the next.
type rootList struct {
	*mapper
	bits, maps, starts reg
	spare              slots

	// emit makes these afresh, in its own copy of the list.
	summaries      []cell // by group
	next, nextBase cell   // the row that is ready, or 0 if there are no more, and its base
}

// emit writes the whole list, for so many groups.
func (l rootList) emit(groups int) {
	cells := cellMaker{b: l.builder, inRegisters: l.hasManyRegisters(), homes: l.spare}
	for g := range groups {
		l.summaries = append(l.summaries, cells.newCell(l.summarize(g)))
	}
	current := cells.newCell(l.Splat(0)) // the bits of the row in hand that are not yet listed
	base := cells.newCell(l.Splat(0))
	l.next = cells.newCell(l.Splat(0))
	l.nextBase = cells.newCell(l.Splat(0))
	allWaits := l.Load(at(l.Arg("waits"), 0))
	waits := cells.newCell(l.excess(allWaits, l.SplatInt(l.Arg("first"))))
	one := cells.newCell(l.Splat(1))
	l.fetch(l.IsZero(l.next.get())) // in every lane

	dst := l.Arg("dst")
	l.countDown(l.Arg("count"), 1, func() {
		// A lane that has spent its row takes the next.
		before := current.get()
		spent := l.IsZero(before)
		bits := l.Select(spent, l.next.get(), before)
		base.set(l.Select(spent, l.nextBase.get(), base.get()))

		// Unless it must still wait, it lists the lowest bit.
		bit := l.Keep(l.IsZero(waits.get()), l.lowestBit(bits))
		waits.set(l.excess(waits.get(), one.get()))
		current.set(l.xor(bits, bit))
		noRoot := l.IsZero(bit)
		name := l.xor(l.applyOnce(at(l.maps, 0), bit), base.get())
		l.Store(at(dst, 0), l.Drop(noRoot, name))
		l.Advance(dst, row)
		l.fetch(spent)
	})
}

// summarize returns a bit for each row of a group that is not zero.
func (l rootList) summarize(group int) vec {
	bitsOf := func(i int) vec { return l.Load(at(l.bits, (group*groupRows+i)*row)) }
	empty := l.zeroBits(bitsOf, l.bitSplats())
	return l.xor(empty, l.Splat(0xff))
}

// lowestBit returns −v & v.
func (l rootList) lowestBit(v vec) vec { return l.and(l.Do(machine.Sub, l.Splat(0), v), v) }

// start returns vector i of the argument "starts".
func (l rootList) start(i int) vec { return l.LoadTable(at(l.starts, i*tableSize)) }

// A halving is one binary digit of a row's number, in each lane. It chooses the lower or the
// upper half of the rows that the higher digits leave.
type halving struct {
	mask       machine.Mask
	meansUpper bool // in the lanes where mask holds; otherwise it means the lower
}

// fetch moves next on to the first row that has not been fetched, in the lanes that want it.
func (l rootList) fetch(want machine.Mask) {
	summary, start, number := l.firstGroup()
	bit := l.lowestBit(summary)
	base := l.xor(start, l.applyOnce(at(l.maps, l.mapSize), bit))
	l.nextBase.set(l.Select(want, base, l.nextBase.get()))
	l.strikeOut(l.Keep(want, bit), l.summaries, number)

	// The patterns 0xf0, 0xcc and 0xaa give the digits of a lone bit's number.
	for digit := range groupRowBits {
		isZero := l.IsZero(l.and(bit, l.start(maxGroups+digit)))
		number = append(number, halving{mask: isZero})
	}
	picked := l.pickRow(0, number)
	bits := l.Drop(l.IsZero(bit), picked)
	l.next.set(l.Select(want, bits, l.next.get()))
}

// firstGroup finds each lane's first group whose summary is not zero, or else its last. It
// returns that summary, the group's part of a name, and the digits of its number.
func (l rootList) firstGroup() (summary, start vec, number []halving) {
	s := l.summaries
	summary = s[0].get()
	start = l.start(0)
	if len(s) == 1 {
		return summary, start, nil
	}
	upper := l.IsZero(l.or(summary, s[1].get())) // it is group 2 or 3
	evenSummary := l.Select(upper, s[2].get(), summary)
	odd := l.IsZero(evenSummary) // it is group 1 or 3
	oddSummary := l.Select(upper, s[3].get(), s[1].get())
	summary = l.Select(odd, oddSummary, evenSummary)

	oddStart := l.Select(upper, l.start(3), l.start(1))
	evenStart := l.Select(upper, l.start(2), start)
	start = l.Select(odd, oddStart, evenStart)
	return summary, start, []halving{{mask: upper, meansUpper: true}, {mask: odd, meansUpper: true}}
}

// strikeOut clears bit in the one of summaries whose number firstGroup gave.
func (l rootList) strikeOut(bit vec, summaries []cell, number []halving) {
	if len(number) == 0 {
		summaries[0].set(l.xor(bit, summaries[0].get()))
		return
	}
	half := len(summaries) / 2
	inUpper := l.Keep(number[0].mask, bit)
	inLower := l.xor(bit, inUpper)
	l.strikeOut(inLower, summaries[:half], number[1:])
	l.strikeOut(inUpper, summaries[half:], number[1:])
}

// pickRow returns, in each lane, the row of bits with a number that counts from first.
func (l rootList) pickRow(first int, number []halving) vec {
	if len(number) == 0 {
		return l.Operand(at(l.bits, first*row))
	}
	digit, rest := number[0], number[1:]
	lower := l.pickRow(first, rest)
	upper := l.pickRow(first+1<<len(rest), rest)
	if digit.meansUpper {
		return l.Select(digit.mask, upper, lower)
	}
	return l.Select(digit.mask, lower, upper)
}
