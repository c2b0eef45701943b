package recovery

// Decoding each column for errors, where too many slices are bad to rebuild them whole. This file
// takes the columns through the decoder, and column.go decodes one.

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sync/atomic"

	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/internal/vec"
)

// A RecoverySlice is one that has been found. Lists of them ascend, with no exponent twice.
type RecoverySlice struct {
	Exponent uint32
	Sound    bool // if not, some of its symbols may be wrong
}

// A stretch is some consecutive recovery slices or their syndromes, by their places in the list.
type stretch = interval.Interval[int]

// runsOf returns the runs of consecutive exponents, the longest first.
func runsOf(recovery []RecoverySlice) []stretch {
	var runs []stretch
	for j, r := range recovery {
		if j == 0 || r.Exponent != recovery[j-1].Exponent+1 {
			runs = append(runs, interval.At(j, 0))
		}
		runs[len(runs)-1].End++
	}
	slices.SortStableFunc(runs, func(a, b stretch) int { return cmp.Compare(b.Len(), a.Len()) })
	return runs
}

func anyRotten(recovery []RecoverySlice) bool {
	return slices.ContainsFunc(recovery, func(r RecoverySlice) bool { return !r.Sound })
}

// CanEraseAll reports whether [Columns] are sure to rebuild so many bad slices, if all are absent.
// Reading them could then only add errors, which cost twice as much as erasures.
func CanEraseAll(bad int, recovery []RecoverySlice) bool {
	runs := runsOf(recovery)
	return len(runs) > 0 && bad <= runs[0].Len() && !anyRotten(recovery)
}

// Columns are the words of a Reed-Solomon code: the same symbol of every bad slice.
//
// A slice is bad for one wrong bit, so under scattered rot most of its symbols are right, and each
// column has few errors. The syndromes for a run of exponents from e on,
//
//	S_(e+j) = Σ (X_i^e·E_i)·X_i^j,
//
// are those of a code with the multipliers X_i^e. A column decodes if 2·errors + erasures is at
// most the length of the run. The erasures are the slices that are absent.
type Columns struct {
	code     *Code
	evidence Evidence

	bad       []int // the slice at each position of the code
	erased    []int // the positions that are absent, ascending
	positions *grs16.Positions

	recovery []RecoverySlice
	runs     []stretch // at least one, and the first is at least as long as erased
	rotten   bool      // some recovery slice is not sound

	wasted atomic.Int64 // about how many products have been spent on columns that failed
}

// NewColumns returns nil if no run of exponents is long enough for the slices that are absent.
func (c *Code) NewColumns(bad []int, recovery []RecoverySlice, evidence Evidence) *Columns {
	cols := &Columns{
		code:     c,
		evidence: evidence,
		bad:      bad,
		recovery: recovery,
		runs:     runsOf(recovery),
		rotten:   anyRotten(recovery),
	}
	locators := make([]uint16, len(bad))
	for position, i := range bad {
		locators[position] = c.locators[i]
		if evidence.Absent(i) {
			cols.erased = append(cols.erased, position)
		}
	}
	if len(cols.runs) == 0 || len(cols.erased) > cols.runs[0].Len() {
		return nil
	}
	cols.positions = grs16.NewPositions(c.wide, locators, cols.runs[0].Len()/2)
	return cols
}

// exhausted reports whether so much work has been wasted that the other columns are given up.
func (c *Columns) exhausted() bool { return c.wasted.Load() > maxWastedWork }

// Decode passes on the errors of the columns that decode. It is no error if some fail, or are
// given up: their slices just stay wrong.
func (c *Columns) Decode(out Output) error {
	exponents := make([]uint32, len(c.recovery))
	for j, r := range c.recovery {
		exponents[j] = r.Exponent
	}
	sums := c.code.NewSums(exponents, longest(c.evidence, c.bad))
	rowsAtOnce := max(1, maxFixes/len(c.recovery)/vec.Lanes)
	for r := range sums.Ranges() {
		if err := sums.syndromes(r, c.evidence); err != nil {
			return err
		}
		allRows := interval.Of(0, rowsIn(r.Len())/2) // a row of 64 symbols takes two of bytes
		for rows := range allRows.Split(rowsAtOnce) {
			fixes, err := c.decodeRows(sums.runs, r.Start, rows)
			if err != nil || c.exhausted() {
				return err
			}
			if err := c.deliver(c.bySlice(fixes), r.Start, sums.buffer, out); err != nil {
				return err
			}
		}
	}
	return nil
}

// A fix is the error of one symbol. It is small, since there may be maxFixes.
type fix struct {
	column   int32  // in symbols, from the start of the range
	position uint16 // in Columns.bad
	value    uint16
}

// decodeRows returns the fixes for each of some rows of 64 columns, in the order of the columns.
// The syndromes are those of the range that begins at start.
func (c *Columns) decodeRows(syndromes vec.Runs, start int64, rows interval.Interval[int]) ([][]fix, error) {
	fixes := make([][]fix, rows.Len())
	err := parallel.ForWorkers(len(fixes), c.code.workers, func() parallel.Worker {
		return &rowWorker{
			decoder:   columnDecoder{columns: c, syndromes: make([]uint16, len(c.recovery))},
			syndromes: syndromes,
			start:     start,
			firstRow:  rows.Start,
			fixes:     fixes,
		}
	})
	return fixes, err
}

// A rowWorker is one goroutine of decodeRows.
type rowWorker struct {
	decoder   columnDecoder
	syndromes vec.Runs
	start     int64
	firstRow  int     // that of part 0
	fixes     [][]fix // by part; shared with the other workers
}

func (w *rowWorker) Release() {}

func (w *rowWorker) Do(part int) error {
	c := w.decoder.columns
	first := (w.firstRow + part) * vec.Lanes
	var fixes []fix
	for column := first; column < first+vec.Lanes && !c.exhausted(); column++ {
		dirty := w.decoder.load(w.syndromes, column)
		if !dirty {
			continue
		}
		for _, f := range w.decoder.decode(w.start + 2*int64(column)) {
			fixes = append(fixes, fix{column: int32(column), position: uint16(f.Position), value: f.Value})
		}
	}
	w.fixes[part] = fixes
	return c.code.meter.Err()
}

// bySlice sorts fixes by their positions, and keeps the order of their columns. It lets go of each
// row once it has been copied, so that the fixes are not held twice.
func (c *Columns) bySlice(byRow [][]fix) [][]fix {
	sorted := make([][]fix, len(c.bad))
	for i, row := range byRow {
		for _, f := range row {
			sorted[f.position] = append(sorted[f.position], f)
		}
		byRow[i] = nil
	}
	return sorted
}

// deliver passes on the errors of each slice, from its first fix to its last. The buffer is as
// long as the range, which begins at start.
func (c *Columns) deliver(bySlice [][]fix, start int64, buffer []byte, out Output) error {
	for position, fixes := range bySlice {
		if len(fixes) == 0 {
			continue
		}
		first := fixes[0].column
		last := fixes[len(fixes)-1].column
		errors := buffer[:2*(last+1-first)]
		clear(errors)
		for _, f := range fixes {
			binary.LittleEndian.PutUint16(errors[2*(f.column-first):], f.value)
		}
		if err := out(c.bad[position], start+2*int64(first), errors); err != nil {
			return err
		}
	}
	return nil
}
