package par2

// Decoding each 16-bit column for errors, where too many slices are bad to rebuild them whole.
//
// The syndromes with consecutive exponents from e are those of a Reed-Solomon code with the
// multipliers X^e. A wrong word in a recovery slice spoils one syndrome. So if a column fails,
// shorter windows of its syndromes are tried, and the rest must bear the result out.

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/vec"
)

const (
	// mostFixes bounds those that are held at once.
	mostFixes = 1 << 20
	// patience bounds the products that are spent on columns that fail, to some seconds.
	patience = 1 << 32
)

// A columnCode is what all the columns share.
type columnCode struct {
	bad       []*slice
	erased    []int // those that have no guess
	positions *grs16.Positions
	recovery  []recovery
	runs      []span // of consecutive exponents, as places in recovery; the longest first
	rotten    bool   // some recovery slice is

	wasted atomic.Int64
}

// A fix is what to add to a word.
type fix struct {
	column     int32 // in words, from the start of the range
	bad, value uint16
}

// newColumnCode returns nil if no run of exponents is long enough.
func (s *set) newColumnCode(bad []*slice) *columnCode {
	c := &columnCode{bad: bad, recovery: s.recovery, rotten: len(s.soundRecovery()) < len(s.recovery)}
	for j, r := range s.recovery {
		if j == 0 || r.exponent != s.recovery[j-1].exponent+1 {
			c.runs = append(c.runs, span{int64(j), int64(j)})
		}
		c.runs[len(c.runs)-1].end++
	}
	slices.SortStableFunc(c.runs, func(a, b span) int { return cmp.Compare(b.end-b.start, a.end-a.start) })
	if c.runs == nil {
		return nil
	}
	longest := int(c.runs[0].end - c.runs[0].start)
	locators := make([]uint16, len(bad))
	for i, x := range bad {
		if len(bad) <= longest && !c.rotten {
			x.guess = place{}
		}
		if locators[i] = x.locator; x.guess.source == nil {
			c.erased = append(c.erased, i)
		}
	}
	if len(c.erased) > longest {
		return nil
	}
	c.positions = grs16.NewPositions(vec.NewWide(field(), s.isa), locators, longest/2)
	return c
}

// decode passes on the errors of the columns that yield, until too much work has been wasted.
func (s *set) decode(c *columnCode, out sink) error {
	columns := longest(c.bad)
	m := s.newSummer(exponentsOf(c.recovery), columns)
	defer m.files.close()
	step := max(1, mostFixes/len(c.recovery)/vec.Lanes) // rows of symbols
	for from := int64(0); from < columns; from += m.width {
		width := min(m.width, columns-from)
		if err := m.syndromes(from, width, c.recovery); err != nil {
			return err
		}
		for first, rows := 0, rowsIn(width)/2; first < rows; first += step {
			fixes := make([][]fix, min(step, rows-first))
			if err := inParallel(len(fixes), s.workers, func() (func(int) error, func()) {
				d := &columnDecoder{code: c, syndromes: make([]uint16, len(c.recovery)), from: from}
				return func(part int) error {
					fixes[part] = d.decodeRow(m.sums, first+part)
					return s.meter.ctx.Err()
				}, func() {}
			}); err != nil || c.wasted.Load() > patience {
				return err
			}
			if err := c.write(out, from, fixes, m.buffer); err != nil {
				return err
			}
		}
	}
	return nil
}

// write takes fixes in the order of their columns.
func (c *columnCode) write(out sink, from int64, fixes [][]fix, buffer []byte) error {
	bySlice := make([][]fix, len(c.bad))
	for i, row := range fixes {
		for _, f := range row {
			bySlice[f.bad] = append(bySlice[f.bad], f)
		}
		fixes[i] = nil
	}
	for i, own := range bySlice {
		if own == nil {
			continue
		}
		first := own[0].column
		errors := buffer[:2*(own[len(own)-1].column+1-first)]
		clear(errors)
		for _, f := range own {
			order.PutUint16(errors[2*(f.column-first):], f.value)
		}
		if err := deliver(out, c.bad[i], from+2*int64(first), errors); err != nil {
			return err
		}
	}
	return nil
}

type columnDecoder struct {
	code      *columnCode
	from      int64
	solver    grs16.Solver
	syndromes []uint16
}

// decodeRow decodes 64 columns.
func (d *columnDecoder) decodeRow(sums vec.Runs, row int) (fixes []fix) {
	for column := row * vec.Lanes; column < (row+1)*vec.Lanes && d.code.wasted.Load() <= patience; column++ {
		var dirty uint16
		for j := range d.syndromes {
			d.syndromes[j] = vec.Symbol(sums.Run(j), column)
			dirty |= d.syndromes[j]
		}
		if dirty == 0 {
			continue
		}
		for _, f := range d.solve(d.from + 2*int64(column)) {
			fixes = append(fixes, fix{int32(column), uint16(f.Position), f.Value})
		}
	}
	return fixes
}

// solve returns the errors of the column at an offset of the slices, or none if it fails.
func (d *columnDecoder) solve(offset int64) []grs16.Fix {
	c := d.code
	start, end := int(c.runs[0].start), int(c.runs[0].end)
	if fixes, ok := d.try(offset, start, end, end-start); ok {
		return fixes
	}
	work := int64(end-start) * int64(end-start)
	for errors := 0; c.rotten && len(c.erased)+2*errors < end-start && work < patience; errors += 1 + errors/4 {
		// One more syndrome than is needed saves most of the searches for roots.
		size := len(c.erased) + 2*errors + 1
		for _, run := range c.runs {
			last := int(run.end) - size
			for at := int(run.start); at <= last; at = min(at+1+size/8, max(last, at+1)) {
				if fixes, ok := d.try(offset, at, at+size, errors); ok {
					return fixes
				}
				work += int64(size) * int64(size)
			}
		}
	}
	c.wasted.Add(work)
	return nil
}

// try solves from a window of the syndromes. The result must lie within its slices. It may
// differ from a few of the other syndromes, if their slices are rotten.
func (d *columnDecoder) try(offset int64, start, end, most int) ([]grs16.Fix, bool) {
	c, f := d.code, field()
	fixes, ok := d.solver.Solve(c.positions, d.syndromes[start:end], c.erased, most)
	spare := len(d.syndromes) - len(c.erased)
	for i, y := range fixes {
		x := c.bad[y.Position]
		fixes[i].Value = f.Div(y.Value, f.Pow(x.locator, int(c.recovery[start].exponent%maxRecovery)))
		if ok = ok && offset < x.length; x.guess.source != nil {
			spare -= 2
		}
	}
	for j := 0; j < len(d.syndromes) && ok; j++ {
		if j == start {
			j = end - 1
			continue
		}
		rest := d.syndromes[j]
		for _, y := range fixes {
			rest ^= f.Mul(y.Value, f.Pow(c.bad[y.Position].locator, int(c.recovery[j].exponent%maxRecovery)))
		}
		if rest != 0 {
			spare -= 2
			ok = spare >= 0 && !c.recovery[j].sound
		}
	}
	if !ok {
		return nil, false
	}
	return fixes, true
}
