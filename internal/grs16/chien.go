package grs16

// Chien's search, with the positions in the lanes. A polynomial's values at all the locators are
// a combination of the runs of their powers, with its coefficients for the constants.
//
// It evaluates the reverse of the locator polynomial, Π (x + X_i). The roots of that are the
// locators themselves, so 0 can be one.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

// Positions are the distinct locators of a code, made ready for searches. They are immutable.
//
// The locators of a cyclic code are a geometric sequence, so each block of them is the one
// before it times a constant. Then the powers of the first block serve for all: P(c·X) is the
// value at X of the polynomial with the coefficients P_j·c^j. Any other locators are one block.
type Positions struct {
	wide     *vec.Wide
	locators []uint16
	position []int32 // by locator, 1 + its position; 0 if it has none

	block  int      // the locators in a block
	ratio  uint16   // from one block to the next
	powers vec.Runs // run j has X^j for the first block
}

// NewPositions takes over some locators, for locator polynomials of up to some degree.
func NewPositions(w *vec.Wide, locators []uint16, degree int) *Positions {
	f := w.Field
	p := &Positions{wide: w, locators: locators, position: make([]int32, f.Size()), block: len(locators), ratio: 1}
	for i, x := range locators {
		p.position[x] = int32(i + 1)
	}
	if len(locators) > geometricBlock && isGeometric(f, locators) {
		p.block = geometricBlock
		p.ratio = f.Div(locators[geometricBlock], locators[0])
	}
	p.powers = newPowers(f, locators[:p.block], degree)
	return p
}

// isGeometric reports whether each of two or more elements is the same multiple of the last.
func isGeometric(f *gf16.Field, xs []uint16) bool {
	for i := 1; i < len(xs); i++ {
		if f.Mul(xs[i], xs[0]) != f.Mul(xs[i-1], xs[1]) {
			return false
		}
	}
	return xs[0] != 0
}

// newPowers returns a run of X^j for each j up to a degree, or as many as maxPowersBytes allows.
func newPowers(f *gf16.Field, locators []uint16, degree int) vec.Runs {
	pitch := vec.RunRows(len(locators))
	count := min(degree+1, maxPowersBytes/vec.Lanes/pitch)
	table := vec.Runs{Rows: vec.NewRows(count * pitch), Count: count, Pitch: pitch}

	// A run at a time, so that no product waits for the one before it, and the writes are in order.
	powers := slices.Repeat([]uint16{1}, len(locators))
	for j := range count {
		run := table.Run(j)
		for i, power := range powers {
			vec.SetSymbol(run, i, power)
			powers[i] = f.Mul(power, locators[i])
		}
	}
	return table
}

// A rootSearch is the memory of Chien's search, for a few blocks at a time.
type rootSearch struct {
	scaled    []uint16      // for each block, the reversed polynomial that is scaled for it
	constants vec.Constants // the same, for the kernel
	values    []vec.Row     // a run for each block
	nonZero   []uint64      // the lanes of each Row of those that are not zero
}

// appendRoots appends, in order, the positions whose locators a locator polynomial names.
func (s *rootSearch) appendRoots(dst []int, p *Positions, polynomial []uint16) []int {
	degree := len(polynomial) - 1
	switch {
	case degree == 0:
	case degree == 1: // 1 + X·x
		if i := p.position[polynomial[1]]; i > 0 {
			dst = append(dst, int(i-1))
		}
	case degree >= p.powers.Count:
		dst = p.appendRootsSlowly(dst, polynomial)
	default:
		full := len(dst) + degree // there can be no more roots than that
		step := blocksAtOnce * p.block
		for first := 0; first < len(p.locators) && len(dst) < full; first += step {
			end := min(first+step, len(p.locators))
			s.evaluate(p, polynomial, first, end)
			dst = s.appendZeros(dst, first, end)
		}
	}
	return dst
}

// appendRootsSlowly is appendRoots without the table of powers.
func (p *Positions) appendRootsSlowly(dst []int, polynomial []uint16) []int {
	f := p.wide.Field
	for i, x := range p.locators {
		var value uint16
		for _, coefficient := range polynomial {
			value = f.Mul(value, x) ^ coefficient
		}
		if value == 0 {
			dst = append(dst, i)
		}
	}
	return dst
}

// evaluate sets s.values and s.nonZero for the positions from first, which starts a block, to end−1.
func (s *rootSearch) evaluate(p *Positions, polynomial []uint16, first, end int) {
	w, f := p.wide, p.wide.Field
	blocks := (end - first + p.block - 1) / p.block
	terms := len(polynomial)
	scaled := sized(&s.scaled, blocks*terms)
	for b := range blocks {
		reverseAndScale(f, scaled[b*terms:][:terms], polynomial, f.Pow(p.ratio, first/p.block+b))
	}
	s.constants = w.Pack(s.constants, scaled)

	powers := p.powers
	powers.Count = terms
	values := vec.Runs{Rows: vec.Resize(&s.values, blocks*powers.Pitch), Count: blocks, Pitch: powers.Pitch}
	clear(values.Rows)
	w.Product(values, powers, s.constants, terms, values.Pitch)
	w.Rows.NonZero(sized(&s.nonZero, len(values.Rows)), values.Rows)
}

// reverseAndScale sets dst[j] to c^j times coefficient j of the reverse of a polynomial.
func reverseAndScale(f *gf16.Field, dst, polynomial []uint16, c uint16) {
	logC := f.Log(c)
	var logPower gf16.Log // of c^j
	for j := range dst {
		dst[j] = f.Power(f.Log(polynomial[len(dst)-1-j]) + logPower)
		logPower = f.Reduce(logPower + logC)
	}
}

// appendZeros follows evaluate, and appends the positions at which both planes are zero.
func (s *rootSearch) appendZeros(dst []int, first, end int) []int {
	nonZero := s.nonZero
	for high := 1; high < len(nonZero); high += planes {
		for zeros := ^(nonZero[high-1] | nonZero[high]); zeros != 0; zeros &= zeros - 1 {
			position := first + vec.Lowest(zeros)
			if position >= end {
				return dst // the rest is padding
			}
			dst = append(dst, position)
		}
		first += vec.Lanes
	}
	return dst
}
