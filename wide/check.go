package wide

// The checks of a call's arguments. Their errors have no package prefix.

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/frame"
	"github.com/rsmend/rsmend/internal/vec"
)

// admit returns an error, and changes nothing, unless the engine can take these arguments.
func (c *Code) admit(op operation, frames []uint16, erasures, counts []int) error {
	if err := frame.Whole(frames, c.FrameSize()); err != nil {
		return err
	}
	words := len(frames) / c.params.N
	if counts != nil && len(counts) != words {
		return fmt.Errorf("counts has %d slots for %d codewords", len(counts), words)
	}
	for _, offset := range erasures {
		if offset < 0 || offset >= len(frames) {
			return fmt.Errorf("erasure offset %d is outside the %d symbols given", offset, len(frames))
		}
	}
	err := c.checkSymbols(frames, 0)
	if err != nil && op == encode {
		return c.admitData(frames)
	}
	return err
}

// admitData is for frames to encode, which have a symbol that is too large. Parity that is about
// to be overwritten may hold anything. So if the data is good, it clears the parity for the kernels.
func (c *Code) admitData(frames []uint16) error {
	size := c.FrameSize()
	for at := 0; at < len(frames); at += size {
		if err := c.checkSymbols(frames[at:][:c.DataSize()], at); err != nil {
			return err
		}
	}
	for at := 0; at < len(frames); at += size {
		clear(frames[at:][c.DataSize():size])
	}
	return nil
}

// checkSymbols returns an error if a symbol is too large for the field. The symbols start at the
// given offset of the caller's input.
func (c *Code) checkSymbols(symbols []uint16, offset int) error {
	const inEverySymbol = 0x0001_0001_0001_0001
	allowedBits := uint64(1<<c.bits-1) * inEverySymbol
	skippedBytes := vec.SkipWithin(vec.Memory(symbols), allowedBits)
	for i := skippedBytes / 2; i < len(symbols); i++ {
		if symbols[i]>>c.bits != 0 {
			return fmt.Errorf("the symbol at offset %d is %d, too large for %d bits", offset+i, symbols[i], c.bits)
		}
	}
	return nil
}
