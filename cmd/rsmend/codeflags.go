package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rsmend/rsmend"
)

// codeFlags are the flags that choose a code: a preset, explicit parameters, or
// a preset with some parameters changed.
type codeFlags struct {
	set      *pflag.FlagSet
	preset   string
	explicit rsmend.Params
}

func (f *codeFlags) register(cmd *cobra.Command) {
	f.set = pflag.NewFlagSet("code", pflag.ContinueOnError)
	f.set.SortFlags = false
	f.set.StringVar(&f.preset, "code", "", "`name` of a preset: "+strings.Join(rsmend.Presets(), ", "))
	intFlag(f.set, &f.explicit.N, "symbols", "n", 0, "symbols per codeword")
	intFlag(f.set, &f.explicit.K, "data-symbols", "k", 0, "data symbols per codeword")
	f.set.Var((*polynomial)(&f.explicit.Poly), "poly", "field polynomial, in hex or decimal (default 0x11d)")
	intFlag(f.set, &f.explicit.FirstRoot, "first-root", "", 0, "index of the generator's first root (libfec's fcr)")
	intFlag(f.set, &f.explicit.RootStep, "root-step", "", 1, "step between the generator's roots (libfec's prim)")
	f.set.BoolVar(&f.explicit.DualBasis, "dual-basis", false, "symbols are in the CCSDS dual basis")
	intFlag(f.set, &f.explicit.Interleave, "interleave", "", 1, "codewords per frame")
	cmd.Flags().AddFlagSet(f.set)
	completeFrom(cmd, "code", rsmend.Presets())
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

// params returns the code chosen. It leaves most checks to rsmend.New.
func (f *codeFlags) params() (rsmend.Params, error) {
	var p rsmend.Params
	if f.set.Changed("code") {
		var ok bool
		if p, ok = rsmend.Lookup(f.preset); !ok {
			return p, fmt.Errorf("unknown code %q; the presets are %s", f.preset, strings.Join(rsmend.Presets(), ", "))
		}
	} else if !f.set.Changed("symbols") || !f.set.Changed("data-symbols") {
		return p, errors.New("choose a code with --code NAME, or with -n and -k")
	}
	// In Params a zero asks for the default, which is not what it says here.
	if f.explicit.RootStep == 0 || f.explicit.Interleave == 0 {
		return p, errors.New("--root-step and --interleave must be at least 1")
	}
	override := func(name string, field *int, value int) {
		if f.set.Changed(name) {
			*field = value
		}
	}
	override("symbols", &p.N, f.explicit.N)
	override("data-symbols", &p.K, f.explicit.K)
	override("poly", &p.Poly, f.explicit.Poly)
	override("first-root", &p.FirstRoot, f.explicit.FirstRoot)
	override("root-step", &p.RootStep, f.explicit.RootStep)
	override("interleave", &p.Interleave, f.explicit.Interleave)
	if f.set.Changed("dual-basis") {
		p.DualBasis = f.explicit.DualBasis
	}
	return p, nil
}

// code builds the code chosen.
func (f *codeFlags) code(opts ...rsmend.Option) (*rsmend.Code, error) {
	p, err := f.params()
	if err != nil {
		return nil, err
	}
	return rsmend.New(p, opts...)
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
