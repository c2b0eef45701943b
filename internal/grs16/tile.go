package grs16

// Moving words into lanes.

import (
	"encoding/binary"

	"github.com/rsmend/rsmend/internal/vec"
)

const (
	// planes is the number of Rows that hold 64 wide symbols: their low bytes, and then their high.
	planes = 2

	// minGathered is the fewest symbols of each word that the kernel transposes.
	minGathered = vec.MinPitch / planes
)

// symbolRuns describes rows as runs of 64 symbols each, one from every word of a tile.
func symbolRuns(rows []vec.Row) vec.Runs {
	return vec.Runs{Rows: rows, Count: len(rows) / planes, Pitch: planes}
}

// A Tile is one goroutine's memory for up to 64 words. The zero value is ready.
type Tile struct {
	// Words are consecutive words of a batch, each from its first symbol to the end of the batch.
	// Their symbols are Stride apart. So if that is 1, they lie back to back.
	Words  [][]uint16
	Stride int

	singly    bool      // Start found too few words to put them in lanes
	syndromes []vec.Row // of all the words, by j and then plane; but if singly, Horner's partial sums
	word      []uint16  // the syndromes of the word in hand
	solver    Solver

	staging   []uint16      // symbols on their way to a kernel
	rows      []vec.Row     // symbols in lanes; or in encoding, the errors of the parity
	constants vec.Constants // symbols of a single word, as the constants of a product
	spare     vec.Spare
	fft       fftScratch
}

// copySymbols fills dst from one word, from a position on.
func (t *Tile) copySymbols(dst []uint16, lane, from int) {
	word := t.Words[lane][from*t.Stride:]
	if t.Stride == 1 {
		copy(dst, word)
		return
	}
	for i := range dst {
		dst[i] = word[i*t.Stride]
	}
}

// loadWords returns all n symbols of the words, in lanes. Unless it can transpose them where they
// lie, it takes a block of them at a time. Lanes without a word hold anything.
func (t *Tile) loadWords(w *vec.Wide, n, block int) []vec.Row {
	rows := vec.Resize(&t.rows, planes*(n+block))
	backToBack := len(t.Words) == vec.Lanes && t.Stride == 1
	if backToBack && minGathered <= n && n <= maxGathered {
		t.transpose(w, rows[:planes*n], t.Words[0])
		return rows
	}
	for from := 0; from < n; from += block {
		t.loadBlock(w, rows[planes*from:][:planes*block], from, min(block, n-from))
	}
	return rows
}

// loadBlock fills rows with so many symbols of each word, from a position on, and then anything.
func (t *Tile) loadBlock(w *vec.Wide, rows []vec.Row, from, count int) {
	block := len(rows) / planes
	staging := sized(&t.staging, vec.Lanes*block)
	for lane := range t.Words {
		t.copySymbols(staging[lane*block:][:count], lane, from)
	}
	t.transpose(w, rows, staging)
}

var bigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// transpose fills rows from 64 words that lie back to back. It moves bytes, which parts the
// planes too, in the processor's order.
func (t *Tile) transpose(w *vec.Wide, rows []vec.Row, words []uint16) {
	w.Rows.Gather(rows, vec.Memory(words), &t.spare)
	if bigEndian {
		for i := 0; i < len(rows); i += planes {
			rows[i], rows[i+1] = rows[i+1], rows[i]
		}
	}
}
