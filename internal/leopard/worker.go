package leopard

// Taking a stripe strip by strip, and encoding it.

import (
	"bytes"
	"iter"
	"sync"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// A strip is some neighbouring columns, as offsets in a shard.
type strip = interval.Interval[int]

// strips cuts the columns from from to to−1.
func (c *Code) strips(from, to int) iter.Seq[strip] { return interval.Of(from, to).Split(c.strip) }

// A Worker is one goroutine's memory for one stripe. A shard that is empty counts as zeros.
//
// Workers are pooled. One in the pool has no reference to a stripe, a Code or a Plan.
type Worker struct {
	code   *Code
	shards [][]byte

	strip   strip // the one in hand
	runRows int   // in one shard's run of it, with padding to fill the planes

	// Each of these is a block of m runs.
	sum       []vec.Row // the parity of the strip's data; or that plus its stored parity, the residue
	temporary []vec.Row // never holds anything from one step to the next
	product   []vec.Row // the coefficients of Z, as erasures.go defines it

	buffer []vec.Row // the result of stored
	search search
}

var workers = sync.Pool{New: func() any { return new(Worker) }}

// NewWorker returns a Worker, to be released.
func (c *Code) NewWorker(shards [][]byte) *Worker {
	w := workers.Get().(*Worker)
	w.code = c
	w.shards = shards
	return w
}

// Release gives w up for reuse.
func (w *Worker) Release() {
	w.code = nil
	w.shards = nil
	w.search.usePlan(nil)
	workers.Put(w)
}

// Encode writes the parity of the columns from from to to−1 to some shards, or adds it.
func (w *Worker) Encode(parity [][]byte, from, to int, add bool) {
	for s := range w.code.strips(from, to) {
		w.findParity(s)
		for y, shard := range parity {
			dst, run := shard[s.Start:s.End], w.run(w.sum, y)
			if add {
				w.code.wide.Rows.Scale(dst, vec.Bytes(w.stored(run)), 1, add)
			} else {
				w.move(dst, vec.Bytes(run))
			}
		}
	}
}

// Verify reports whether the columns are codewords.
func (w *Worker) Verify(from, to int) bool {
	for s := range w.code.strips(from, to) {
		w.findParity(s)
		for y, shard := range w.shards[w.code.data:] {
			want := vec.Bytes(w.stored(w.run(w.sum, y)))
			if !bytes.Equal(shard[s.Start:s.End], want) {
				return false
			}
		}
	}
	return true
}

// findParity takes a strip in hand, and sets w.sum to the parity of its data.
func (w *Worker) findParity(s strip) {
	c := w.code
	w.strip = s
	w.runRows = s.Len() / vec.Lanes
	if c.wide.Planes == planes {
		w.runRows += w.runRows % planes
	}
	sum := vec.Resize(&w.sum, c.block*w.runRows)
	temporary := vec.Resize(&w.temporary, c.block*w.runRows)

	w.interpolate(sum, 0)
	for first := c.block; first < c.data; first += c.block {
		w.interpolate(temporary, first)
		w.add(sum, temporary)
	}
	w.forward(sum, 0, c.parity)
}

// interpolate sets block to the coefficients of the polynomial through the data shards from
// first on, which starts a block.
func (w *Worker) interpolate(block []vec.Row, first int) {
	c := w.code
	used := min(c.block, c.data-first)
	w.inverse(block, c.position(first), used, func(i int) {
		if i < used {
			w.load(w.run(block, i), w.shards[first+i])
		} else {
			clear(w.run(block, i))
		}
	})
}

// run returns one of the runs in a block.
func (w *Worker) run(block []vec.Row, i int) []vec.Row { return block[i*w.runRows:][:w.runRows] }

// add adds src to dst.
func (w *Worker) add(dst, src []vec.Row) {
	w.code.wide.Rows.Scale(vec.Bytes(dst), vec.Bytes(src), 1, vec.Accumulate)
}

// move converts from a run to the bytes of a shard, or back. In 16 bits, two granules have the
// two planes of 64 symbols, with their halves swapped.
func (w *Worker) move(dst, src []byte) {
	if w.code.wide.Planes == 1 {
		copy(dst, src)
	} else {
		w.code.wide.Rows.Move(vec.SwapHalves, dst, src)
	}
}

// load sets a run to a shard's part of the strip.
func (w *Worker) load(run []vec.Row, shard []byte) {
	if len(shard) == 0 {
		clear(run)
	} else {
		w.move(vec.Bytes(run), shard[w.strip.Start:w.strip.End])
	}
}

// stored returns a run as a shard would hold it, until the next call.
func (w *Worker) stored(run []vec.Row) []vec.Row {
	if w.code.wide.Planes == 1 {
		return run
	}
	rows := vec.Resize(&w.buffer, w.strip.Len()/vec.Lanes)
	w.move(vec.Bytes(rows), vec.Bytes(run))
	return rows
}
