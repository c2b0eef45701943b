package grs16

// The syndromes of a cyclic code by Horner's rule, a block of B symbols at a time. At each root x,
//
//	S ← S·x^B + Σ c_i·x^(B−1−i),  over the symbols c_i of the next block.
//
// So one block's powers serve a word of any length. If B does not divide the length, the first
// block is the short one, and takes the last of the powers.

import (
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

// A horner evaluates words of n symbols at some roots. It is immutable.
//
// The sum over a block is a matrix product. For a tile the words are in the lanes and the powers
// are the constants. For a single word the roots are in the lanes, and the symbols are the constants.
type horner struct {
	wide  *vec.Wide
	n     int
	roots []uint16
	block int // B

	shifts     []uint16             // x^B, by root
	tileShifts vec.Constants        // the same
	tilePowers func() vec.Constants // by root, then symbol; made at the first call
	wordPowers func() vec.Runs      // a run for each symbol; likewise
}

func newHorner(w *vec.Wide, n int, roots []uint16) *horner {
	longest := max(minGathered, min(maxHornerBlock, hornerBytes/w.Size(len(roots))))
	blocks := (n + longest - 1) / longest
	even := (n + blocks - 1) / blocks // so that the first block is nearly full
	h := &horner{wide: w, n: n, roots: roots, block: max(minGathered, even)}

	h.shifts = make([]uint16, len(roots))
	for j, x := range roots {
		h.shifts[j] = w.Field.Pow(x, h.block)
	}
	h.tileShifts = w.Pack(nil, h.shifts)
	h.tilePowers = sync.OnceValue(h.newTilePowers)
	h.wordPowers = sync.OnceValue(h.newWordPowers)
	return h
}

// power returns the factor of symbol i of a full block, at root j.
func (h *horner) power(j, i int) uint16 { return h.wide.Field.Pow(h.roots[j], h.block-1-i) }

func (h *horner) newTilePowers() vec.Constants {
	powers := make([]uint16, len(h.roots)*h.block)
	for j := range h.roots {
		for i := range h.block {
			powers[j*h.block+i] = h.power(j, i)
		}
	}
	return h.wide.Pack(nil, powers)
}

func (h *horner) newWordPowers() vec.Runs {
	pitch := vec.RunRows(len(h.roots))
	powers := vec.Runs{Rows: vec.NewRows(h.block * pitch), Count: h.block, Pitch: pitch}
	for i := range h.block {
		for j := range h.roots {
			vec.SetSymbol(powers.Run(i), j, h.power(j, i))
		}
	}
	return powers
}

// firstBlock returns how many symbols that has, from 1 to B.
func (h *horner) firstBlock() int { return (h.n-1)%h.block + 1 }

// ofTile finds the syndromes of all the words, in rows that start as zeros.
func (h *horner) ofTile(t *Tile, syndromes []vec.Row) {
	w, powers := h.wide, h.tilePowers()
	sums := symbolRuns(syndromes)
	rows := vec.Resize(&t.rows, planes*h.block)
	count := h.firstBlock()
	for from := 0; from < h.n; {
		t.loadBlock(w, rows, from, count)
		if from > 0 {
			for j := range h.roots {
				w.Scale(sums.Run(j)[:planes], w.From(h.tileShifts, j))
			}
		}
		w.Product(sums, symbolRuns(rows[:planes*count]), w.From(powers, h.block-count), h.block, planes)
		from += count
		count = h.block
	}
}

// ofWord finds the syndromes of one word, and reports whether any is not zero.
func (h *horner) ofWord(t *Tile, syndromes []uint16, lane int) (dirty bool) {
	w, powers := h.wide, h.wordPowers()
	sums := vec.Runs{Rows: vec.Resize(&t.syndromes, powers.Pitch), Count: 1}
	clear(syndromes)
	count := h.firstBlock()
	for from := 0; from < h.n; {
		symbols := sized(&t.staging, count)
		t.copySymbols(symbols, lane, from)
		t.constants = w.Pack(t.constants, symbols)
		lastPowers := vec.Runs{Rows: powers.Run(h.block - count), Count: count, Pitch: powers.Pitch}
		clear(sums.Rows)
		w.Product(sums, lastPowers, t.constants, 0, powers.Pitch)
		for j, shift := range h.shifts {
			syndromes[j] = w.Field.Mul(syndromes[j], shift) ^ vec.Symbol(sums.Rows, j)
		}
		from += count
		count = h.block
	}
	for _, syndrome := range syndromes {
		if syndrome != 0 {
			return true
		}
	}
	return false
}
