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
// high nibble.
type Members [2][2][16]byte

// NewMembers returns the set of the given locators and 0.
func NewMembers(locators []byte) *Members {
	m := new(Members)
	for i := range 16 {
		m[0][0][i], m[1][0][i], m[i/8][1][i] = 0xff, 0xff, 1<<(i%8)
	}
	for _, x := range append([]byte{0}, locators...) {
		m[x>>7][0][x&15] &^= 1 << (x >> 4 & 7)
	}
	return m
}

func (m *Members) has(x byte) bool { return m[x>>7][0][x&15]&m[x>>7][1][x>>4] == 0 }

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
	return len(pairs) - asm.Pair(u.isa, &u.constants[0], &pairs[0].Locators[0][0], &syndromes[0][0],
		pitch, checks, len(pairs), errors, &m[0][0][0])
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
	asm.Pick(u.isa, &dst[0], (*byte)(unsafe.Pointer(&lanes[0])), &pairs[0].Locators[0][0], len(pairs), int(locator), maps.at(i))
}
