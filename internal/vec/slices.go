package vec

import (
	"encoding/binary"
	"unsafe"

	"github.com/rsmend/rsmend/asm"
)

// callBytes bounds the input of one assembly call, which Go cannot preempt, to
// some tens of microseconds.
const callBytes = 128 << 10

// piece returns how much of n bytes the next call takes: at most about limit,
// and never leaving less than a vector behind.
func piece(n, limit int) int {
	if n < limit+Lanes {
		return n
	}
	return limit
}

// Scale sets dst = c·src, or adds c·src to dst. They have one length, and are
// the same slice or disjoint.
func (u *Unit) Scale(dst, src []byte, c byte, add bool) {
	need(len(src), len(dst))
	if u.generic() || len(dst) < u.width {
		u.scaleGeneric(dst, src, c, add)
		return
	}
	raceRead(src)
	raceWrite(dst)
	for len(dst) > 0 {
		n := piece(len(dst), callBytes)
		if add {
			asm.MulAdd(u.isa, &dst[0], &src[0], n, u.Multiples.at(int(c)))
		} else {
			asm.Mul(u.isa, &dst[0], &src[0], n, u.Multiples.at(int(c)))
		}
		dst, src = dst[n:], src[n:]
	}
}

// Apply sets dst to the first map of t applied to src. It is for scratch
// memory, from one row to a few thousand bytes long.
func (u *Unit) Apply(dst, src []byte, t *Table) {
	need(len(src), len(dst))
	need(len(dst), Lanes)
	if u.generic() {
		applyGeneric(dst, t.whole[0], src)
		return
	}
	asm.Mul(u.isa, &dst[0], &src[0], len(dst), t.at(0))
}

// Combine sets dst to the sum of coefficients[i]·rows[i·pitch:][:len(dst)].
// dst overlaps neither input.
func (u *Unit) Combine(dst, coefficients, rows []byte, pitch int) {
	if len(coefficients) == 0 {
		clear(dst)
		return
	}
	need(len(rows), (len(coefficients)-1)*pitch+len(dst))
	if u.generic() || len(dst) < u.width {
		u.combineGeneric(dst, coefficients, rows, pitch)
		return
	}
	raceRead(coefficients)
	raceRead(rows[:(len(coefficients)-1)*pitch+len(dst)])
	raceWrite(dst)
	const mostRows, mostColumns = 256, callBytes / 256
	count := min(len(coefficients), mostRows)
	for at := 0; at < len(dst); {
		n := piece(len(dst)-at, mostColumns)
		asm.Combine(u.isa, &dst[at], n, &rows[at], pitch, &coefficients[0], count, u.Multiples.at(0))
		at += n
	}
	for i := count; i < len(coefficients); i++ {
		u.Scale(dst, rows[i*pitch:][:len(dst)], coefficients[i], true)
	}
}

// Overlap reports whether a and b share a byte.
func Overlap(a, b []byte) bool {
	return len(a) > 0 && len(b) > 0 &&
		uintptr(unsafe.Pointer(&a[0])) <= uintptr(unsafe.Pointer(&b[len(b)-1])) &&
		uintptr(unsafe.Pointer(&b[0])) <= uintptr(unsafe.Pointer(&a[len(a)-1]))
}

// Ascending reports whether runs of size bytes from the start of each slice lie one
// after another in memory. It is a quick proof that none overlap.
func Ascending(slices [][]byte, size int) bool {
	var end uintptr
	for _, s := range slices {
		if cap(s) < size {
			continue
		}
		start := uintptr(unsafe.Pointer(unsafe.SliceData(s)))
		if start < end {
			return false
		}
		end = start + uintptr(size)
	}
	return true
}

// Address returns where a slice starts, for putting slices in order.
func Address(s []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(s))) }

// SkipWithin returns a multiple of 8, or the length, before which every word of b has only
// allowed bits. It stops less than 64 bytes short.
func SkipWithin(b []byte, allowed uint64) int {
	if ^allowed == 0 {
		return len(b)
	}
	at := 0
	for order := binary.NativeEndian; len(b)-at >= 64; at += 64 {
		w := (*[64]byte)(b[at:])
		all := order.Uint64(w[:]) | order.Uint64(w[8:]) | order.Uint64(w[16:]) | order.Uint64(w[24:]) |
			order.Uint64(w[32:]) | order.Uint64(w[40:]) | order.Uint64(w[48:]) | order.Uint64(w[56:])
		if all&^allowed != 0 {
			break
		}
	}
	return at
}
