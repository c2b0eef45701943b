package rsmend

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/soft"
)

// A Search says how hard [Code.DecodeSoft] tries, and what it may accept.
type Search struct {
	// Trials is the most patterns of erasures to try on the frame. They run 64 at a time.
	Trials int

	// Accept is the caller's checksum. It is given a frame of codewords, which it must not
	// change or keep. It may see a wrong one for every trial, so it needs many more values
	// than that: 16 bits are too few.
	Accept func(frame []byte) bool

	_ struct{} // so that fields can be added
}

// DecodeSoft repairs one frame in place, past the bound of [Code.Decode], and returns the number
// of bytes that it changed. reliability has a byte for each of the frame's: 0 is a guess, and more
// is surer. Only their order counts.
//
// It decodes without erasures first. Then it erases the least reliable symbols, more and more of
// them, and then at random by their reliability. In an interleaved frame it also erases where the
// words that were repaired show a burst. The same arguments always give the same result.
//
// Many trials find wrong codewords. A result must pass s.Accept, even for a frame that looks intact.
// If that is nil, a repair is taken only if noise would give one as good less than once in a million
// calls, which for a short code rules out some that Decode makes. Otherwise the frame is left as
// it came, and the error is [ErrUncorrectable].
func (c *Code) DecodeSoft(frame, reliability []byte, s Search) (changed int, err error) {
	if err := c.checkSoft(frame, reliability, s); err != nil {
		return 0, prefixed(err)
	}
	search := soft.Search{
		Code:        c.frames,
		Depth:       c.params.Interleave,
		Frame:       frame,
		Reliability: reliability,
		Trials:      s.Trials,
		Accept:      s.Accept,
	}
	changed, ok := search.Run()
	if !ok {
		return 0, ErrUncorrectable
	}
	return changed, nil
}

func (c *Code) checkSoft(frame, reliability []byte, s Search) error {
	if len(frame) != c.FrameSize() || len(reliability) != len(frame) {
		return fmt.Errorf("the frame has %d bytes and reliability has %d, but both must have %d",
			len(frame), len(reliability), c.FrameSize())
	}
	if s.Trials < 0 {
		return fmt.Errorf("the number of trials, %d, is negative", s.Trials)
	}
	return grs.CheckSymbols(c.spec.Field, frame, 0)
}
