package grs16

// Chien's search. A polynomial's values at all the locators are a combination of the rows
// of their powers.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

const (
	// powersBytes bounds the table of powers. A polynomial that is too long for it is
	// evaluated a point at a time.
	powersBytes = 4 << 20

	// geometricBlock is how many locators of a geometric sequence share a table. BenchmarkWide
	// sets it, on the longest code.
	geometricBlock = 1024
	blocksAtOnce   = 4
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
	// A run at a time, so that no product waits for the one before it, and the writes are in order.
	powers := slices.Repeat([]uint16{1}, p.block)
	for j := range count {
		run := p.powers.Run(j)
		for i, power := range powers {
			vec.SetSymbol(run, i, power)
			powers[i] = f.Mul(power, locators[i])
		}
	}
	return p
}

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
		for first := 0; first < len(p.locators) && len(s.positions) < want; first += blocksAtOnce * p.block {
			s.searchBlocks(p, first, min(first+blocksAtOnce*p.block, len(p.locators)))
		}
	}
	return len(s.positions) == want
}

// searchBlocks scales the polynomial for each block of the positions from first to end−1.
func (s *Solver) searchBlocks(p *Positions, first, end int) {
	w, f, powers, terms := p.wide, p.wide.Field, p.powers, len(s.locator)
	values := vec.Runs{Count: (end - first + p.block - 1) / p.block, Pitch: powers.Pitch}
	values.Rows, powers.Count = vec.Resize(&s.values, values.Count*values.Pitch), terms
	reversed, masks := sized(&s.reversed, values.Count*terms), sized(&s.masks, len(values.Rows))
	for b := range values.Count {
		scaled, step, power := reversed[b*terms:][:terms], f.Log(f.Pow(p.ratio, first/p.block+b)), gf16.Log(0)
		for j := range scaled {
			scaled[j], power = f.Power(f.Log(s.locator[terms-1-j])+power), f.Reduce(power+step)
		}
	}
	clear(values.Rows)
	s.constants = w.Pack(s.constants, reversed)
	w.Product(values, powers, s.constants, terms, values.Pitch)
	w.Rows.NonZero(masks, values.Rows)
	for k := 1; k < len(masks); k, first = k+2, first+vec.Lanes {
		for roots := ^(masks[k-1] | masks[k]); roots != 0 && first+vec.Lowest(roots) < end; roots &= roots - 1 {
			s.positions = append(s.positions, first+vec.Lowest(roots))
		}
	}
}
