package wide

// Sharing a call's words among goroutines, 64 at a time.

import (
	"slices"
	"sync"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/internal/vec"
)

// An operation is what a call does to its frames.
type operation int

const (
	encode operation = iota
	verify           // counts dirty words as failed, and stops after the first tile that has one
	decode
	decodePositions // also lists the offsets that it changes
)

// symbolsPerWorker is the least work that repays waking a goroutine. It is a judgement: as many
// bytes as BenchmarkGiB gave for symbols of 8 bits. It would be wrong if a batch of twice this
// were slower on two goroutines than on one.
const symbolsPerWorker = 64 << 10

// A batch is one call's work. Its words are numbered from 0, frame by frame, and its parts are
// tiles of 64 words. Goroutines take different tiles, so they write to different symbols of
// frames and different slots of counts.
//
// Batches are pooled. One in the pool has no reference to the caller's memory.
type batch struct {
	code   *Code
	op     operation
	frames []uint16
	words  interval.Interval[int] // all of them
	erased []int                  // each erasure as word·N + position, ascending, without repeats
	counts []int                  // by word, or nil; all 0 at first, so a clean word needs no write

	mu    sync.Mutex
	total tally // of the goroutines that have finished
}

var batches = sync.Pool{New: func() any { return new(batch) }}

// A tally is what came of some words.
type tally struct {
	stats     rsmend.Stats // without Words
	positions []int        // the offsets that changed, for decodePositions
}

func (t *tally) reset() {
	t.stats = rsmend.Stats{}
	t.positions = t.positions[:0]
}

func (t *tally) add(other *tally) {
	t.stats.Repaired += other.stats.Repaired
	t.stats.Failed += other.stats.Failed
	t.stats.Changed += other.stats.Changed
	t.positions = append(t.positions, other.positions...)
}

// do checks the arguments of an operation, and runs it on as many goroutines as it can keep busy.
func (c *Code) do(op operation, frames []uint16, erasures, counts, positions []int) ([]int, rsmend.Stats, error) {
	if err := c.admit(op, frames, erasures, counts); err != nil {
		return positions, rsmend.Stats{}, prefixed(err)
	}
	clear(counts)
	b := c.newBatch(op, frames, erasures, counts)
	defer b.release()
	goroutines := max(1, min(c.options.Workers, len(frames)/symbolsPerWorker))
	parallel.Run(b, b.words.Parts(vec.Lanes), goroutines)

	slices.Sort(b.total.positions)
	positions = append(positions, b.total.positions...)
	stats := b.total.stats
	stats.Words = b.words.Len()
	if stats.Failed > 0 {
		return positions, stats, ErrUncorrectable
	}
	return positions, stats, nil
}

// newBatch returns a batch, to be released.
func (c *Code) newBatch(op operation, frames []uint16, erasures, counts []int) *batch {
	n, depth := c.params.N, c.params.Interleave
	b := batches.Get().(*batch)
	b.code = c
	b.op = op
	b.frames = frames
	b.words = interval.Of(0, len(frames)/n)
	b.counts = counts
	b.total.reset()

	b.erased = b.erased[:0]
	for _, offset := range erasures {
		inFrame := offset % c.FrameSize()
		position, wordInFrame := inFrame/depth, inFrame%depth
		b.erased = append(b.erased, offset-inFrame+wordInFrame*n+position)
	}
	slices.Sort(b.erased)
	b.erased = slices.Compact(b.erased)
	return b
}

func (b *batch) release() {
	b.code = nil
	b.frames = nil
	b.counts = nil
	batches.Put(b)
}

// offset returns where a word starts. Its symbols are Interleave apart.
func (b *batch) offset(word int) int {
	depth := b.code.params.Interleave
	return word/depth*b.code.FrameSize() + word%depth
}

// Work is one goroutine's share of the batch.
func (b *batch) Work(parts *parallel.Parts) {
	w := b.newWorker()
	defer w.release()
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		w.doTile(b.words.Part(vec.Lanes, part))
		if b.op == verify && w.tally.stats.Failed > 0 {
			parts.Abandon()
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.total.add(&w.tally)
}
