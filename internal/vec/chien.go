package vec

// Finding roots. Point p of a search is bit p%8 of row p/8 of its bits.

import "github.com/rsmend/rsmend/asm"

// Bits has room for a search of 256 points.
type Bits [asm.MaxGroups * asm.GroupRows]Row

// A Search says how the points of a search are named, and which count.
type Search struct {
	name   Map
	blocks int     // of EvaluateBlock points; each has one row of Bits
	wanted []splat // by block, a bit for each point

	// The assembly adds a name up from three parts: for the point's bit, for its row, and for
	// its group of rows. See gen/kernel/roots.go.
	maps   Table                                     // give the first two
	starts [asm.MaxGroups + len(digitPatterns)]splat // the third by group, and then digitPatterns
}

// A splat is one byte 16 times over, which is how the assembly loads a constant.
type splat [16]byte

func splatOf(b byte) (s splat) {
	for i := range s {
		s[i] = b
	}
	return s
}

// digitPatterns has the bits whose own numbers have bit 2, 1 and 0 set.
var digitPatterns = [...]byte{0xf0, 0xcc, 0xaa}

// NewSearch returns a search of some points, each with the name name(point). Only Chien
// leaves out those that are not wanted.
func (u *Unit) NewSearch(wanted []bool, name Map) *Search {
	need(256, len(wanted))
	s := &Search{name: name, blocks: (len(wanted) + EvaluateBlock - 1) / EvaluateBlock}
	s.wanted = make([]splat, s.blocks)
	for p, isWanted := range wanted {
		if isWanted {
			block := &s.wanted[p/EvaluateBlock]
			*block = splatOf(block[0] | 1<<(p%EvaluateBlock))
		}
	}

	var ofBit, ofRow Map
	for i := range byte(8) {
		ofBit[i] = name.Of(i)
		ofRow[i] = name.Of(EvaluateBlock * i)
	}
	s.maps = u.NewTable([]Map{ofBit, ofRow})
	for group := range byte(asm.MaxGroups) {
		s.starts[group] = splatOf(name.Of(group * asm.GroupRows * EvaluateBlock))
	}
	for i, pattern := range digitPatterns {
		s.starts[asm.MaxGroups+i] = splatOf(pattern)
	}
	return s
}

// Points returns the number of points, rounded up to whole blocks.
func (s *Search) Points() int { return s.blocks * EvaluateBlock }

// Chien marks the wanted points at which a polynomial, in the FFT's basis, is zero. It pads
// the count coefficients to a block with zeros.
func (u *Unit) Chien(dst *Bits, s *Search, t *Transform, coefficients []Row, count int) {
	perBlock := evaluationMaps(t.groups)
	need(t.groups*EvaluateBlock, count)
	need(t.maps.count, s.blocks*perBlock)
	clear(coefficients[count:max(count, EvaluateBlock):len(coefficients)])
	if u.generic() {
		chienGeneric(dst, s, t, coefficients[:count])
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Chien(u.isa, &dst[0][lane], &coefficients[0][lane], count, s.blocks,
			t.maps.at(0), perBlock*t.maps.size, &s.wanted[0][0])
	}
}

// ZeroBits marks the points whose values are zero.
func (u *Unit) ZeroBits(dst *Bits, s *Search, values []Row) {
	need(len(values), s.Points())
	if u.generic() {
		const allWanted = 0xff
		for block := range s.blocks {
			zeroBitsGeneric(&dst[block], (*[EvaluateBlock]Row)(values[block*EvaluateBlock:]), allWanted)
		}
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.ZeroBits(u.isa, &dst[0][lane], &values[0][lane], s.blocks)
	}
}

// Roots lists in dst, which is not empty, the names of each lane's marked points in their
// order, and then zeros. A lane starts with as many zeros as waits exceeds first.
func (u *Unit) Roots(dst []Row, marks *Bits, s *Search, waits *Row, first int, spare *Spare) {
	groups := asm.MaxGroups
	if s.blocks <= asm.GroupRows {
		groups = 1
	}
	clear(marks[s.blocks : groups*asm.GroupRows])
	if u.generic() {
		rootsGeneric(dst, marks[:s.blocks], s.name, waits, first)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Roots(u.isa, &dst[0][lane], len(dst), &waits[lane], first, &marks[0][lane], groups,
			s.maps.at(0), &s.starts[0][0], &spare[0][0])
	}
}
