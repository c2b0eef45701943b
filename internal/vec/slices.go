package vec

// Products of whole slices with constants, in the field's own representation.

import "github.com/rsmend/rsmend/asm"

// piece returns how much of n bytes the next call takes: at most about limit,
// and never leaving less than a vector behind.
func piece(n, limit int) int {
	if n < limit+Lanes {
		return n
	}
	return limit
}

// Names for the last argument of Scale.
const (
	Overwrite  = false
	Accumulate = true
)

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
	count := min(len(coefficients), combineRows)
	for at := 0; at < len(dst); {
		n := piece(len(dst)-at, callBytes/combineRows)
		asm.Combine(u.isa, &dst[at], n, &rows[at], pitch, &coefficients[0], count, u.Multiples.at(0))
		at += n
	}
	for i := count; i < len(coefficients); i++ {
		u.Scale(dst, rows[i*pitch:][:len(dst)], coefficients[i], Accumulate)
	}
}
