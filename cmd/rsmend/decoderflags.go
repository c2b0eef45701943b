package main

import (
	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/erasures"
	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/internal/cyclic"
)

// decoderFlags say how decode and verify are to read their input.
type decoderFlags struct {
	format      formatFlags
	erasures    string // the path of a file
	maxErrors   int
	concurrency int // which the command registers, since it comes earlier in the help
}

func (f *decoderFlags) register(cmd *cobra.Command) {
	f.format.registerRaw(cmd)
	f.format.registerCADU(cmd)
	cmd.Flags().StringVar(&f.erasures, "erasures", "",
		"with --raw, a `file` of the input's suspect offsets and ranges, such as 7 45-53")
	intFlag(cmd.Flags(), &f.maxErrors, "max-errors", "", 0,
		"correct no more errors than this in a codeword, to detect more")
}

// check refuses the flags that do not go with the format.
func (f *decoderFlags) check(cmd *cobra.Command) error {
	if err := f.format.checkCADU(cmd); err != nil {
		return err
	}
	if f.format.isStream() || f.format.cadu {
		if err := refuseFlags(cmd, "needs --raw, and not --cadu", "erasures"); err != nil {
			return err
		}
	}
	if f.format.isStream() {
		return refuseFlags(cmd, "needs --raw", "max-errors")
	}
	return refuseFlags(cmd, "is for streams, not --raw", "offset", "length")
}

// buildCode checks the flags, and returns the code of --raw or --cadu, or nil for a stream.
func (f *decoderFlags) buildCode(cmd *cobra.Command) (*rsmend.Code, error) {
	if err := f.check(cmd); err != nil {
		return nil, err
	}
	opts := []rsmend.Option{rsmend.WithConcurrency(f.concurrency)}
	if cmd.Flags().Changed("max-errors") {
		opts = append(opts, rsmend.WithMaxErrors(f.maxErrors))
	}
	return f.format.buildCode(cmd, opts...)
}

// A decoder is what those flags come to. It serves for one input.
type decoder struct {
	code     *rsmend.Code   // nil for a stream
	choice   cyclic.Preset  // the settings that gave the code
	link     *cadu.Format   // nil without --cadu
	erasures erasures.Queue // with --erasures
}

func (f *decoderFlags) build(cmd *cobra.Command) (dec decoder, err error) {
	dec.code, err = f.buildCode(cmd)
	if err != nil || f.format.isStream() {
		return dec, err
	}
	dec.choice, err = f.format.code.choice()
	if err != nil {
		return dec, err
	}
	dec.link, err = f.format.buildLink(dec.code)
	if err != nil {
		return dec, err
	}
	if cmd.Flags().Changed("erasures") {
		dec.erasures, err = erasures.ReadFile(f.erasures)
	}
	return dec, err
}

// decodeAll is the first step of a decoding, for the whole input.
func (dec decoder) decodeAll(d *decoding) error {
	switch {
	case dec.link != nil:
		return d.decodeCADU(dec.link, dec.code)
	case dec.code != nil:
		return d.decodeRaw(dec.code, dec.choice, dec.erasures)
	}
	return d.decodeStream()
}

// alwaysSalvages is true for a capture, which is decoded past its losses even without --salvage.
func (dec decoder) alwaysSalvages() bool { return dec.link != nil }
