package vec

import (
	"unsafe"

	"github.com/rsmend/rsmend/asm"
)

// A Move changes how each 64 symbols of 16 bits lie in 128 bytes.
type Move int

// The moves.
const (
	Unzip      Move = iota // from little-endian words to planes
	Zip                    // back
	SwapHalves             // from two blocks of 32 low and 32 high bytes to planes, or back
)

const pairBytes = 2 * Lanes

// Move sets dst from src, which it does not overlap. Either may end within its last 128 bytes,
// where the missing part of src counts as zeros.
func (u *Unit) Move(m Move, dst, src []byte) {
	whole := min(len(dst), len(src)) &^ (pairBytes - 1)
	raceRead(src)
	raceWrite(dst)
	for at := 0; at < whole; at += callBytes {
		u.move(m, dst[at:], src[at:min(at+callBytes, whole)])
	}
	if whole < len(dst) {
		u.movePadded(m, dst[whole:], src[whole:])
	}
}

func (u *Unit) movePadded(m Move, dst, src []byte) {
	var from, to [pairBytes]byte
	copy(from[:], src)
	u.move(m, to[:], from[:])
	copy(dst, to[:])
}

func (u *Unit) move(m Move, dst, src []byte) {
	switch length := len(src) / pairBytes; {
	case u.generic():
		for i := range length {
			moveGeneric(m, (*[pairBytes]byte)(dst[i*pairBytes:]), (*[pairBytes]byte)(src[i*pairBytes:]))
		}
	case m == Unzip:
		asm.Unzip(u.isa, &dst[0], &src[0], length)
	case m == Zip:
		asm.Zip(u.isa, &dst[0], &src[0], length)
	default:
		asm.SwapHalves(u.isa, &dst[0], &src[0], length)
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
	default:
		for to, from := range [...]int{0, 2, 1, 3} {
			*(*[32]byte)(dst[32*to:]) = [32]byte(src[32*from:])
		}
	}
}

// Memory returns the bytes of symbols, in the processor's order.
func Memory(symbols []uint16) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(symbols))), 2*len(symbols))
}

// NewRows returns zeroed rows that each fill a cache line.
func NewRows(n int) []Row {
	memory := make([]byte, (n+1)*Lanes)
	skip := -uintptr(unsafe.Pointer(&memory[0])) % Lanes
	return unsafe.Slice((*Row)(memory[skip:]), n)
}

// Resize returns *rows with length n and arbitrary contents.
func Resize(rows *[]Row, n int) []Row {
	if cap(*rows) < n {
		*rows = NewRows(n)
	}
	*rows = (*rows)[:n]
	return *rows
}
