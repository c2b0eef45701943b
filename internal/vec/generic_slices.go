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

func (u *Unit) combineGeneric(dst, coefficients, rows []byte, pitch int) {
	clear(dst)
	for i, c := range coefficients {
		u.scaleGeneric(dst, rows[i*pitch:], c, true)
	}
}

func matrixGeneric(mode int, dst, src [][]byte, maps []*[256]byte, from, to int) int {
	var buffer [256]byte
	for from < to {
		sum := buffer[:min(len(buffer), to-from)]
		for j, d := range dst {
			clear(sum)
			for i, s := range src {
				addMappedSlice(sum, maps[i*len(dst)+j], s[from:])
			}
			if !deliver(mode, d[from:][:len(sum)], sum) {
				return from
			}
		}
		from += len(sum)
	}
	return to
}

// deliver stores sum in dst, adds it to dst, or reports whether it equals dst.
func deliver(mode int, dst, sum []byte) bool {
	switch sum = sum[:len(dst)]; mode {
	case asm.MatrixStore:
		copy(dst, sum)
	case asm.MatrixAdd:
		subtle.XORBytes(dst, dst, sum)
	default:
		return bytes.Equal(dst, sum)
	}
	return true
}
