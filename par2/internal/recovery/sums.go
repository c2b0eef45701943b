package recovery

// The sums Σ X_i^e·D_i, which are a matrix product: a row for each exponent e, and a column for
// each slice i.

import (
	"iter"
	"sync"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Range is the same bytes of every slice.
type Range = interval.Interval[int64]

// Sums hold one range of the sums for some exponents. They start as zeros.
//
// All of the recovery slices may be far larger than memory. But each column is summed apart from
// the rest, so the work can go through the [Sums.Ranges] in turn.
//
// The kernels take 64 symbols as a row of low bytes and a row of high bytes. Bytes are unzipped
// into that form on the way in, and zipped on the way out.
type Sums struct {
	code      *Code
	exponents []uint32
	length    int64 // bytes of a whole sum
	width     int64 // bytes of a full range; a multiple of pairBytes

	runs   vec.Runs // one for each exponent
	buffer []byte   // one range, zipped
	inputs []byte   // a range of each slice of a batch; nil until it is needed
	matrix matrix
}

// pairBytes is the size of a row of low bytes and its row of high bytes.
const pairBytes = 2 * vec.Lanes

// MaxSums is the most exponents whose Sums fit in memory, with the narrowest range.
const MaxSums = maxSumsBytes / pairBytes

// rowsIn returns the rows that hold so many bytes of a slice.
func rowsIn(bytes int64) int { return vec.RunRows(int(bytes+1) / 2) }

// A matrix is memory for the coefficients of one product after another.
type matrix struct {
	elements []uint16 // row by row
	packed   vec.Constants
}

func (m *matrix) reset()             { m.elements = m.elements[:0] }
func (m *matrix) add(element uint16) { m.elements = append(m.elements, element) }

// pack returns the elements in the form that the kernels take, until the next call.
func (m *matrix) pack(w *vec.Wide) vec.Constants {
	m.packed = w.Pack(m.packed, m.elements)
	return m.packed
}

// NewSums returns the sums for at most MaxSums exponents, over the first length bytes of the slices.
func (c *Code) NewSums(exponents []uint32, length int64) *Sums {
	needed := Range{End: length}.Align(pairBytes).Len()
	affordable := maxSumsBytes / max(1, len(exponents)) / pairBytes * pairBytes
	width := min(needed, int64(affordable), maxRangeBytes)
	pitch := int(width/vec.Lanes) | 1 // odd, or the runs would share a few sets of the cache
	return &Sums{
		code:      c,
		exponents: exponents,
		length:    length,
		width:     width,
		runs:      vec.Runs{Rows: vec.NewRows(len(exponents) * pitch), Count: len(exponents), Pitch: pitch},
		buffer:    make([]byte, width),
	}
}

// Count returns how many sums there are.
func (s *Sums) Count() int { return len(s.exponents) }

// Whole reports whether there is only one range.
func (s *Sums) Whole() bool { return s.width >= s.length }

// Ranges yields the ranges in order.
func (s *Sums) Ranges() iter.Seq[Range] {
	return func(yield func(Range) bool) {
		for start := int64(0); start < s.length; start += s.width {
			if !yield(interval.Of(start, min(start+s.width, s.length))) {
				return
			}
		}
	}
}

// Encode sets the sums to a range of the recovery slices of some data.
func (s *Sums) Encode(r Range, data Data) error {
	clear(s.runs.Rows)
	return s.addRange(r, data)
}

// AddWhole adds at most BatchSlices consecutive slices, each with its padding. It is for a caller
// that reads the slices itself, if the sums are Whole.
func (s *Sums) AddWhole(first int, slices []byte) {
	var numbers [BatchSlices]int
	count := len(slices) / int(s.length)
	for k := range count {
		numbers[k] = first + k
	}
	s.addBatch(numbers[:count], slices, int(s.length))
}

// Bytes returns the range r of sum j, until the next use of the Sums.
func (s *Sums) Bytes(j int, r Range) []byte { return s.zip(s.runs.Run(j), r.Len()) }

// syndromes sets the sums to a range of the syndromes.
func (s *Sums) syndromes(r Range, evidence Evidence) error {
	part := s.buffer[:r.Len()]
	for j, exponent := range s.exponents {
		if err := evidence.ReadRecovery(exponent, part, r.Start); err != nil {
			return err
		}
		unzip(s.code.wide, s.runs.Run(j), part)
	}
	return s.addRange(r, evidence)
}

// addRange reads a range of every slice, and adds them a batch at a time.
func (s *Sums) addRange(r Range, data Data) error {
	count := len(s.code.locators)
	if s.inputs == nil {
		s.inputs = make([]byte, int64(min(BatchSlices, count))*s.width)
	}
	width := int(r.Len())
	batch := make([]int, 0, BatchSlices)
	for i := range count {
		unpadded := max(0, min(r.End, data.Length(i))-r.Start)
		if unpadded > 0 && !data.Absent(i) {
			input := s.inputs[len(batch)*width:][:width]
			if err := data.Read(i, input[:unpadded], r.Start); err != nil {
				return err
			}
			clear(input[unpadded:])
			batch = append(batch, i)
		}
		if len(batch) == BatchSlices || i == count-1 {
			s.addBatch(batch, s.inputs, width)
			batch = batch[:0]
		}
		if err := s.code.meter.Add(unpadded); err != nil {
			return err
		}
	}
	return nil
}

// addBatch adds the slices with some numbers to every sum. Inputs has width bytes of each in turn.
func (s *Sums) addBatch(numbers []int, inputs []byte, width int) {
	if len(numbers) == 0 {
		return
	}
	for group := range interval.Of(0, len(s.exponents)).Split(batchSums) {
		s.matrix.reset()
		for _, exponent := range s.exponents[group.Start:group.End] {
			for _, i := range numbers {
				s.matrix.add(s.code.Coefficient(i, exponent))
			}
		}
		p := &product{
			wide:   s.code.wide,
			sums:   vec.Runs{Rows: s.runs.Run(group.Start), Count: group.Len(), Pitch: s.runs.Pitch},
			matrix: s.matrix.pack(s.code.wide),
			inputs: inputs,
			count:  len(numbers),
			width:  width,
		}
		parts := interval.Of(0, width).Parts(partBytes)
		_ = parallel.ForWorkers(parts, s.code.workers, p.newWorker) // no part fails
	}
}

// A product is the work of sums += matrix·inputs. Its parts are partBytes of every input.
type product struct {
	wide   *vec.Wide
	sums   vec.Runs
	matrix vec.Constants // a row for each sum, and a column for each input
	inputs []byte        // count of them, of width bytes each
	count  int
	width  int
}

// A productWorker unzips a strip of the inputs at a time, and adds that to the sums.
type productWorker struct {
	product *product // nil while it is in the pool
	strip   []vec.Row
}

const stripRows = stripBytes / vec.Lanes

var productWorkers = sync.Pool{New: func() any {
	return &productWorker{strip: vec.NewRows(BatchSlices * stripRows)}
}}

func (p *product) newWorker() parallel.Worker {
	w := productWorkers.Get().(*productWorker)
	w.product = p
	return w
}

func (w *productWorker) Release() {
	w.product = nil
	productWorkers.Put(w)
}

func (w *productWorker) Do(part int) error {
	p := w.product
	strip := vec.Runs{Rows: w.strip, Count: p.count, Pitch: stripRows}
	columns := interval.Of(0, p.width).Part(partBytes, part)
	for at := columns.Start; at < columns.End; at += stripBytes {
		n := min(stripBytes, columns.End-at)
		for i := range p.count {
			unzip(p.wide, strip.Run(i), p.inputs[i*p.width+at:][:n])
		}
		sums := p.sums
		sums.Rows = sums.Rows[at/vec.Lanes:]
		p.wide.Product(sums, strip, p.matrix, p.count, rowsIn(int64(n)))
	}
	return nil
}

// unzip sets the start of a run from little-endian symbols.
func unzip(w *vec.Wide, run []vec.Row, symbols []byte) {
	w.Rows.Move(vec.Unzip, vec.Bytes(run[:rowsIn(int64(len(symbols)))]), symbols)
}

// zip returns so many bytes from the start of a run, in s.buffer.
func (s *Sums) zip(run []vec.Row, bytes int64) []byte {
	symbols := s.buffer[:bytes]
	s.code.wide.Rows.Move(vec.Zip, symbols, vec.Bytes(run[:rowsIn(bytes)]))
	return symbols
}
