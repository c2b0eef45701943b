// Package explain decodes one word as a textbook does, and keeps the result of every stage.
//
// It uses the scalar functions of package decode, not the engine, which never forms most of them.
// Polynomials are lowest degree first.
package explain

import (
	"errors"
	"slices"

	"github.com/rsmend/rsmend/decode"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/keyeq"
)

// A Solver is an algorithm for the key equation. They differ only in their steps.
type Solver int

const (
	BerlekampMassey Solver = iota
	Sugiyama
)

// A Stage is a part of decoding. They come in this order.
type Stage int

const (
	Starting  Stage = iota // fails if there are more erasures than syndromes
	Solving                // fails if the key equation has no solution within the code's capacity
	Searching              // fails if the locator polynomial has too few roots among the positions
	Done
)

// A Trace is the working of one word. Its fields are set as far as the stage that was reached.
type Trace struct {
	Reached Stage // Done, or else the one that found the word to be beyond repair

	Received  []byte
	Elements  []byte // the same as field elements, which differ in a dual basis
	Syndromes []byte

	// Once Starting is passed, those of the solver that was chosen:
	BerlekampMasseySteps []decode.BerlekampMasseyStep
	SugiyamaSteps        []decode.SugiyamaStep

	// Once Solving is passed:
	LocatorPolynomial, Evaluator []byte

	// Once Searching is passed, for each error or erasure:
	Positions []int
	Degrees   []int  // the power of x that it belongs to
	Values    []byte // what is added to the stored symbol; 0 for an erasure that was right

	Codeword []byte
	Changed  int // the values that are not 0
}

// Decode takes a word whose symbols are in the code's field, and the distinct positions of its
// erasures. It changes neither. A word that is beyond repair is no error; see Trace.Reached.
func Decode(code grs.Spec, solver Solver, word []byte, erasures []int) (*Trace, error) {
	t := &Trace{Received: word}
	err := t.work(code, solver, erasures)
	if err != nil && !errors.Is(err, decode.ErrUncorrectable) {
		return nil, err
	}
	return t, nil
}

func (t *Trace) work(code grs.Spec, solver Solver, erasures []int) error {
	t.findSyndromes(code)
	var erased []byte
	for _, position := range erasures {
		erased = append(erased, code.Locators[position])
	}

	t.Reached = Starting
	var err error
	solve := decode.BerlekampMassey
	if solver == Sugiyama {
		solve = decode.Sugiyama
		t.SugiyamaSteps, err = decode.SugiyamaSteps(code.Field, t.Syndromes, erased)
	} else {
		t.BerlekampMasseySteps, err = decode.BerlekampMasseySteps(code.Field, t.Syndromes, erased)
	}
	if err != nil {
		return err
	}

	t.Reached = Solving
	t.LocatorPolynomial, t.Evaluator, err = solve(code.Field, t.Syndromes, erased)
	if err != nil {
		return err
	}

	t.Reached = Searching
	positions, weighted, err := decode.Forney(code.Field, t.LocatorPolynomial, t.Evaluator, code.Locators)
	if err != nil {
		return err
	}

	t.Reached = Done
	t.correct(code, positions, weighted)
	return nil
}

func (t *Trace) findSyndromes(code grs.Spec) {
	toField, _ := code.Maps()
	t.Elements = make([]byte, len(t.Received))
	for i, symbol := range t.Received {
		t.Elements[i] = toField.Of(symbol)
	}
	t.Syndromes = keyeq.Syndromes(code.Field, code.Locators, code.Multipliers, t.Elements, code.Checks)
}

// correct takes the results of Forney's formula, which are each error times its multiplier.
func (t *Trace) correct(code grs.Spec, positions []int, weighted []byte) {
	_, toStored := code.Maps()
	t.Positions = positions
	t.Codeword = slices.Clone(t.Received)
	for i, position := range positions {
		degree := len(t.Codeword) - 1 - position
		if code.ParityFirst {
			degree = position
		}
		value := toStored.Of(code.Field.Div(weighted[i], code.Multipliers[position]))
		t.Degrees = append(t.Degrees, degree)
		t.Values = append(t.Values, value)
		t.Codeword[position] ^= value
		if value != 0 {
			t.Changed++
		}
	}
}
