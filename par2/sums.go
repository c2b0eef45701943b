package par2

// Recovery slice e is Σ X_i^e·D_i over the slices D. Adding that sum over the slices as they
// are found leaves the syndrome Σ X_i^e·E_i of their errors.
//
// The sums are taken a range of columns at a time, to bound the memory.

import (
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

// BenchmarkCreate sets all but the first.
const (
	sumsBytes   = 72 << 20
	widestRange = 1 << 20
	batchInputs = 32   // slices that are added at once
	batchSums   = 256  // to so many sums
	stripBytes  = 1024 // of each; those of a batch stay in the first-level cache
)

// A summer holds the sums for some exponents, over a range of columns.
type summer struct {
	set       *set
	wide      *vec.Wide
	exponents []uint32
	files     opener

	width  int64 // bytes in a full range
	sums   vec.Runs
	buffer []byte // for one range
	inputs []byte // for a batch
	matrix vec.Constants
	powers []uint16
}

func (s *set) newSummer(exponents []uint32, columns int64) *summer {
	const unit = 2 * vec.Lanes
	m := &summer{set: s, wide: vec.NewWide(field(), s.isa), exponents: exponents, files: opener{set: s}}
	m.width = min((columns+unit-1)&^(unit-1), widestRange, int64(sumsBytes/max(1, len(exponents))&^(unit-1)))
	pitch := int(m.width/vec.Lanes) | 1 // odd, or the runs would share a few sets of the cache
	m.sums = vec.Runs{Rows: vec.NewRows(len(exponents) * pitch), Count: len(exponents), Pitch: pitch}
	m.buffer = make([]byte, m.width)
	return m
}

// longest returns the bytes of the longest of some slices, as whole words.
func longest(slices []*slice) (n int64) {
	for _, s := range slices {
		n = max(n, s.length)
	}
	return n + n%2
}

// rowsIn returns the Rows that hold so many bytes.
func rowsIn(width int64) int { return vec.RunRows(int(width+1) / 2) }

// start sets the sums to the range of the recovery slices that begins at a column.
func (m *summer) start(from, width int64, recovery []recovery) error {
	for j, r := range recovery {
		if err := m.files.read(r.source, m.buffer[:width], r.offset+from); err != nil {
			return err
		}
		m.wide.Rows.Move(vec.Unzip, vec.Bytes(m.sums.Run(j)[:rowsIn(width)]), m.buffer[:width])
	}
	return nil
}

// add adds a range of every slice, which is taken from the place that at gives. One
// that has no source adds nothing.
func (m *summer) add(from, width int64, at func(*slice) place) error {
	if m.inputs == nil {
		m.inputs = make([]byte, int64(min(batchInputs, len(m.set.slices)))*m.width)
	}
	var locators []uint16
	for i := range m.set.slices {
		s := &m.set.slices[i]
		n := max(0, min(width, s.length-from))
		if p := at(s); p.source != nil && n > 0 {
			input := m.inputs[int64(len(locators))*width:][:width]
			if err := m.files.read(p.source, input[:n], p.offset+from); err != nil {
				return err
			}
			clear(input[n:])
			locators = append(locators, s.locator)
		}
		if len(locators) == batchInputs || i == len(m.set.slices)-1 {
			m.addBatch(m.inputs, int(width), locators, m.set.workers)
			locators = locators[:0]
		}
		if err := m.set.meter.add(n); err != nil {
			return err
		}
	}
	return nil
}

func (m *summer) addBatch(inputs []byte, width int, locators []uint16, workers int) {
	const stripRows, partBytes = stripBytes / vec.Lanes, 16 * stripBytes
	for first := 0; first < len(m.exponents) && len(locators) > 0; first += batchSums {
		exponents := m.exponents[first:min(first+batchSums, len(m.exponents))]
		m.powers = m.powers[:0]
		for _, e := range exponents {
			for _, x := range locators {
				m.powers = append(m.powers, m.wide.Field.Pow(x, int(e%maxRecovery)))
			}
		}
		m.matrix = m.wide.Pack(m.matrix, m.powers)
		_ = inParallel((width+partBytes-1)/partBytes, workers, func() (func(int) error, func()) { // no part fails
			scratch := strips.Get().(*[]vec.Row)
			strip := vec.Runs{Rows: vec.Resize(scratch, batchInputs*stripRows), Count: len(locators), Pitch: stripRows}
			return func(part int) error {
				for at := part * partBytes; at < min(width, (part+1)*partBytes); at += stripBytes {
					n := min(stripBytes, width-at)
					rows := rowsIn(int64(n))
					for i := range locators {
						m.wide.Rows.Move(vec.Unzip, vec.Bytes(strip.Run(i)[:rows]), inputs[i*width+at:][:n])
					}
					sums := vec.Runs{Rows: m.sums.Run(first)[at/vec.Lanes:], Count: len(exponents), Pitch: m.sums.Pitch}
					m.wide.Product(sums, strip, m.matrix, len(locators), rows)
				}
				return nil
			}, func() { strips.Put(scratch) }
		})
	}
}

var strips = sync.Pool{New: func() any { return new([]vec.Row) }}

// words returns a run as little-endian words, until the next use of the summer.
func (m *summer) words(run []vec.Row, width int64) []byte {
	m.wide.Rows.Move(vec.Zip, m.buffer[:width], vec.Bytes(run[:rowsIn(width)]))
	return m.buffer[:width]
}
