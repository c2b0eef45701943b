package stripe

// Testing the guess that only some shards, the suspects, are corrupt.
//
// A shard's residue is what it holds plus what a transform says that it should hold. Leave the
// suspects out of the inputs. Where the residues of the spares are zero, the guess explains the
// column, and the residues of the suspects are their errors. That takes one matrix product, and
// no decoding.
//
// Residues and errors are laid out alike: a slice of rows, in which each shard has an equal
// share, in ascending order. A share has a row for each tile, and may have more that mean nothing.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// skipReproduced is SkipClean for the inputs and outputs of one transform.
func (w *Worker) skipReproduced(t *transform, from, to int) int {
	w.bind(t, 0)
	at := t.matrix.Compare(w.outputs, w.inputs, from, to)
	if at == to {
		return to
	}
	return max(from, TileStart(at))
}

// skipExplained is SkipClean for all the shards but the suspects.
func (w *Worker) skipExplained(suspects Set, from, to int) int {
	return w.skipReproduced(w.code.checking(w.view.lost.Union(suspects)), from, to)
}

// Unexplained takes at most a tile of columns, and returns a bit for each that errors in the
// suspects cannot explain.
func (w *Worker) Unexplained(suspects Set, from, to int) uint64 {
	spares := w.residues(w.code.checking(w.view.lost.Union(suspects)), from, to)
	return w.code.unit.Union(spares)
}

// errorsOf returns the errors of the suspects, in at most a sector of columns that they explain.
func (w *Worker) errorsOf(suspects Set, from, to int) []vec.Row {
	return w.residues(w.code.rebuilding(w.view.lost.Union(suspects), suspects), from, to)
}

// explain is skipExplained and errorsOf in one pass, over at most a sector. It puts the errors
// in dst, which has a share for every check. It returns to, or else the start of the first tile
// that the suspects do not explain.
func (w *Worker) explain(dst []vec.Row, suspects Set, from, to int) int {
	t := w.code.rebuildingAndChecking(w.view.lost.Union(suspects), suspects)
	w.putResidues(dst, t, from, to)
	share := tiles(to - from)
	end := to
	for j := suspects.Len(); j < len(t.outputs); j++ {
		spare := dst[j*share:][:share]
		if w.code.unit.Union(spare) != 0 {
			first := nextBit(w.nonZero(spare), 0)
			end = min(end, from+TileStart(first))
		}
	}
	return end
}

// WrongThroughout takes at most a sector of whole tiles. It reports whether every column there
// is dirty, and the suspects explain them all.
func (w *Worker) WrongThroughout(suspects Set, from, to int) bool {
	share := tiles(to - from)
	errors := w.rows(share * w.view.checks)
	if w.explain(errors, suspects, from, to) < to {
		return false
	}
	var dirty [SectorTiles]uint64
	for j := range suspects.Len() {
		for tile, wrong := range w.nonZero(errors[j*share:][:share]) {
			dirty[tile] |= wrong
		}
	}
	hasCleanColumn := func(columns uint64) bool { return ^columns != 0 }
	return !slices.ContainsFunc(dirty[:share], hasCleanColumn)
}

// residues returns those of a transform's outputs, over at most a sector, in w's own rows.
func (w *Worker) residues(t *transform, from, to int) []vec.Row {
	rows := w.rows(tiles(to-from) * len(t.outputs))
	w.putResidues(rows, t, from, to)
	return rows
}

// putResidues pads the last row of each share with zeros.
func (w *Worker) putResidues(dst []vec.Row, t *transform, from, to int) {
	w.bind(t, from)
	w.sums = emptied(w.sums)
	share := tiles(to - from)
	for j := range t.outputs {
		residue := vec.Bytes(dst[j*share:][:share])
		clear(residue[to-from:])
		w.sums = append(w.sums, residue)
	}
	t.matrix.MulAdd(w.sums, w.outputs, w.inputs, 0, 0, to-from)
}
