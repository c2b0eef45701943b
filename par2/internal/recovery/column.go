package recovery

// Decoding one column, some of whose syndromes may be wrong.

import (
	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// A columnDecoder decodes one column after another, for one goroutine.
//
// It first tries the longest run of syndromes. But a wrong symbol in a recovery slice spoils one
// syndrome, and the solver needs consecutive right ones. If number 30 of 0 to 99 is wrong, only 0
// to 29 or 31 to 99 are of use. Nothing says which is wrong, so shorter stretches are tried all along
// the runs. A short stretch may well give a false result, so the other syndromes must bear it out.
type columnDecoder struct {
	columns   *Columns
	solver    grs16.Solver
	syndromes []uint16 // of the column in hand, one for each recovery slice
}

// load takes a column in hand, and reports whether any of its syndromes is not zero.
func (d *columnDecoder) load(syndromes vec.Runs, column int) (dirty bool) {
	var union uint16
	for j := range d.syndromes {
		d.syndromes[j] = vec.Symbol(syndromes.Run(j), column)
		union |= d.syndromes[j]
	}
	return union != 0
}

// decode returns the errors of the column in hand, or none if it fails. The column lies at an
// offset of the slices. The errors last until the next call.
func (d *columnDecoder) decode(offset int64) []grs16.Fix {
	c := d.columns
	longestRun := c.runs[0]
	if fixes, ok := d.try(offset, longestRun, longestRun.Len()); ok {
		return fixes
	}
	work := cost(longestRun.Len())

	// A shorter stretch can help only if some syndrome may be wrong. Allow for few errors at first.
	for errors := 0; c.rotten && work < maxWastedWork; errors += 1 + errors/errorGrowth {
		// One more syndrome than is needed saves most of the searches for roots.
		size := len(c.erased) + 2*errors + 1
		if size > longestRun.Len() {
			break
		}
		for _, run := range c.runs {
			for s := interval.At(run.Start, size); run.Covers(s); s = slide(s, run) {
				if fixes, ok := d.try(offset, s, errors); ok {
					return fixes
				}
				work += cost(size)
			}
		}
	}
	c.wasted.Add(work)
	return nil
}

// cost returns about how many products it takes to solve from so many syndromes.
func cost(syndromes int) int64 { return int64(syndromes) * int64(syndromes) }

// slide returns the next stretch to try in a run. It stops once at the run's end, and then passes it.
func slide(s, run stretch) stretch {
	step := 1 + s.Len()/stretchSteps
	room := run.End - s.End
	return s.Shift(max(1, min(step, room)))
}

// try solves for the erasures and at most so many errors, from a stretch of the syndromes.
func (d *columnDecoder) try(offset int64, s stretch, maxErrors int) ([]grs16.Fix, bool) {
	c := d.columns
	fixes, ok := d.solver.Solve(c.positions, d.syndromes[s.Start:s.End], c.erased, maxErrors)
	if !ok {
		return nil, false
	}
	for i, f := range fixes {
		slice := c.bad[f.Position]
		if offset >= c.evidence.Length(slice) {
			return nil, false // padding cannot be wrong
		}
		multiplier := c.code.Coefficient(slice, c.recovery[s.Start].Exponent)
		fixes[i].Value = c.code.wide.Field.Div(f.Value, multiplier)
	}
	if !d.borneOut(fixes, s) {
		return nil, false
	}
	return fixes, true
}

// borneOut reports whether the syndromes outside a stretch agree with the fixes that came from it.
// One may disagree only if its recovery slice is rotten. It then counts as one more error, and
// 2·errors + erasures must not exceed all the syndromes.
func (d *columnDecoder) borneOut(fixes []grs16.Fix, s stretch) bool {
	c := d.columns
	if s.Len() == len(d.syndromes) {
		return true
	}
	spare := len(d.syndromes) - len(c.erased)
	for _, f := range fixes {
		if !c.evidence.Absent(c.bad[f.Position]) {
			spare -= 2
		}
	}
	before := stretch{End: s.Start}
	after := stretch{Start: s.End, End: len(d.syndromes)}
	for _, outside := range [...]stretch{before, after} {
		for j := outside.Start; j < outside.End; j++ {
			if d.syndromes[j] == c.syndromeOf(fixes, c.recovery[j].Exponent) {
				continue
			}
			spare -= 2
			if spare < 0 || c.recovery[j].Sound {
				return false
			}
		}
	}
	return true
}

// syndromeOf returns Σ X_i^e·E_i, over some errors.
func (c *Columns) syndromeOf(fixes []grs16.Fix, exponent uint32) uint16 {
	var sum uint16
	for _, f := range fixes {
		sum ^= c.code.wide.Field.Mul(f.Value, c.code.Coefficient(c.bad[f.Position], exponent))
	}
	return sum
}
