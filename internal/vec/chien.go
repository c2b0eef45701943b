package vec

// Finding roots. Point p of a search is bit p%8 of row p/8 of its bits.

import (
	"math/bits"

	"github.com/rsmend/rsmend/asm"
)

// Bits has room for a search of 256 points.
type Bits [asm.MaxGroups * asm.GroupRows]Row

// A Search says how the points of a search are named, and which count.
type Search struct {
	name   Map
	blocks int
	wanted [][16]byte // by block; the assembly loads 16 bytes at a time
	maps   Table      // for a point's bit, and its row's
	starts [asm.MaxGroups + 3][16]byte
}

// NewSearch returns a search of some points, each with the name name(point). Only Chien
// leaves out those that are not wanted.
func (u *Unit) NewSearch(wanted []bool, name Map) *Search {
	need(256, len(wanted))
	s := &Search{name: name, blocks: (len(wanted) + EvaluateBlock - 1) / EvaluateBlock}
	s.wanted = make([][16]byte, s.blocks)
	splat := func(b byte) [16]byte { row := Splat(b); return [16]byte(row[:]) }
	for p, yes := range wanted {
		if block := &s.wanted[p/EvaluateBlock]; yes {
			*block = splat(block[0] | 1<<(p%EvaluateBlock))
		}
	}
	var ofBit, ofRow Map
	for i := range byte(8) {
		ofBit[i], ofRow[i] = name.Of(i), name.Of(EvaluateBlock*i)
	}
	s.maps = u.NewTable([]Map{ofBit, ofRow})
	for i, b := range [...]byte{0, name.Of(64), name.Of(128), name.Of(192), 0xf0, 0xcc, 0xaa} {
		s.starts[i] = splat(b)
	}
	return s
}

// Points returns the number of points, rounded up to whole blocks.
func (s *Search) Points() int { return s.blocks * EvaluateBlock }

// Chien marks the wanted points at which a polynomial, in the FFT's basis, is zero. It pads
// the count coefficients to a block with zeros.
func (u *Unit) Chien(dst *Bits, s *Search, t *Transform, coefficients []Row, count int) {
	constants := EvaluateBlock + t.groups - 2
	need(t.groups*EvaluateBlock, count)
	need(t.maps.count, s.blocks*constants)
	clear(coefficients[count:max(count, EvaluateBlock):len(coefficients)])
	if u.generic() {
		chienGeneric(dst, s, t, coefficients[:count])
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Chien(u.isa, &dst[0][lane], &coefficients[0][lane], count, s.blocks, t.maps.at(0), constants*t.maps.size, &s.wanted[0][0])
	}
}

// ZeroBits marks the points whose values are zero.
func (u *Unit) ZeroBits(dst *Bits, s *Search, values []Row) {
	need(len(values), s.Points())
	if u.generic() {
		for block := range s.blocks {
			zeroBitsGeneric(&dst[block], (*[EvaluateBlock]Row)(values[block*EvaluateBlock:]), 0xff)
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
		asm.Roots(u.isa, &dst[0][lane], len(dst), &waits[lane], first, &marks[0][lane], groups, s.maps.at(0), &s.starts[0][0], &spare[0][0])
	}
}

func chienGeneric(dst *Bits, s *Search, t *Transform, coefficients []Row) {
	var values [EvaluateBlock]Row
	for block := range s.blocks {
		evaluateGeneric(&values, coefficients, t.maps.whole[block*(EvaluateBlock+t.groups-2):])
		zeroBitsGeneric(&dst[block], &values, s.wanted[block][0])
	}
}

func zeroBitsGeneric(dst *Row, values *[EvaluateBlock]Row, wanted byte) {
	*dst = Row{}
	for i := range values {
		for zeros := ^nonZeroLanes(&values[i]); zeros != 0; zeros &= zeros - 1 {
			dst[Lowest(zeros)] |= 1 << i & wanted
		}
	}
}

func rootsGeneric(dst, marks []Row, name Map, waits *Row, first int) {
	clear(dst)
	var listed [Lanes]int
	for l, n := range waits {
		listed[l] = max(0, int(n)-first)
	}
	for block := range marks {
		for lanes := nonZeroLanes(&marks[block]); lanes != 0; lanes &= lanes - 1 {
			l := Lowest(lanes)
			for rest := marks[block][l]; rest != 0 && listed[l] < len(dst); rest &= rest - 1 {
				dst[listed[l]][l] = name.Of(byte(EvaluateBlock*block + bits.TrailingZeros8(rest)))
				listed[l]++
			}
		}
	}
}
