package recovery

// Rebuilding whole slices, as every PAR2 program does. The errors E_i of n bad slices are the
// unknowns of the equations Σ X_i^e·E_i = S_e.

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// Erasures are some bad slices, with the inverse of n equations that determine them.
//
// With consecutive exponents the matrix is Vandermonde's, and any n equations do. With gaps it can
// be singular. So Gauss-Jordan elimination takes one equation at a time, and passes over one that
// adds nothing.
//
// A row has 2n symbols. The first n are the coefficients of the unknowns. The others say how it was
// made from the chosen equations. With two bad slices, equation k starts as row k of
//
//	X_a^e0  X_b^e0 | 1 0
//	X_a^e1  X_b^e1 | 0 1
//
// In the end each row has one unknown on the left, and on the right its value in terms of the syndromes.
type Erasures struct {
	code *Code
	bad  []int // the slice of each unknown

	// These have an entry for each equation that has been chosen.
	exponents []uint32
	rows      vec.Runs // in reduced echelon form; there is room for n
	pivots    []int    // the unknown for which the row has 1, and every other row 0
}

// Eliminate chooses from the exponents of some sound recovery slices, the earliest first. It returns
// nil if they do not determine the bad slices, if there are too many of those, or if the meter stops.
func (c *Code) Eliminate(bad []int, exponents []uint32) *Erasures {
	n := len(bad)
	if n > min(len(exponents), maxUnknowns) {
		return nil
	}
	pitch := vec.RunRows(2 * n)
	e := &Erasures{code: c, bad: bad, rows: vec.Runs{Rows: vec.NewRows(n * pitch), Pitch: pitch}}
	var factors matrix
	for _, exponent := range exponents {
		if c.meter.Err() != nil {
			return nil
		}
		e.consider(exponent, &factors)
		if e.rows.Count == n {
			return e
		}
	}
	return nil
}

// consider chooses the equation for an exponent, unless it follows from those that have been chosen.
func (e *Erasures) consider(exponent uint32, factors *matrix) {
	w, pitch := e.code.wide, e.rows.Pitch
	row := e.newRow(exponent)

	// Take the earlier pivots out of the new row.
	factors.reset()
	for _, pivot := range e.pivots {
		factors.add(vec.Symbol(row.Rows, pivot))
	}
	w.Product(row, e.rows, factors.pack(w), 0, pitch)

	pivot, ok := firstNonZero(row.Rows, len(e.bad))
	if !ok {
		return
	}

	// Make its own pivot 1.
	factors.reset()
	factors.add(w.Field.Div(1, vec.Symbol(row.Rows, pivot)))
	w.Scale(row.Rows, factors.pack(w))

	// Take that out of the earlier rows.
	factors.reset()
	for j := range e.rows.Count {
		factors.add(vec.Symbol(e.rows.Run(j), pivot))
	}
	w.Product(e.rows, row, factors.pack(w), 1, pitch)

	e.rows.Count++
	e.pivots = append(e.pivots, pivot)
	e.exponents = append(e.exponents, exponent)
}

// newRow writes an equation after the chosen rows.
func (e *Erasures) newRow(exponent uint32) vec.Runs {
	k := e.rows.Count
	row := e.rows.Run(k)[:e.rows.Pitch]
	clear(row)
	for unknown, slice := range e.bad {
		vec.SetSymbol(row, unknown, e.code.Coefficient(slice, exponent))
	}
	vec.SetSymbol(row, len(e.bad)+k, 1)
	return vec.Runs{Rows: row, Count: 1}
}

// firstNonZero looks at the first n symbols of a row.
func firstNonZero(row []vec.Row, n int) (int, bool) {
	for i := range n {
		if vec.Symbol(row, i) != 0 {
			return i, true
		}
	}
	return 0, false
}

// Rebuild passes every byte of the bad slices' errors to out.
func (e *Erasures) Rebuild(evidence Evidence, out Output) error {
	n := len(e.bad)
	sums := e.code.NewSums(e.exponents, longest(evidence, e.bad))
	pitch := sums.runs.Pitch
	rebuilt := vec.Runs{Rows: vec.NewRows(min(rebuiltTogether, n) * pitch), Pitch: pitch}
	for r := range sums.Ranges() {
		if err := sums.syndromes(r, evidence); err != nil {
			return err
		}
		for rows := range interval.Of(0, n).Split(rebuiltTogether) {
			rebuilt.Count = rows.Len()
			clear(rebuilt.Rows)
			e.code.wide.Product(rebuilt, sums.runs, e.inverse(rows, &sums.matrix), n, rowsIn(r.Len()))
			for j, unknown := range e.pivots[rows.Start:rows.End] {
				if err := out(e.bad[unknown], r.Start, sums.zip(rebuilt.Run(j), r.Len())); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// inverse returns the right halves of some rows, in the memory of m.
func (e *Erasures) inverse(rows interval.Interval[int], m *matrix) vec.Constants {
	n := len(e.bad)
	m.reset()
	for j := rows.Start; j < rows.End; j++ {
		row := e.rows.Run(j)
		for k := range n {
			m.add(vec.Symbol(row, n+k))
		}
	}
	return m.pack(e.code.wide)
}
