package main

import (
	"errors"
	"fmt"
	"math/bits"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cyclic"
)

// codeFlags are the flags that choose a code: a preset, explicit parameters, or
// a preset with some parameters changed.
type codeFlags struct {
	set    *pflag.FlagSet // these flags, and none of the command's others
	preset string

	// Each field of these counts only if its flag was given.
	params cyclic.Params
	layout cyclic.Layout
}

func (f *codeFlags) register(cmd *cobra.Command) {
	set := pflag.NewFlagSet("code", pflag.ContinueOnError)
	set.SortFlags = false
	set.StringVar(&f.preset, "code", "", "`name` of a preset, such as ccsds or dvb; \"rsmend info\" lists them")

	p := &f.params
	intFlag(set, &p.N, "symbols", "n", 0, "symbols per codeword")
	intFlag(set, &p.K, "data-symbols", "k", 0, "data symbols per codeword")
	set.Var((*polynomial)(&p.Poly), "poly", "field polynomial, in hex or decimal (default 0x11d)")
	intFlag(set, &p.FirstRoot, "first-root", "", 0, "index of the generator's first root (libfec's fcr)")
	intFlag(set, &p.RootStep, "root-step", "", 1, "step between the generator's roots (libfec's prim)")
	set.BoolVar(&p.DualBasis, "dual-basis", false, "symbols are in the CCSDS dual basis")
	intFlag(set, &p.Interleave, "interleave", "", 1, "codewords per frame")

	l := &f.layout
	set.BoolVar(&l.LowestFirst, "lowest-first", false, "words are lowest degree first, so the parity comes first")
	set.BoolVar(&l.ZerosAfterData, "zeros-after-data", false,
		"the zeros that shorten the code lie between data and parity")
	intFlag(set, &l.Unsent, "unsent-parity", "", 0, "parity symbols that -n counts, and frames leave out")
	set.BoolVar(&l.ByCodeword, "by-codeword", false, "the data of a frame is one codeword's after another")

	f.set = set
	cmd.Flags().AddFlagSet(set)
	completeFrom(cmd, "code", rsmend.Standards())
}

// names returns those of all these flags.
func (f *codeFlags) names() (names []string) {
	f.set.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names
}

// choice returns the code chosen, with its defaults filled in. It leaves most checks to rsmend.New.
func (f *codeFlags) choice() (cyclic.Preset, error) {
	p, err := f.base()
	if err != nil {
		return p, err
	}
	// In Params a zero asks for the default, which is not what it says here.
	if f.params.RootStep == 0 || f.params.Interleave == 0 {
		return p, errors.New("--root-step and --interleave must be at least 1")
	}
	override(f.set, "symbols", &p.Params.N, f.params.N)
	override(f.set, "data-symbols", &p.Params.K, f.params.K)
	override(f.set, "poly", &p.Params.Poly, f.params.Poly)
	override(f.set, "first-root", &p.Params.FirstRoot, f.params.FirstRoot)
	override(f.set, "root-step", &p.Params.RootStep, f.params.RootStep)
	override(f.set, "interleave", &p.Params.Interleave, f.params.Interleave)
	override(f.set, "dual-basis", &p.Params.DualBasis, f.params.DualBasis)
	override(f.set, "lowest-first", &p.Layout.LowestFirst, f.layout.LowestFirst)
	override(f.set, "zeros-after-data", &p.Layout.ZerosAfterData, f.layout.ZerosAfterData)
	override(f.set, "unsent-parity", &p.Layout.Unsent, f.layout.Unsent)
	override(f.set, "by-codeword", &p.Layout.ByCodeword, f.layout.ByCodeword)
	p.Params = p.Params.WithDefaults()
	return p, nil
}

// base returns what the other flags change: the preset, or without one the zero value.
func (f *codeFlags) base() (cyclic.Preset, error) {
	if f.set.Changed("code") {
		p, ok := cyclic.Presets[strings.ToLower(f.preset)]
		if !ok {
			known := strings.Join(rsmend.Standards(), ", ")
			return p, fmt.Errorf("unknown code %q; the presets are %s", f.preset, known)
		}
		return p, nil
	}
	if !f.set.Changed("symbols") || !f.set.Changed("data-symbols") {
		return cyclic.Preset{}, errors.New("choose a code with --code NAME, or with -n and -k")
	}
	return cyclic.Preset{}, nil
}

// override sets a field to the value of a flag, if that was given.
func override[T int | bool](set *pflag.FlagSet, name string, field *T, value T) {
	if set.Changed(name) {
		*field = value
	}
}

// build returns the code chosen.
func (f *codeFlags) build(opts ...rsmend.Option) (*rsmend.Code, error) {
	p, err := f.choice()
	if err != nil {
		return nil, err
	}
	if p.Layout.LowestFirst {
		opts = append(opts, rsmend.WithLowestDegreeFirst())
	}
	if p.Layout.ZerosAfterData {
		opts = append(opts, rsmend.WithZerosAfterData())
	}
	if p.Layout.ByCodeword {
		opts = append(opts, rsmend.WithDataByCodeword())
	}
	opts = append(opts, rsmend.WithUnsentParity(p.Layout.Unsent))
	return rsmend.New(rsmend.Params(p.Params), opts...)
}

// symbolBits returns the degree of a code's polynomial.
func symbolBits(code *rsmend.Code) int { return bits.Len(uint(code.Params().Poly)) - 1 }
