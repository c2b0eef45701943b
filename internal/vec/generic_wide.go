package vec

import (
	"crypto/subtle"
	"unsafe"
)

// nibbleTables are a constant's products with each nibble of a symbol.
type nibbleTables [4][16]uint16

// nibbleTablesStride is their size in uint64s.
const nibbleTablesStride = int(unsafe.Sizeof(nibbleTables{}) / 8)

// tables returns the first constant, as pure Go has it.
func (c Constants) tables() *nibbleTables {
	return (*nibbleTables)(unsafe.Pointer(&c[:nibbleTablesStride][0]))
}

func (t *nibbleTables) times(low, high byte) uint16 {
	return t[0][low&15] ^ t[1][low>>4] ^ t[2][high&15] ^ t[3][high>>4]
}

// addProduct adds t times src to dst, which may be src.
func (w *Wide) addProduct(dst, src []Row, t *nibbleTables) {
	if w.Planes == 1 {
		to := Bytes(dst)
		for i, x := range Bytes(src[:len(dst)]) {
			to[i] ^= byte(t[0][x&15] ^ t[1][x>>4])
		}
		return
	}
	for i := 0; i+1 < len(dst); i += 2 {
		to, from := (*[2]Row)(dst[i:]), (*[2]Row)(src[i:])
		for l := range Lanes {
			product := t.times(from[0][l], from[1][l])
			to[0][l] ^= byte(product)
			to[1][l] ^= byte(product >> 8)
		}
	}
}

func (w *Wide) productGeneric(dst, src Runs, matrix Constants, pitch, rows int) {
	for j := range dst.Count {
		for i := range src.Count {
			w.addProduct(dst.Run(j)[:rows], src.Run(i), w.From(matrix, j*pitch+i).tables())
		}
	}
}

func (w *Wide) scaleGeneric(run []Row, t *nibbleTables) {
	for i := 0; i+w.Planes <= len(run); i += w.Planes {
		var product [2]Row
		w.addProduct(product[:w.Planes], run[i:], t)
		copy(run[i:], product[:w.Planes])
	}
}

func (w *Wide) butterfliesGeneric(r Round, rows []Row, length int, twiddles Constants, first int) {
	if r.Radix == 4 { // is a round on the halves of each group, and one within the halves
		single := Round{Radix: 2, Inverse: r.Inverse}
		if r.Inverse {
			w.butterfliesGeneric(single, rows, length, twiddles, 2*first)
			w.butterfliesGeneric(single, rows, 2*length, twiddles, first)
		} else {
			w.butterfliesGeneric(single, rows, 2*length, twiddles, first)
			w.butterfliesGeneric(single, rows, length, twiddles, 2*first)
		}
		return
	}
	for group := first; len(rows) > 0; group++ {
		low, high := rows[:length], rows[length:2*length]
		twiddle := w.From(twiddles, group).tables()
		if !r.Inverse {
			w.addProduct(low, high, twiddle)
		}
		subtle.XORBytes(Bytes(high), Bytes(high), Bytes(low))
		if r.Inverse {
			w.addProduct(low, high, twiddle)
		}
		rows = rows[2*length:]
	}
}

func moveGeneric(m Move, dst, src *[pairBytes]byte) {
	switch m {
	case Unzip:
		for l := range Lanes {
			dst[l], dst[Lanes+l] = src[2*l], src[2*l+1]
		}
	case Zip:
		for l := range Lanes {
			dst[2*l], dst[2*l+1] = src[l], src[Lanes+l]
		}
	default: // of the four half rows, the second and the third change places
		for to, from := range [...]int{0, 2, 1, 3} {
			*(*[32]byte)(dst[32*to:]) = [32]byte(src[32*from:])
		}
	}
}
