package shard

// A shard's residue is what it holds plus what the others say that it should.

import (
	"sync"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
)

// A worker is one goroutine's memory for work on a stripe. None of it grows with
// the shards' length.
type worker struct {
	codec   *Codec
	view    *view
	shards  [][]byte
	present [][]byte // the shards of the view
	scratch *grs.Scratch
	tally   *tally // of its part of a job that mends

	inputs, outputs, sums [][]byte
	residue               []vec.Row
	masks                 [sector / vec.Lanes]uint64
}

// A sector is the columns that are weighed together, and the most whose residue
// is held at once.
const sector = ambiguity.Sector

// sectorEnd returns the end of a column's sector, or limit if that comes first.
func sectorEnd(column, limit int) int { return column + min(sector-column%sector, limit-column) }

var workers = sync.Pool{New: func() any { return new(worker) }}

// newWorker returns a worker, to be released. v may be nil if only transforms are used.
func (c *Codec) newWorker(shards [][]byte, v *view) *worker {
	w := workers.Get().(*worker)
	w.codec, w.view, w.shards = c, v, shards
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
	w.present, w.inputs, w.outputs, w.sums = emptied(w.present), emptied(w.inputs), emptied(w.outputs), emptied(w.sums)
	w.codec, w.view, w.shards, w.scratch, w.tally = nil, nil, nil, nil, nil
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
// from to to−1. Otherwise it stops at the start of a tile, at most a few hundred
// columns before the first where it does not.
func (w *worker) skipConsistent(t *transform, from, to int) int {
	w.bind(t)
	at := t.matrix.Compare(w.outputs, w.inputs, from, to)
	if at == to {
		return to
	}
	return max(from, at&^(vec.Lanes-1))
}

// skipClean is skipConsistent for all the shards that are present.
func (w *worker) skipClean(from, to int) int {
	if w.view.wide {
		return w.view.code().SkipClean(w.scratch, w.present, from, to)
	}
	return w.skipConsistent(w.view.check, from, to)
}

// solve decodes the tile that starts at a column, each column on its own.
func (w *worker) solve(at, end int) grs.Columns {
	return w.view.code().SolveColumns(w.scratch, w.present, at, end)
}

// checking returns the transform that tells whether only some shards are bad.
func (w *worker) checking(bad set) *transform { return w.codec.checking(w.view.missing.plus(bad)) }

// rebuilding returns the transform whose residues are the errors of the bad shards.
func (w *worker) rebuilding(bad set) *transform {
	return w.codec.rebuilding(w.view.missing.plus(bad), bad)
}

// rows returns n rows with arbitrary contents.
func (w *worker) rows(n int) []vec.Row {
	if cap(w.residue) < n {
		w.residue = make([]vec.Row, n)
	}
	return w.residue[:n]
}

// tiles returns how many hold so many columns.
func tiles(columns int) int { return (columns + vec.Lanes - 1) / vec.Lanes }

// residues returns the residue of each output of t, over at most a sector of
// columns. Output j has the rows from j·each, padded with zeros.
func (w *worker) residues(t *transform, from, to int) (rows []vec.Row, each int) {
	rows = w.rows(tiles(to-from) * len(t.outputs))
	w.putResidues(rows, t, from, to)
	return rows, tiles(to - from)
}

func (w *worker) putResidues(rows []vec.Row, t *transform, from, to int) {
	w.inputs, w.outputs, w.sums = w.pick(w.inputs, t.inputs, from), w.pick(w.outputs, t.outputs, from), emptied(w.sums)
	for j := range t.outputs {
		residue := vec.Bytes(rows[j*tiles(to-from):][:tiles(to-from)])
		clear(residue[to-from:])
		w.sums = append(w.sums, residue)
	}
	t.matrix.MulAdd(w.sums, w.outputs, w.inputs, 0, 0, to-from)
}

// examine puts the errors of the bad shards in rows, as residues would, and returns
// the start of the first tile that those do not explain, or to. rows has room for every check.
func (w *worker) examine(rows []vec.Row, bad set, from, to int) int {
	t := w.codec.transforms.get(transformKey{w.view.missing.plus(bad), bad, true}, w.codec.newTransform)
	w.putResidues(rows, t, from, to)
	each, end := tiles(to-from), to
	for j := bad.size(); j < len(t.outputs); j++ {
		if spare := rows[j*each:][:each]; w.codec.unit.Union(spare) != 0 {
			w.codec.unit.NonZero(w.masks[:], spare)
			end = min(end, from+nextBit(w.masks[:each], 0)&^(vec.Lanes-1))
		}
	}
	return end
}
