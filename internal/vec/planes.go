package vec

import "github.com/rsmend/rsmend/asm"

// A Move changes how each 64 symbols of 16 bits lie in 128 bytes.
type Move int

// The moves.
const (
	Unzip      Move = iota // from little-endian words to planes
	Zip                    // back
	SwapHalves             // from two blocks of 32 low and 32 high bytes to planes, or back
)

// pairBytes is the size of 64 symbols: a pair of Rows.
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

// movePadded moves less than 64 symbols, through copies.
func (u *Unit) movePadded(m Move, dst, src []byte) {
	var from, to [pairBytes]byte
	copy(from[:], src)
	u.move(m, to[:], from[:])
	copy(dst, to[:])
}

// move moves all of src, which is whole pairs of Rows.
func (u *Unit) move(m Move, dst, src []byte) {
	length := len(src) / pairBytes
	switch {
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
