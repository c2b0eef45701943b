package stripe

import (
	"sync"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Worker is one goroutine's memory for work on a stripe. None of it grows with the length of
// the shards.
type Worker struct {
	code   *Code
	shards [][]byte

	// Only the Worker of a Region has these. Any other can do no more than apply transforms.
	view    *view
	present [][]byte     // the shards, by position
	scratch *grs.Scratch // the engine's; it holds the tile that was solved last

	// These are overwritten by whichever method needs them.
	inputs, outputs, sums [][]byte // the arguments of a matrix
	buffer                []vec.Row
	masks                 [SectorTiles]uint64 // a bit for each column
}

var workers = sync.Pool{New: func() any { return new(Worker) }}

// newWorker returns a Worker for transforms, to be released.
func (c *Code) newWorker(shards [][]byte) *Worker {
	w := workers.Get().(*Worker)
	w.code = c
	w.shards = shards
	return w
}

// NewWorker returns a Worker, to be released.
func (r *Region) NewWorker() *Worker {
	w := r.code.newWorker(r.shards)
	w.view = r.view
	w.present = w.pick(w.present, r.view.present, 0)
	w.scratch = grs.GetScratch()
	return w
}

// Release gives w up for reuse. It keeps its buffers, but nothing of the caller's stripe.
func (w *Worker) Release() {
	if w.scratch != nil {
		w.scratch.Release()
		w.scratch = nil
	}
	w.code = nil
	w.shards = nil
	w.view = nil
	w.present = emptied(w.present)
	w.inputs = emptied(w.inputs)
	w.outputs = emptied(w.outputs)
	w.sums = emptied(w.sums)
	workers.Put(w)
}

func emptied(list [][]byte) [][]byte {
	clear(list)
	return list[:0]
}

// pick refills dst with some of the shards, from a column on.
func (w *Worker) pick(dst [][]byte, shards []int, from int) [][]byte {
	dst = emptied(dst)
	for _, i := range shards {
		dst = append(dst, w.shards[i][from:])
	}
	return dst
}

// bind points w.inputs and w.outputs at a transform's shards, from a column on.
func (w *Worker) bind(t *transform, from int) {
	w.inputs = w.pick(w.inputs, t.inputs, from)
	w.outputs = w.pick(w.outputs, t.outputs, from)
}

// rows returns n rows with arbitrary contents, which last until the next call.
func (w *Worker) rows(n int) []vec.Row {
	if cap(w.buffer) < n {
		w.buffer = make([]vec.Row, n)
	}
	return w.buffer[:n]
}

// nonZero returns a bit for each byte of at most a sector, which is set unless the byte is 0.
// The bits last until the next call.
func (w *Worker) nonZero(rows []vec.Row) []uint64 {
	w.code.unit.NonZero(w.masks[:], rows)
	return w.masks[:len(rows)]
}

// SkipClean returns to if the columns from from to to−1 are codewords. Otherwise it stops at
// from or at the start of a tile, at most a few hundred columns before the first that is not.
func (w *Worker) SkipClean(from, to int) int {
	if w.view.byFFT {
		return w.view.engine().SkipClean(w.scratch, w.present, from, to)
	}
	return w.skipReproduced(w.view.check, from, to)
}

// SolveTile decodes the columns from from to to−1, or the first 64 of them, each on its own. The
// result is by position, and lasts until w next solves or skips any columns.
func (w *Worker) SolveTile(from, to int) grs.Columns {
	return w.view.engine().SolveColumns(w.scratch, w.present, from, to)
}

// Syndromes follows SolveTile, and sets dst to the syndromes of one of its dirty lanes.
func (w *Worker) Syndromes(dst []byte, lane int) { w.view.engine().Syndromes(w.scratch, dst, lane) }
