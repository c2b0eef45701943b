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
	for len(rest) >= 32 {
		word := binary.NativeEndian.Uint64
		if (word(rest)|word(rest[8:])|word(rest[16:])|word(rest[24:]))&excess != 0 {
			break
		}
		rest = rest[32:]
	}
	for i, b := range rest {
		if int(b) >= f.Size() {
			return fmt.Errorf("the byte at offset %d is %d, too large for a %d-bit symbol",
				offset+len(symbols)-len(rest)+i, b, f.Bits())
		}
	}
	return nil
}
