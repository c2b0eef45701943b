package main

import (
	"fmt"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/explain"
	"github.com/rsmend/rsmend/internal/words"
)

// A worksheet is the output of explain so far: a label and a text on each line.
type worksheet struct {
	problem *problem
	trace   *explain.Trace
	lines   []string
}

// describeTrace shows each stage that was passed, and then the result.
func describeTrace(p *problem, trace *explain.Trace) []string {
	w := worksheet{problem: p, trace: trace}
	w.showWord()
	if trace.Reached > explain.Starting {
		w.showSteps()
	}
	if trace.Reached > explain.Solving {
		w.show("locator", w.symbols(trace.LocatorPolynomial...))
		w.show("evaluator", w.symbols(trace.Evaluator...))
	}
	if trace.Reached > explain.Searching {
		w.showCorrection()
	}
	w.show("result", w.result())
	return w.lines
}

func (w *worksheet) showWord() {
	p := w.problem
	field := p.code.Field
	n := p.wordSize()
	k := n - p.code.Checks
	w.show("code", fmt.Sprintf("RS(%d,%d) over GF(%d), polynomial %#x", n, k, field.Size(), field.Poly()))
	w.show("received", w.symbols(w.trace.Received...))
	if p.dualBasis {
		w.show("in field", w.symbols(w.trace.Elements...))
	}
	if len(p.erasures) > 0 {
		w.show("erasures", joinNumbers(p.erasures, " "))
	}
	w.show("syndromes", w.symbols(w.trace.Syndromes...))
}

func (w *worksheet) showSteps() {
	if w.problem.solver == explain.Sugiyama {
		w.showSugiyama()
	} else {
		w.showBerlekampMassey()
	}
}

func (w *worksheet) showBerlekampMassey() {
	steps := w.trace.BerlekampMasseySteps
	w.show("solver", "Berlekamp-Massey, "+words.Counted(len(steps), "step"))
	for i, step := range steps {
		syndrome := w.trace.Syndromes[step.Index]
		w.showStep(i, fmt.Sprintf("syndrome %s; discrepancy %s; length %d; locator %s",
			w.symbols(syndrome), w.symbols(step.Discrepancy), len(step.Locator)-1, w.symbols(step.Locator...)))
	}
}

func (w *worksheet) showSugiyama() {
	steps := w.trace.SugiyamaSteps
	w.show("solver", "Sugiyama, "+words.Counted(len(steps), "step"))
	for i, step := range steps {
		w.showStep(i, fmt.Sprintf("quotient %s; remainder %s; locator %s",
			w.symbols(step.Quotient...), w.symbols(step.Remainder...), w.symbols(step.Locator...)))
	}
}

func (w *worksheet) showCorrection() {
	t := w.trace
	if len(t.Positions) > 0 {
		w.show("positions", joinNumbers(t.Positions, " "))
		w.show("degrees", joinNumbers(t.Degrees, " "))
		w.show("values", w.symbols(t.Values...))
	}
	w.show("codeword", w.symbols(t.Codeword...))
}

func (w *worksheet) result() string {
	t := w.trace
	switch t.Reached {
	case explain.Starting:
		return "uncorrectable: the erasures outnumber the syndromes"
	case explain.Solving:
		return "uncorrectable: the key equation has no solution within the code's capacity"
	case explain.Searching:
		roots := words.Counted(len(t.Evaluator), "distinct root")
		return "uncorrectable: the locator does not have " + roots + " in the word"
	}
	if t.Changed == 0 {
		return "clean"
	}
	return "repaired: " + words.Counted(t.Changed, "symbol") + " changed"
}

func (w *worksheet) show(label, text string) {
	w.lines = append(w.lines, fmt.Sprintf("%-11s%s", label, text))
}

// showStep numbers the steps from 1.
func (w *worksheet) showStep(i int, text string) { w.show(fmt.Sprintf("  step %d", i+1), text) }

// symbols writes an empty polynomial as 0.
func (w *worksheet) symbols(s ...byte) string {
	if len(s) == 0 {
		s = []byte{0}
	}
	if w.problem.notation == explain.Hex {
		return fmt.Sprintf("% x", s)
	}
	return joinNumbers(s, " ")
}
