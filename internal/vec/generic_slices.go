package vec

import (
	"bytes"
	"crypto/subtle"
	"encoding/binary"

	"github.com/rsmend/rsmend/asm"
)

// addMappedSlice adds f(src) to dst.
func addMappedSlice(dst []byte, f *[256]byte, src []byte) {
	for ; len(dst) >= 8; dst, src = dst[8:], src[8:] {
		binary.LittleEndian.PutUint64(dst, binary.LittleEndian.Uint64(dst)^map8(f, (*[8]byte)(src)))
	}
	for i := range dst {
		dst[i] ^= f[src[i]]
	}
}

func applyGeneric(dst []byte, f *[256]byte, src []byte) {
	for i, b := range src[:len(dst)] {
		dst[i] = f[b]
	}
}

// scaleGeneric also serves the assembly backends, for less than a vector. Their Multiples
// have no whole tables.
func (u *Unit) scaleGeneric(dst, src []byte, c byte, add bool) {
	if add && u.generic() {
		addMappedSlice(dst, u.Multiples.whole[c], src)
		return
	}
	for i, b := range src[:len(dst)] {
		if add {
			dst[i] ^= u.Field.Mul(c, b)
		} else {
			dst[i] = u.Field.Mul(c, b)
		}
	}
}

// A fanOut gives an input's share of a whole group of outputs in one look-up, a byte
// for each.
type fanOut [256]uint32

func newFanOut(maps []Map) (f fanOut) {
	for j, m := range maps {
		for b, image := range m.Tabulate() {
			f[b] |= uint32(image) << (8 * j)
		}
	}
	return f
}

// matrixGeneric is Matrix.vectors for one group of outputs. It takes the inputs two at a time.
func matrixGeneric(mode int, dst, old, src [][]byte, tables []fanOut, from, to int) int {
	const columns = fanOutColumns
	var packed [columns]uint32
	var unpacked [columns]byte
	for ; from < to; from += min(columns, to-from) {
		sums := packed[:min(columns, to-from)]
		clear(sums)
		i := 0
		for ; i+2 <= len(src); i += 2 {
			addFannedOut(sums, &tables[i], &tables[i+1], src[i][from:], src[i+1][from:])
		}
		if i < len(src) {
			addFannedOut(sums, &tables[i], &noFanOut, src[i][from:], src[i][from:])
		}
		for j, d := range dst {
			for c, sum := range sums {
				unpacked[c] = byte(sum >> (8 * j & 31)) // the mask spares a test for a long shift
			}
			if !deliver(mode, d[from:][:len(sums)], old[j][from:], unpacked[:]) {
				return from
			}
		}
	}
	return to
}

// noFanOut adds nothing. It is the partner of an odd input.
var noFanOut fanOut

// addFannedOut stays out of line to have the registers to itself.
//
//go:noinline
func addFannedOut(sums []uint32, f, g *fanOut, x, y []byte) {
	x, y = x[:len(sums)], y[:len(sums)]
	_, _ = f[0], g[0] // one check for nil
	for c := range sums {
		sums[c] ^= f[x[c]] ^ g[y[c]]
	}
}

// deliver stores sum in dst, stores it plus old, or reports whether it equals dst.
func deliver(mode int, dst, old, sum []byte) bool {
	sum = sum[:len(dst)]
	switch mode {
	case asm.MatrixStore:
		copy(dst, sum)
	case asm.MatrixAdd:
		subtle.XORBytes(dst, old, sum)
	default:
		return bytes.Equal(dst, sum)
	}
	return true
}
