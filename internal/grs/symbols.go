package grs

import (
	"fmt"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
)

// CheckSymbols returns an error, with no package prefix, if a byte is not an
// element of f. The bytes start at the given offset of the caller's input.
func CheckSymbols(f *gf256.Field, symbols []byte, offset int) error {
	const inEveryByte = 0x0101010101010101
	skipped := vec.SkipWithin(symbols, uint64(f.Size()-1)*inEveryByte)
	for i, b := range symbols[skipped:] {
		if int(b) >= f.Size() {
			return fmt.Errorf("the byte at offset %d is %d, too large for a %d-bit symbol",
				offset+skipped+i, b, f.Bits())
		}
	}
	return nil
}
