package grs

import (
	"encoding/binary"
	"fmt"

	"github.com/rsmend/rsmend/gf256"
)

// CheckSymbols returns an error, with no package prefix, if a byte is not an
// element of f. The bytes start at the given offset of the caller's input.
func CheckSymbols(f *gf256.Field, symbols []byte, offset int) error {
	if f.Bits() == 8 {
		return nil
	}
	excess := uint64(256-f.Size()) * 0x0101010101010101
	rest := symbols
	for order := binary.NativeEndian; len(rest) >= 64; rest = rest[64:] {
		b := (*[64]byte)(rest)
		all := order.Uint64(b[:]) | order.Uint64(b[8:]) | order.Uint64(b[16:]) | order.Uint64(b[24:]) |
			order.Uint64(b[32:]) | order.Uint64(b[40:]) | order.Uint64(b[48:]) | order.Uint64(b[56:])
		if all&excess != 0 {
			break
		}
	}
	for i, b := range rest {
		if int(b) >= f.Size() {
			return fmt.Errorf("the byte at offset %d is %d, too large for a %d-bit symbol",
				offset+len(symbols)-len(rest)+i, b, f.Bits())
		}
	}
	return nil
}
