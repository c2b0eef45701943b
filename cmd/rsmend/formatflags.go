package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/internal/words"
)

// formatFlags choose among the three forms of protected data: a stream, which describes itself;
// bare codewords, with --raw; and codewords with the markers of a radio link, with --cadu.
type formatFlags struct {
	raw          bool
	cadu         bool
	noRandomiser bool
	code         codeFlags
}

func (f *formatFlags) registerRaw(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.raw, "raw", false, "use bare codewords of the code below, not the stream format")
	f.code.register(cmd)
}

func (f *formatFlags) registerCADU(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.cadu, "cadu", false, "like --raw, but each frame has the CCSDS marker and randomiser")
	cmd.Flags().BoolVar(&f.noRandomiser, "no-randomiser", false, "with --cadu, the frames are not randomised")
	cmd.Flags().BoolVar(&f.noRandomiser, "no-randomizer", false, "")
	cmd.Flags().Lookup("no-randomizer").Hidden = true
}

func (f *formatFlags) isStream() bool { return !f.raw && !f.cadu }

// checkCADU refuses the flags that mean nothing without --cadu.
func (f *formatFlags) checkCADU(cmd *cobra.Command) error {
	if f.cadu {
		return nil
	}
	return refuseFlags(cmd, "needs --cadu", "no-randomiser", "no-randomizer")
}

// buildCode returns the code of --raw or --cadu, or nil for a stream.
func (f *formatFlags) buildCode(cmd *cobra.Command, opts ...rsmend.Option) (*rsmend.Code, error) {
	if f.isStream() {
		return nil, refuseFlags(cmd, "needs --raw", f.code.names()...)
	}
	return f.code.build(opts...)
}

// buildLink takes the result of buildCode, and returns the format of --cadu, or nil without that.
func (f *formatFlags) buildLink(code *rsmend.Code) (*cadu.Format, error) {
	if !f.cadu {
		return nil, nil
	}
	randomiser := cadu.StandardRandomiser
	if f.noRandomiser {
		randomiser = cadu.NoRandomiser
	}
	link, err := cadu.New(caduCode(code), randomiser)
	switch {
	case errors.Is(err, cadu.ErrSymbolSize):
		return nil, errors.New("--cadu needs a code of 8-bit symbols")
	case errors.Is(err, cadu.ErrFrameSize):
		return nil, fmt.Errorf("--cadu takes frames of at most %s", words.Counted(cadu.MaxFrameSize, "byte"))
	}
	return link, err
}

func caduCode(code *rsmend.Code) cadu.Code {
	return cadu.Code{
		SymbolBits: symbolBits(code),
		FrameSize:  code.FrameSize(),
		DataSize:   code.DataSize(),
		Depth:      code.Params().Interleave,
		Decode: func(frames []byte, counts []int) error {
			_, err := code.DecodeBatch(frames, nil, counts)
			return err
		},
	}
}
