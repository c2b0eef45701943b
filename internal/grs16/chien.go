package grs16

// Chien's search. A polynomial's values at all the locators are a combination of the rows
// of their powers.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

const (
	// powersBytes bounds the table of powers. A polynomial that is too long for it is
	// evaluated a point at a time.
	powersBytes = 4 << 20

	// geometricBlock is how many locators of a geometric sequence share a table. BenchmarkWide
	// sets it, on the longest code.
	geometricBlock = 1024
)

// Positions are the distinct locators of a code, made ready for searches. They are immutable.
type Positions struct {
	wide     *vec.Wide
	locators []uint16
	position []int32 // by locator, plus 1

	block  int    // of locators, after which they repeat
	ratio  uint16 // times this
	powers vec.Runs
}

// NewPositions takes over some locators, for locator polynomials of up to some degree.
func NewPositions(w *vec.Wide, locators []uint16, degree int) *Positions {
	f := w.Field
	p := &Positions{wide: w, locators: locators, position: make([]int32, f.Size()), block: len(locators), ratio: 1}
	geometric := len(locators) > geometricBlock && locators[0] != 0
	for i, x := range locators {
		p.position[x] = int32(i + 1)
		geometric = geometric && (i == 0 || f.Mul(x, locators[0]) == f.Mul(locators[i-1], locators[1]))
	}
	if geometric {
		p.block, p.ratio = geometricBlock, f.Div(locators[geometricBlock], locators[0])
	}
	pitch := vec.RunRows(p.block)
	count := min(degree+1, powersBytes/vec.Lanes/pitch)
	p.powers = vec.Runs{Rows: vec.NewRows(count * pitch), Count: count, Pitch: pitch}
	for i, x := range locators[:p.block] {
		for j, power := 0, uint16(1); j < count; j, power = j+1, f.Mul(power, x) {
			vec.SetSymbol(p.powers.Run(j), i, power)
		}
	}
	return p
}

// Locator returns that of a position.
func (p *Positions) Locator(i int) uint16 { return p.locators[i] }

// findRoots appends the positions of s.locator to s.positions, and reports whether there
// are as many as its length. The locators are the roots of its reverse, so 0 can be one.
func (s *Solver) findRoots(p *Positions) bool {
	want := len(s.positions) + len(s.locator) - 1
	switch f := p.wide.Field; {
	case len(s.locator) == 1:
	case len(s.locator) == 2:
		if i := p.position[s.locator[1]]; i > 0 {
			s.positions = append(s.positions, int(i-1))
		}
	case len(s.locator) > p.powers.Count:
		for i, x := range p.locators {
			var value uint16
			for _, c := range s.locator {
				value = f.Mul(value, x) ^ c
			}
			if value == 0 {
				s.positions = append(s.positions, i)
			}
		}
	default:
		s.reversed = append(s.reversed[:0], s.locator...)
		slices.Reverse(s.reversed)
		for first := 0; first < len(p.locators) && len(s.positions) < want; first += p.block {
			for j, power := 1, p.ratio; j < len(s.reversed) && first > 0; j, power = j+1, f.Mul(power, p.ratio) {
				s.reversed[j] = f.Mul(s.reversed[j], power)
			}
			s.searchBlock(p, first)
		}
	}
	return len(s.positions) == want
}

func (s *Solver) searchBlock(p *Positions, first int) {
	w, powers := p.wide, p.powers
	values, masks := vec.Resize(&s.values, powers.Pitch), sized(&s.masks, powers.Pitch)
	clear(values)
	s.constants, powers.Count = w.Pack(s.constants, s.reversed), len(s.reversed)
	w.Product(vec.Runs{Rows: values, Count: 1}, powers, s.constants, 0, len(values))
	w.Rows.NonZero(masks, values)
	for k, end := 0, min(first+p.block, len(p.locators)); k < len(masks); k, first = k+2, first+vec.Lanes {
		for roots := ^(masks[k] | masks[k+1]); roots != 0 && first+vec.Lowest(roots) < end; roots &= roots - 1 {
			s.positions = append(s.positions, first+vec.Lowest(roots))
		}
	}
}
