package wide

// Encoding or decoding the words of one tile.

import (
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/interval"
)

// A worker is one goroutine's memory for its tiles of a batch. Workers are pooled.
type worker struct {
	batch  *batch     // nil while in the pool
	tile   grs16.Tile // it has no Words between tiles
	erased []int      // the erased positions of the word in hand, ascending
	tally  tally
}

var workers = sync.Pool{New: func() any { return new(worker) }}

// newWorker returns a worker, to be released.
func (b *batch) newWorker() *worker {
	w := workers.Get().(*worker)
	w.batch = b
	w.tile.Stride = b.code.params.Interleave
	w.tally.reset()
	return w
}

func (w *worker) release() {
	w.batch = nil
	workers.Put(w)
}

// doTile does the batch's operation to up to 64 words.
func (w *worker) doTile(words interval.Interval[int]) {
	b := w.batch
	for word := words.Start; word < words.End; word++ {
		w.tile.Words = append(w.tile.Words, b.frames[b.offset(word):])
	}
	mayBeDirty := b.code.engine.Start(&w.tile)
	if b.op == encode {
		b.code.engine.Encode(&w.tile)
	} else {
		w.decodeTile(words.Start, mayBeDirty)
	}
	clear(w.tile.Words) // a pooled worker must not keep the frames alive
	w.tile.Words = w.tile.Words[:0]
}

// decodeTile follows the engine's Start, for the words from first on.
func (w *worker) decodeTile(first int, mayBeDirty uint64) {
	p := &w.batch.code.params
	before, _ := slices.BinarySearch(w.batch.erased, first*p.N)
	erased := w.batch.erased[before:]
	for lane := range w.tile.Words {
		word := first + lane
		erased = w.takeErasures(erased, word*p.N, p.N)
		switch {
		case len(w.erased) > p.N-p.K: // even if it is a codeword
			w.recordFailure(word)
		case mayBeDirty>>lane&1 != 0:
			w.decodeWord(word, lane)
		}
	}
}

// takeErasures moves the leading erasures to w.erased, as positions in the word whose n symbols
// are numbered from start. It returns the rest, which are those of later words.
func (w *worker) takeErasures(erased []int, start, n int) []int {
	w.erased = w.erased[:0]
	for len(erased) > 0 && erased[0]-start < n {
		w.erased = append(w.erased, erased[0]-start)
		erased = erased[1:]
	}
	return erased
}

// decodeWord repairs the word in one lane if it is dirty, and counts the outcome.
func (w *worker) decodeWord(word, lane int) {
	b, c := w.batch, w.batch.code
	dirty := c.engine.Dirty(&w.tile, lane)
	if !dirty {
		return
	}
	if b.op == verify {
		w.recordFailure(word)
		return
	}
	fixes, ok := c.engine.Solve(&w.tile, w.erased, c.options.MaxErrors)
	if !ok {
		w.recordFailure(word)
		return
	}
	symbols, stride := w.tile.Words[lane], w.tile.Stride
	for _, fix := range fixes {
		symbols[fix.Position*stride] ^= fix.Value
	}
	w.recordRepair(word, fixes)
}

func (w *worker) recordRepair(word int, fixes []grs16.Fix) {
	b := w.batch
	w.tally.stats.Repaired++
	w.tally.stats.Changed += len(fixes)
	if b.counts != nil {
		b.counts[word] = len(fixes)
	}
	if b.op == decodePositions {
		start := b.offset(word)
		for _, fix := range fixes {
			w.tally.positions = append(w.tally.positions, start+fix.Position*w.tile.Stride)
		}
	}
}

func (w *worker) recordFailure(word int) {
	w.tally.stats.Failed++
	if w.batch.counts != nil {
		w.batch.counts[word] = -1
	}
}
