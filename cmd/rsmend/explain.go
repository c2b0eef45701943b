package main

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/decode"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/keyeq"
	"github.com/rsmend/rsmend/internal/words"
)

const (
	berlekampMassey = "berlekamp-massey"
	sugiyama        = "sugiyama"

	// maxWordText is far more than any way of writing 255 symbols needs.
	maxWordText = 64 << 10
)

// An explanation is the settings of the explain command, and its text so far.
type explanation struct {
	code     codeFlags
	solver   string
	erasures []int
	hex      bool

	spec  grs.Spec // by position in the word as it was written
	lines []string
}

func newExplainCommand() *cobra.Command {
	var e explanation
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
		RunE:              e.run,
	}
	e.code.register(cmd)
	cmd.Flags().Lookup("interleave").Hidden = true
	cmd.Flags().Lookup("by-codeword").Hidden = true
	cmd.Flags().StringVar(&e.solver, "solver", berlekampMassey, "`name` of the solver: "+berlekampMassey+" or "+sugiyama)
	cmd.Flags().Var((*integers)(&e.erasures), "erasures", "`positions` of erased symbols, such as 0,5")
	cmd.Flags().BoolVar(&e.hex, "hex", false, "read and show symbols in hex; pairs of digits may run together")
	completeFrom(cmd, "solver", []string{berlekampMassey, sugiyama})
	return cmd
}

func (e *explanation) run(cmd *cobra.Command, args []string) error {
	if err := refuseFlags(cmd, "does not apply to one codeword", "interleave"); err != nil {
		return err
	}
	if e.solver = strings.ToLower(e.solver); e.solver != berlekampMassey && e.solver != sugiyama {
		return fmt.Errorf("unknown solver %q; the solvers are %s and %s", e.solver, berlekampMassey, sugiyama)
	}
	chosen, err := e.code.choice()
	if err != nil {
		return err
	}
	if e.spec, err = chosen.Layout.Spec(chosen.Params); err != nil {
		return err
	}
	p := chosen.Params
	p.N -= chosen.Layout.Unsent
	e.erasures = slices.Compact(slices.Sorted(slices.Values(e.erasures)))
	for _, position := range e.erasures {
		if position < 0 || position >= p.N {
			return fmt.Errorf("erasure position %d is not from 0 to %d", position, p.N-1)
		}
	}
	word, err := e.readWord(cmd.InOrStdin(), args)
	if err != nil {
		return err
	}

	e.show("code", fmt.Sprintf("RS(%d,%d) over GF(%d), polynomial %#x", p.N, p.K, e.spec.Field.Size(), e.spec.Field.Poly()))
	result, err := e.decode(word, p.DualBasis)
	if err != nil {
		return err
	}
	if err := printLines(cmd.OutOrStdout(), e.lines...); err != nil {
		return err
	}
	return result.exit()
}

func (e *explanation) readWord(stdin io.Reader, args []string) ([]byte, error) {
	text := strings.Join(args, " ")
	if len(args) == 0 {
		input, err := io.ReadAll(io.LimitReader(stdin, maxWordText+1))
		if err != nil {
			return nil, err
		}
		text = string(input)
	}
	if len(text) > maxWordText {
		return nil, fmt.Errorf("the word is more than %s of text", words.Counted(maxWordText, "byte"))
	}
	text = decodeMarked(text)
	var word []byte
	inHex := e.hex || colonPairs.MatchString(text)
	for token := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ':' || isSeparator(r) }) {
		symbols, ok := parseSymbols(token, inHex)
		if !ok {
			return nil, fmt.Errorf("cannot read %.20q: want a symbol such as 27 or 0x1b, or with --hex, 1b or 1b2c", token)
		}
		word = append(word, symbols...)
	}
	if n := len(e.spec.Locators); len(word) != n {
		return nil, fmt.Errorf("the word has %s, and a codeword has %d", words.Counted(len(word), "symbol"), n)
	}
	return word, grs.CheckSymbols(e.spec.Field, word, 0)
}

// colonPairs matches bytes written as in 04:1b:2c, which always means hex.
var colonPairs = regexp.MustCompile(`^\s*[[:xdigit:]]{2}(:\s*[[:xdigit:]]{2})+\s*$`)

func parseSymbols(token string, inHex bool) (symbols []byte, ok bool) {
	digits, prefixed := strings.CutPrefix(strings.ToLower(token), "0x")
	if inHex && len(digits) > 2 {
		symbols, err := hex.DecodeString(digits)
		return symbols, err == nil
	}
	base := 10
	if inHex || prefixed {
		base = 16
	}
	symbol, err := strconv.ParseUint(digits, base, 8)
	return []byte{byte(symbol)}, err == nil
}

