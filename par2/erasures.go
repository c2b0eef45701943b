package par2

// Rebuilding whole slices, as every PAR2 program does. With consecutive exponents the
// system is Vandermonde's. With gaps it can be singular, so equations are taken one at a
// time, and one that adds nothing is passed over.

import (
	"github.com/rsmend/rsmend/internal/vec"
)

// maxUnknowns bounds the memory of the elimination, to 64 MiB.
const maxUnknowns = 4096

// A system is equations in reduced echelon form. After its coefficients, each row says how it
// was made from the recovery slices that were chosen.
type system struct {
	rows   vec.Runs
	pivots []int // the unknown of each row
	chosen []recovery
}

// eliminate returns nil if the recovery slices do not determine the bad ones.
func (s *set) eliminate(bad []*slice, available []recovery) *system {
	n := len(bad)
	if n > min(len(available), maxUnknowns) {
		return nil
	}
	w, pitch := vec.NewWide(field(), s.isa), vec.RunRows(2*n)
	sys := &system{rows: vec.Runs{Rows: vec.NewRows(n * pitch), Pitch: pitch}}
	var factors []uint16
	var packed vec.Constants
	for _, r := range available {
		k := len(sys.chosen)
		if k == n || s.meter.ctx.Err() != nil {
			break
		}
		row := vec.Runs{Rows: sys.rows.Run(k)[:pitch], Count: 1}
		clear(row.Rows)
		for i, x := range bad {
			vec.SetSymbol(row.Rows, i, w.Field.Pow(x.locator, int(r.exponent%maxRecovery)))
		}
		vec.SetSymbol(row.Rows, n+k, 1)
		factors = factors[:0]
		for _, pivot := range sys.pivots {
			factors = append(factors, vec.Symbol(row.Rows, pivot))
		}
		packed = w.Pack(packed, factors)
		w.Product(row, sys.rows, packed, 0, pitch)

		pivot := 0
		for pivot < n && vec.Symbol(row.Rows, pivot) == 0 {
			pivot++
		}
		if pivot == n {
			continue
		}
		w.Scale(row.Rows, w.Pack(packed, []uint16{w.Field.Div(1, vec.Symbol(row.Rows, pivot))}))
		for j := range factors {
			factors[j] = vec.Symbol(sys.rows.Run(j), pivot)
		}
		w.Product(sys.rows, row, w.Pack(packed, factors), 1, pitch)
		sys.rows.Count, sys.pivots, sys.chosen = k+1, append(sys.pivots, pivot), append(sys.chosen, r)
	}
	if len(sys.chosen) < n {
		return nil
	}
	return sys
}

// rebuild passes on every part of the bad slices.
func (s *set) rebuild(bad []*slice, sys *system, out sink) error {
	const together = 16
	columns := longest(bad)
	m := s.newSummer(exponentsOf(sys.chosen), columns)
	defer m.files.close()
	rebuilt := vec.Runs{Rows: vec.NewRows(min(together, len(bad)) * m.sums.Pitch), Pitch: m.sums.Pitch}
	for from := int64(0); from < columns; from += m.width {
		width := min(m.width, columns-from)
		if err := m.syndromes(from, width, sys.chosen); err != nil {
			return err
		}
		for first := 0; first < len(bad); first += together {
			rebuilt.Count, m.powers = min(together, len(bad)-first), m.powers[:0]
			for j := range rebuilt.Count {
				for k := range bad {
					m.powers = append(m.powers, vec.Symbol(sys.rows.Run(first+j), len(bad)+k))
				}
			}
			clear(rebuilt.Rows)
			m.matrix = m.wide.Pack(m.matrix, m.powers)
			m.wide.Product(rebuilt, m.sums, m.matrix, len(bad), rowsIn(width))
			for j, pivot := range sys.pivots[first:][:rebuilt.Count] {
				if err := deliver(out, bad[pivot], from, m.words(rebuilt.Run(j), width)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func exponentsOf(recovery []recovery) (exponents []uint32) {
	for _, r := range recovery {
		exponents = append(exponents, r.exponent)
	}
	return exponents
}

// syndromes sets the sums to those of the slices as they were found or guessed.
func (m *summer) syndromes(from, width int64, recovery []recovery) error {
	if err := m.start(from, width, recovery); err != nil {
		return err
	}
	return m.add(from, width, (*slice).best)
}

// best returns the place of the slice, or of the best guess, or one with no source.
func (s *slice) best() place {
	if s.content.found {
		return s.content.place
	}
	return s.guess
}
