package leopard

// The additive FFT on a block of runs. A round of butterflies splits each group of runs in two
// or four, and the next round works within those parts. The inverse takes the rounds backwards.

import "github.com/rsmend/rsmend/internal/vec"

// forward takes a block from coefficients to its values at the positions from one on. Only the
// first so many are wanted, and the rest may be left as anything.
func (w *Worker) forward(block []vec.Row, position, wanted int) {
	t := transform{worker: w, position: position, used: wanted}
	t.rounds(block, 0, w.code.block, nil)
}

// inverse takes a block from its values at the positions from one on to coefficients. The values
// after the first so many are zero. It calls fill to set each run, just before that is needed,
// so that the run is still in the cache.
func (w *Worker) inverse(block []vec.Row, position, used int, fill func(i int)) {
	t := transform{worker: w, inverse: true, position: position, used: used}
	t.rounds(block, 0, w.code.block, fill)
}

// A transform is what stays the same throughout one call of forward or inverse.
type transform struct {
	worker   *Worker
	inverse  bool
	position int // of the block's first run
	used     int // groups that start at this run or later are skipped
}

// rounds transforms each group of size runs. The first of the runs has the number first in its
// block. It goes depth first, a group at a time, until they fit the first-level cache. From
// there on it takes each round on all of them at once.
func (t *transform) rounds(runs []vec.Row, first, size int, fill func(i int)) {
	runRows := t.worker.runRows
	fitsCache := size == 1 || size*runRows <= cacheRows
	if fitsCache && fill != nil {
		for i := range len(runs) / runRows {
			fill(first + i)
		}
	}
	if size == 1 {
		return
	}
	radix := min(4, size)
	part := size / radix
	if !t.inverse {
		t.round(runs, first, size, radix)
	}
	if fitsCache {
		t.rounds(runs, first, part, nil)
	} else {
		for i := 0; i < size; i += part {
			t.rounds(runs[i*runRows:][:part*runRows], first+i, part, fill)
		}
	}
	if t.inverse {
		t.round(runs, first, size, radix)
	}
}

// round does the butterflies between the parts of each group that has a run in use.
func (t *transform) round(runs []vec.Row, first, size, radix int) {
	c, runRows := t.worker.code, t.worker.runRows
	groups := (t.used - first + size - 1) / size
	if groups <= 0 {
		return
	}
	runs = runs[:min(len(runs), groups*size*runRows)]
	round := vec.Round{Radix: radix, Inverse: t.inverse}
	firstGroup := (t.position + first) / size
	c.wide.Butterflies(round, runs, size/radix*runRows, c.twiddles, firstGroup)
}

// addDerivative adds to a polynomial its derivative. Over a Cantor basis, that of term j is
// the sum of the terms whose numbers are j without one of its bits.
//
// With b the lowest bit of j, the b terms from j on all have that bit, so they are added at once.
func (w *Worker) addDerivative(block []vec.Row) {
	for j := 1; j < w.code.block; j++ {
		lowestBit := j & -j
		at, rows := j*w.runRows, lowestBit*w.runRows
		w.add(block[at-rows:][:rows], block[at:][:rows])
	}
}
