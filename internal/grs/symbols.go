package grs

import (
	"fmt"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
)

// CheckSymbols returns an error, with no package prefix, if a byte is not an
// element of f. The bytes start at the given offset of the caller's input.
func CheckSymbols(f *gf256.Field, symbols []byte, offset int) error {
	rest := symbols[vec.SkipWithin(symbols, uint64(f.Size()-1)*0x0101010101010101):]
	for i, b := range rest {
		if int(b) >= f.Size() {
			return fmt.Errorf("the byte at offset %d is %d, too large for a %d-bit symbol",
				offset+len(symbols)-len(rest)+i, b, f.Bits())
		}
	}
	return nil
}
