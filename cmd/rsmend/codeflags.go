package main

import (
	"errors"
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/internal/cyclic"
)

// codeFlags are the flags that choose a code: a preset, explicit parameters, or
// a preset with some parameters changed.
type codeFlags struct {
	set      *pflag.FlagSet
	preset   string
	explicit cyclic.Params
	layout   cyclic.Layout
}

func (f *codeFlags) register(cmd *cobra.Command) {
	f.set = pflag.NewFlagSet("code", pflag.ContinueOnError)
	f.set.SortFlags = false
	f.set.StringVar(&f.preset, "code", "", "`name` of a preset, such as ccsds or dvb; \"rsmend info\" lists them")
	intFlag(f.set, &f.explicit.N, "symbols", "n", 0, "symbols per codeword")
	intFlag(f.set, &f.explicit.K, "data-symbols", "k", 0, "data symbols per codeword")
	f.set.Var((*polynomial)(&f.explicit.Poly), "poly", "field polynomial, in hex or decimal (default 0x11d)")
	intFlag(f.set, &f.explicit.FirstRoot, "first-root", "", 0, "index of the generator's first root (libfec's fcr)")
	intFlag(f.set, &f.explicit.RootStep, "root-step", "", 1, "step between the generator's roots (libfec's prim)")
	f.set.BoolVar(&f.explicit.DualBasis, "dual-basis", false, "symbols are in the CCSDS dual basis")
	intFlag(f.set, &f.explicit.Interleave, "interleave", "", 1, "codewords per frame")
	f.set.BoolVar(&f.layout.LowestFirst, "lowest-first", false, "words are lowest degree first, so the parity comes first")
	f.set.BoolVar(&f.layout.ZerosAfterData, "zeros-after-data", false, "the zeros that shorten the code lie between data and parity")
	intFlag(f.set, &f.layout.Unsent, "unsent-parity", "", 0, "parity symbols that -n counts, and frames leave out")
	f.set.BoolVar(&f.layout.ByCodeword, "by-codeword", false, "the data of a frame is one codeword's after another")
	cmd.Flags().AddFlagSet(f.set)
	completeFrom(cmd, "code", rsmend.Standards())
}

// given returns the name of one of these flags that the user set, or "".
func (f *codeFlags) given() (name string) {
	f.set.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && name == "" {
			name = flag.Name
		}
	})
	return name
}

// choice returns the code chosen. It leaves most checks to rsmend.New.
func (f *codeFlags) choice() (p cyclic.Preset, err error) {
	if f.set.Changed("code") {
		var ok bool
		if p, ok = cyclic.Presets[strings.ToLower(f.preset)]; !ok {
			return p, fmt.Errorf("unknown code %q; the presets are %s", f.preset, strings.Join(rsmend.Standards(), ", "))
		}
	} else if !f.set.Changed("symbols") || !f.set.Changed("data-symbols") {
		return p, errors.New("choose a code with --code NAME, or with -n and -k")
	}
	// In Params a zero asks for the default, which is not what it says here.
	if f.explicit.RootStep == 0 || f.explicit.Interleave == 0 {
		return p, errors.New("--root-step and --interleave must be at least 1")
	}
	override(f.set, "symbols", &p.Params.N, f.explicit.N)
	override(f.set, "data-symbols", &p.Params.K, f.explicit.K)
	override(f.set, "poly", &p.Params.Poly, f.explicit.Poly)
	override(f.set, "first-root", &p.Params.FirstRoot, f.explicit.FirstRoot)
	override(f.set, "root-step", &p.Params.RootStep, f.explicit.RootStep)
	override(f.set, "interleave", &p.Params.Interleave, f.explicit.Interleave)
	override(f.set, "dual-basis", &p.Params.DualBasis, f.explicit.DualBasis)
	override(f.set, "lowest-first", &p.Layout.LowestFirst, f.layout.LowestFirst)
	override(f.set, "zeros-after-data", &p.Layout.ZerosAfterData, f.layout.ZerosAfterData)
	override(f.set, "unsent-parity", &p.Layout.Unsent, f.layout.Unsent)
	override(f.set, "by-codeword", &p.Layout.ByCodeword, f.layout.ByCodeword)
	p.Params = p.Params.WithDefaults()
	return p, nil
}

func override[T int | bool](set *pflag.FlagSet, name string, field *T, value T) {
	if set.Changed(name) {
		*field = value
	}
}

// code builds the code chosen.
func (f *codeFlags) code(opts ...rsmend.Option) (*rsmend.Code, error) {
	p, err := f.choice()
	if err != nil {
		return nil, err
	}
	add := func(wanted bool, opt rsmend.Option) {
		if wanted {
			opts = append(opts, opt)
		}
	}
	add(p.Layout.LowestFirst, rsmend.WithLowestDegreeFirst())
	add(p.Layout.ZerosAfterData, rsmend.WithZerosAfterData())
	add(p.Layout.ByCodeword, rsmend.WithDataByCodeword())
	return rsmend.New(rsmend.Params(p.Params), append(opts, rsmend.WithUnsentParity(p.Layout.Unsent))...)
}

// symbolBits returns the degree of a code's polynomial.
func symbolBits(code *rsmend.Code) int { return bits.Len(uint(code.Params().Poly)) - 1 }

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

// A polynomial is a flag in hex or decimal. A leading 0 does not mean octal.
type polynomial int

func (p *polynomial) Type() string { return "poly" }

func (p *polynomial) String() string {
	if *p == 0 {
		return ""
	}
	return fmt.Sprintf("%#x", int(*p))
}

func (p *polynomial) Set(s string) error {
	base := 10
	digits, hex := strings.CutPrefix(strings.ToLower(s), "0x")
	if hex {
		base = 16
	}
	n, err := strconv.ParseUint(digits, base, 16)
	if err != nil || n == 0 {
		return errors.New("want a polynomial such as 0x11d or 285")
	}
	*p = polynomial(n)
	return nil
}

// completeFrom offers names as the shell's completions of a flag.
func completeFrom(cmd *cobra.Command, flag string, names []string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)))
}
