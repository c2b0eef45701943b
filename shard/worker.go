package shard

import (
	"sync"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// A worker is one goroutine's memory for work on a stripe. None of it grows with
// the shards' length.
type worker struct {
	*Codec
	*view
	shards  [][]byte
	present [][]byte // the shards of the view
	scratch *grs.Scratch
	tally   *tally // of its part of a job that mends

	inputs, outputs [][]byte
	residue         []vec.Row
	masks           [chunk / vec.Lanes]uint64
}

// chunk is the most columns whose residue is held at once.
const chunk = 4096

var workers = sync.Pool{New: func() any { return new(worker) }}

// newWorker returns a worker, to be released. v may be nil if only transforms are used.
func (c *Codec) newWorker(shards [][]byte, v *view) *worker {
	w := workers.Get().(*worker)
	w.Codec, w.view, w.shards = c, v, shards
	if v != nil {
		w.present, w.scratch = w.pick(w.present, v.present, 0), grs.GetScratch()
	}
	return w
}

func (w *worker) release() {
	if w.scratch != nil {
		w.scratch.Release()
	}
	// A pooled worker must not keep the caller's stripe alive.
	w.present, w.inputs, w.outputs = emptied(w.present), emptied(w.inputs), emptied(w.outputs)
	w.Codec, w.view, w.shards, w.scratch, w.tally = nil, nil, nil, nil, nil
	workers.Put(w)
}

func emptied(slices [][]byte) [][]byte {
	clear(slices)
	return slices[:0]
}

// pick refills dst with some of the shards, from an offset on.
func (w *worker) pick(dst [][]byte, numbers []int, from int) [][]byte {
	dst = emptied(dst)
	for _, i := range numbers {
		dst = append(dst, w.shards[i][from:])
	}
	return dst
}

// bind points inputs and outputs at t's shards.
func (w *worker) bind(t *transform) {
	w.inputs, w.outputs = w.pick(w.inputs, t.inputs, 0), w.pick(w.outputs, t.outputs, 0)
}

// skipConsistent returns to if t reproduces its outputs in all the columns from
// from to to−1. Otherwise it stops at most a few hundred before the first where
// it does not.
func (w *worker) skipConsistent(t *transform, from, to int) int {
	w.bind(t)
	return t.matrix.Compare(w.outputs, w.inputs, from, to)
}

// skipClean is skipConsistent for all the shards that are present.
func (w *worker) skipClean(from, to int) int {
	if w.wide {
		return w.code().SkipClean(w.scratch, w.present, from, to)
	}
	return w.skipConsistent(w.check, from, to)
}

// rows returns n rows with arbitrary contents.
func (w *worker) rows(n int) []vec.Row {
	if cap(w.residue) < n {
		w.residue = make([]vec.Row, n)
	}
	return w.residue[:n]
}

// residues returns the difference between each output of t and its shard, over at
// most a chunk of columns. Output j has the rows from j·each, padded with zeros.
func (w *worker) residues(t *transform, from, to int) (rows []vec.Row, each int) {
	each = (to - from + vec.Lanes - 1) / vec.Lanes
	rows = w.rows(each * len(t.outputs))
	w.inputs, w.outputs = w.pick(w.inputs, t.inputs, from), emptied(w.outputs)
	for j, i := range t.outputs {
		residue := vec.Bytes(rows[j*each:][:each])
		clear(residue[copy(residue, w.shards[i][from:to]):])
		w.outputs = append(w.outputs, residue)
	}
	t.matrix.MulAdd(w.outputs, w.inputs, 0, 0, to-from)
	return rows, each
}
