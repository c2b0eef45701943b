package vec

import (
	"unsafe"

	"github.com/rsmend/rsmend/asm"
)

// A Pair holds at most two errors in each lane, in the working representation.
// The values are weighted by their multipliers. A locator of 0 stands for no
// error, and a lone error comes first.
type Pair struct{ Locators, Values [2]Row } // as the assembly lays them out

// Members is the set of a code's locators, in the working representation.
//
// It is two pairs of tables. Byte x is outside the set if, in either pair, the
// first table's entry for its low nibble shares a bit with the second's for its
// high nibble. Pair 0 serves the bytes below 128, and pair 1 the rest: its second table
// gives each of its eight high nibbles a bit, and its first has the bits of the outsiders.
type Members [2][2][16]byte

// The tables of a pair.
const (
	byLow = iota
	byHigh
)

// NewMembers returns the set of the given locators and 0.
func NewMembers(locators []byte) *Members {
	m := new(Members)
	for nibble := range 16 { // every byte starts outside
		m[0][byLow][nibble] = 0xff
		m[1][byLow][nibble] = 0xff
		m[nibble/8][byHigh][nibble] = 1 << (nibble % 8)
	}
	for _, x := range append([]byte{0}, locators...) {
		m[x>>7][byLow][x&15] &^= 1 << (x >> 4 & 7)
	}
	return m
}

func (m *Members) has(x byte) bool { return m[x>>7][byLow][x&15]&m[x>>7][byHigh][x>>4] == 0 }

// SolvePairs explains syndromes by at most errors (1 or 2) non-zero members in each
// lane. Syndrome j of pairs[k] is syndromes[j·pitch + k], for j < checks, and
// there are at least 2·errors of them. It returns how many of the pairs it solved
// before the first with a lane that cannot be so explained. The field must not be Odd.
func (u *Unit) SolvePairs(pairs []Pair, syndromes []Row, pitch, checks, errors int, m *Members) int {
	need(checks, 2*errors)
	need(len(syndromes), (checks-1)*pitch+len(pairs))
	if u.generic() || len(pairs) == 0 {
		return u.solvePairsGeneric(pairs, syndromes, pitch, checks, errors, m)
	}
	unsolved := asm.Pair(u.isa, &u.constants[0], &pairs[0].Locators[0][0], &syndromes[0][0],
		pitch, checks, len(pairs), errors, &m[0][0][0])
	return len(pairs) - unsolved
}

// Pick adds to dst map i of the values that pairs have at a locator other than 0,
// and sets lanes to where they are.
func (u *Unit) Pick(dst []byte, lanes []uint64, pairs []Pair, locator byte, maps *Table, i int) {
	need(len(dst), len(pairs)*Lanes)
	need(len(lanes), len(pairs))
	if u.generic() || len(pairs) == 0 {
		pickGeneric(dst, lanes, pairs, locator, maps, i)
		return
	}
	raceWrite(dst[:len(pairs)*Lanes])
	asm.Pick(u.isa, &dst[0], (*byte)(unsafe.Pointer(&lanes[0])),
		&pairs[0].Locators[0][0], len(pairs), int(locator), maps.at(i))
}
