package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/explain"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/internal/words"
)

// The values of --solver.
const (
	berlekampMassey = "berlekamp-massey"
	sugiyama        = "sugiyama"
)

type explainFlags struct {
	code     codeFlags
	solver   string
	erasures integerList
	hex      bool
}

func newExplainCommand() *cobra.Command {
	var flags explainFlags
	cmd := &cobra.Command{
		Use:   "explain [SYMBOL...]",
		Short: "Decode one word and show every step",
		Long: `Explain decodes one codeword and shows the syndromes, each step of the solver,
the locator and evaluator, the positions and values of the errors, and the result.

The symbols are decimal, or hex after 0x, with spaces, commas or semicolons
between them and any brackets around; pairs between colons, as 04:1b, are hex.
They come from standard input if there are no arguments. A word is written as it
is stored, highest degree first, and its positions count from 0. Polynomials are
always shown lowest degree first.`,
		Example: `  rsmend explain -n 7 -k 3 --poly 0xb --first-root 1 --lowest-first 4 1 2 6 4 5 1
  rsmend explain -n 8 -k 4 --hex --solver sugiyama --erasures 0,5 0000000000ff0007
  od -An -v -tu1 -N 204 packets | rsmend explain --code dvb`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, args []string) error { return runExplain(cmd, args, &flags) },
	}
	flags.code.register(cmd)
	set := cmd.Flags()
	set.Lookup("interleave").Hidden = true
	set.Lookup("by-codeword").Hidden = true
	set.StringVar(&flags.solver, "solver", berlekampMassey, "`name` of the solver: "+berlekampMassey+" or "+sugiyama)
	set.Var(&flags.erasures, "erasures", "`positions` of erased symbols, such as 0,5")
	set.BoolVar(&flags.hex, "hex", false, "read and show symbols in hex; pairs of digits may run together")
	completeFrom(cmd, "solver", []string{berlekampMassey, sugiyama})
	return cmd
}

func runExplain(cmd *cobra.Command, args []string, flags *explainFlags) error {
	p, err := flags.problem(cmd)
	if err != nil {
		return err
	}
	written, err := readWordText(cmd.InOrStdin(), args)
	if err != nil {
		return err
	}
	word, err := p.parseWord(written)
	if err != nil {
		return err
	}
	trace, err := explain.Decode(p.code, p.solver, word, p.erasures)
	if err != nil {
		return err
	}
	if err := printLines(cmd.OutOrStdout(), describeTrace(p, trace)...); err != nil {
		return err
	}
	if trace.Reached != explain.Done {
		return exitWith(status.Uncorrectable)
	}
	return nil
}

// A problem is all that explain is told but the word.
type problem struct {
	code      grs.Spec // of the symbols that are sent, in the order in which they are written
	dualBasis bool
	solver    explain.Solver
	erasures  []int // ascending, distinct, and within the word
	notation  explain.Notation
}

func (f *explainFlags) problem(cmd *cobra.Command) (*problem, error) {
	if err := refuseFlags(cmd, "does not apply to one codeword", "interleave"); err != nil {
		return nil, err
	}
	solver, err := parseSolver(f.solver)
	if err != nil {
		return nil, err
	}
	choice, err := f.code.choice()
	if err != nil {
		return nil, err
	}
	code, err := choice.Layout.Spec(choice.Params)
	if err != nil {
		return nil, err
	}

	p := &problem{code: code, dualBasis: choice.Params.DualBasis, solver: solver}
	if f.hex {
		p.notation = explain.Hex
	}
	p.erasures = slices.Compact(slices.Sorted(slices.Values(f.erasures)))
	for _, position := range p.erasures {
		if position < 0 || position >= p.wordSize() {
			return nil, fmt.Errorf("erasure position %d is not from 0 to %d", position, p.wordSize()-1)
		}
	}
	return p, nil
}

func parseSolver(name string) (explain.Solver, error) {
	name = strings.ToLower(name)
	switch name {
	case berlekampMassey:
		return explain.BerlekampMassey, nil
	case sugiyama:
		return explain.Sugiyama, nil
	}
	return 0, fmt.Errorf("unknown solver %q; the solvers are %s and %s", name, berlekampMassey, sugiyama)
}

func (p *problem) wordSize() int { return len(p.code.Locators) }

// readWordText returns the arguments, or without any, standard input.
func readWordText(stdin io.Reader, args []string) (string, error) {
	written := strings.Join(args, " ")
	if len(args) == 0 {
		input, err := io.ReadAll(io.LimitReader(stdin, maxWordText+1))
		if err != nil {
			return "", err
		}
		written = string(input)
	}
	if len(written) > maxWordText {
		return "", fmt.Errorf("the word is more than %s of text", words.Counted(maxWordText, "byte"))
	}
	return written, nil
}

func (p *problem) parseWord(written string) ([]byte, error) {
	word, err := explain.ParseWord(written, p.notation)
	if bad, ok := errors.AsType[*explain.SymbolError](err); ok {
		const advice = "want a symbol such as 27 or 0x1b, or with --hex, 1b or 1b2c"
		return nil, fmt.Errorf("cannot read %.20q: %s", bad.Token, advice)
	}
	if err != nil {
		return nil, err
	}
	if len(word) != p.wordSize() {
		return nil, fmt.Errorf("the word has %s, and a codeword has %d", words.Counted(len(word), "symbol"), p.wordSize())
	}
	return word, grs.CheckSymbols(p.code.Field, word, 0)
}