// decode repairs word in place, and shows each stage that it reaches.
func (e *explanation) decode(word []byte, dualBasis bool) (verdict, error) {
	f, locators := e.spec.Field, e.spec.Locators
	toField, toStored := e.spec.Maps()
	elements := make([]byte, len(word))
	for i, symbol := range word {
		elements[i] = toField.Of(symbol)
	}
	e.show("received", e.symbols(word...))
	if dualBasis {
		e.show("in field", e.symbols(elements...))
	}
	var erased []byte
	for _, position := range e.erasures {
		erased = append(erased, locators[position])
	}
	if len(erased) > 0 {
		e.show("erasures", numbers(e.erasures))
	}
	syndromes := keyeq.Syndromes(f, locators, e.spec.Multipliers, elements, e.spec.Checks)
	e.show("syndromes", e.symbols(syndromes...))

	solve, showSteps := decode.BerlekampMassey, e.showBerlekampMassey
	if e.solver == sugiyama {
		solve, showSteps = decode.Sugiyama, e.showSugiyama
	}
	if err := showSteps(syndromes, erased); err != nil {
		return e.stop(err, "the erasures outnumber the syndromes")
	}
	locator, evaluator, err := solve(f, syndromes, erased)
	if err != nil {
		return e.stop(err, "the key equation has no solution within the code's capacity")
	}
	e.show("locator", e.symbols(locator...))
	e.show("evaluator", e.symbols(evaluator...))

	positions, values, err := decode.Forney(f, locator, evaluator, locators)
	if err != nil {
		return e.stop(err, "the locator does not have "+words.Counted(len(evaluator), "distinct root")+" in the word")
	}
	degrees, changed := slices.Clone(positions), 0
	for j, i := range positions {
		if !e.spec.ParityFirst {
			degrees[j] = len(word) - 1 - i
		}
		values[j] = toStored.Of(f.Div(values[j], e.spec.Multipliers[i]))
		word[i] ^= values[j]
		changed += int(min(values[j], 1))
	}
	if len(positions) > 0 {
		e.show("positions", numbers(positions))
		e.show("degrees", numbers(degrees))
		e.show("values", e.symbols(values...))
	}
	e.show("codeword", e.symbols(word...))
	if changed == 0 {
		e.show("result", string(clean))
		return clean, nil
	}
	e.show("result", string(repaired)+": "+words.Counted(changed, "symbol")+" changed")
	return repaired, nil
}

// stop shows the reason for a stage's error if the damage is to blame.
func (e *explanation) stop(err error, reason string) (verdict, error) {
	if !errors.Is(err, decode.ErrUncorrectable) {
		return "", err
	}
	e.show("result", string(uncorrectable)+": "+reason)
	return uncorrectable, nil
}

func (e *explanation) showBerlekampMassey(syndromes, erased []byte) error {
	steps, err := decode.BerlekampMasseySteps(e.spec.Field, syndromes, erased)
	if err != nil {
		return err
	}
	e.show("solver", "Berlekamp-Massey, "+words.Counted(len(steps), "step"))
	for _, step := range steps {
		e.show(fmt.Sprintf("  step %d", step.Index+1-len(erased)), fmt.Sprintf("syndrome %s; discrepancy %s; length %d; locator %s",
			e.symbols(syndromes[step.Index]), e.symbols(step.Discrepancy), len(step.Locator)-1, e.symbols(step.Locator...)))
	}
	return nil
}

func (e *explanation) showSugiyama(syndromes, erased []byte) error {
	steps, err := decode.SugiyamaSteps(e.spec.Field, syndromes, erased)
	if err != nil {
		return err
	}
	e.show("solver", "Sugiyama, "+words.Counted(len(steps), "step"))
	for i, step := range steps {
		e.show(fmt.Sprintf("  step %d", i+1), fmt.Sprintf("quotient %s; remainder %s; locator %s",
			e.symbols(step.Quotient...), e.symbols(step.Remainder...), e.symbols(step.Locator...)))
	}
	return nil
}

func (e *explanation) show(label, text string) {
	e.lines = append(e.lines, fmt.Sprintf("%-11s%s", label, text))
}

// symbols writes an empty polynomial as 0.
func (e *explanation) symbols(s ...byte) string {
	if len(s) == 0 {
		s = []byte{0}
	}
	if e.hex {
		return fmt.Sprintf("% x", s)
	}
	return numbers(s)
}

func numbers[N byte | int](list []N) string { return strings.Trim(fmt.Sprintf("%d", list), "[]") }
