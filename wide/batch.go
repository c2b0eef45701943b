package wide

import (
	"fmt"
	"slices"
	"sync"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/frame"
	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/internal/vec"
)

type operation int

const (
	encode operation = iota
	verify
	decode
	decodePositions
)

// symbolsPerWorker is the least that repays waking a goroutine.
const symbolsPerWorker = 64 << 10

// A batch is one call's work. Its parts are tiles of 64 words.
type batch struct {
	code   *Code
	op     operation
	frames []uint16
	erased []int // word·N + position, ascending
	counts []int

	mu        sync.Mutex
	stats     rsmend.Stats
	positions []int
}

// A worker is one goroutine's share.
type worker struct {
	tile      grs16.Tile
	erased    []int
	stats     rsmend.Stats
	positions []int
}

var (
	batches = sync.Pool{New: func() any { return new(batch) }}
	workers = sync.Pool{New: func() any { return new(worker) }}
)

// checkSymbols takes symbols that start at an offset of the caller's input.
func (c *Code) checkSymbols(symbols []uint16, offset int) error {
	for i := vec.SkipWithin(vec.Memory(symbols), uint64(1<<c.bits-1)*0x0001000100010001) / 2; i < len(symbols); i++ {
		if symbols[i]>>c.bits != 0 {
			return fmt.Errorf("the symbol at offset %d is %d, too large for %d bits", offset+i, symbols[i], c.bits)
		}
	}
	return nil
}

func (c *Code) check(op operation, frames []uint16, erasures, counts []int) error {
	size := c.FrameSize()
	if err := frame.Whole(frames, size); err != nil {
		return err
	} else if words := len(frames) / c.params.N; counts != nil && len(counts) != words {
		return fmt.Errorf("counts has %d slots for %d codewords", len(counts), words)
	}
	for _, offset := range erasures {
		if offset < 0 || offset >= len(frames) {
			return fmt.Errorf("erasure offset %d is outside the %d symbols given", offset, len(frames))
		}
	}
	err := c.checkSymbols(frames, 0)
	if err == nil || op != encode {
		return err
	}
	// Parity that is about to be overwritten may hold anything.
	for at := 0; at < len(frames); at += size {
		if err := c.checkSymbols(frames[at:][:c.DataSize()], at); err != nil {
			return err
		}
	}
	for at := 0; at < len(frames); at += size {
		clear(frames[at:][c.DataSize():size])
	}
	return nil
}

func (c *Code) do(op operation, frames []uint16, erasures, counts, positions []int) ([]int, rsmend.Stats, error) {
	if err := c.check(op, frames, erasures, counts); err != nil {
		return positions, rsmend.Stats{}, prefixed(err)
	}
	b, n, depth := batches.Get().(*batch), c.params.N, c.params.Interleave
	defer batches.Put(b)
	b.code, b.op, b.frames, b.counts, b.stats = c, op, frames, counts, rsmend.Stats{Words: len(frames) / n}
	b.erased, b.positions = b.erased[:0], b.positions[:0]
	for _, offset := range erasures {
		within := offset % (n * depth)
		b.erased = append(b.erased, offset-within+within%depth*n+within/depth)
	}
	slices.Sort(b.erased)
	b.erased = slices.Compact(b.erased)
	clear(counts)
	parallel.Run(b, (b.stats.Words+vec.Lanes-1)/vec.Lanes, max(1, min(c.options.Workers, len(frames)/symbolsPerWorker)))
	b.code, b.frames, b.counts = nil, nil, nil
	slices.Sort(b.positions)
	if positions = append(positions, b.positions...); b.stats.Failed > 0 {
		return positions, b.stats, ErrUncorrectable
	}
	return positions, b.stats, nil
}

// start returns the offset of a word.
func (b *batch) start(word int) int {
	depth := b.code.params.Interleave
	return word/depth*b.code.FrameSize() + word%depth
}

func (b *batch) Work(parts *parallel.Parts) {
	w, words := workers.Get().(*worker), len(b.frames)/b.code.params.N
	defer workers.Put(w)
	w.stats, w.positions, w.tile.Stride = rsmend.Stats{}, w.positions[:0], b.code.params.Interleave
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		first := part * vec.Lanes
		for word := first; word < min(first+vec.Lanes, words); word++ {
			w.tile.Words = append(w.tile.Words, b.frames[b.start(word):])
		}
		if dirty := b.code.engine.Start(&w.tile); b.op == encode {
			b.code.engine.Encode(&w.tile)
		} else if b.decodeTile(w, first, dirty); b.op == verify && w.stats.Failed > 0 {
			parts.Abandon()
		}
		clear(w.tile.Words) // a pooled worker must not keep the frames alive
		w.tile.Words = w.tile.Words[:0]
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stats.Repaired, b.stats.Failed, b.stats.Changed = b.stats.Repaired+w.stats.Repaired, b.stats.Failed+w.stats.Failed, b.stats.Changed+w.stats.Changed
	b.positions = append(b.positions, w.positions...)
}

func (b *batch) decodeTile(w *worker, first int, dirty uint64) {
	p := &b.code.params
	next, _ := slices.BinarySearch(b.erased, first*p.N)
	for lane, symbols := range w.tile.Words {
		word := first + lane
		for w.erased = w.erased[:0]; next < len(b.erased) && b.erased[next]-word*p.N < p.N; next++ {
			w.erased = append(w.erased, b.erased[next]-word*p.N)
		}
		var fixes []grs16.Fix
		ok := len(w.erased) <= p.N-p.K
		if ok && (dirty>>lane&1 == 0 || !b.code.engine.Dirty(&w.tile, lane)) {
			continue
		} else if ok = ok && b.op != verify; ok {
			fixes, ok = b.code.engine.Solve(&w.tile, w.erased, b.code.options.MaxErrors)
		}
		count := len(fixes)
		if w.stats.Changed += count; ok {
			w.stats.Repaired++
		} else {
			w.stats.Failed, count = w.stats.Failed+1, -1
		}
		if b.counts != nil {
			b.counts[word] = count
		}
		for _, fix := range fixes {
			if symbols[fix.Position*p.Interleave] ^= fix.Value; b.op == decodePositions {
				w.positions = append(w.positions, b.start(word)+fix.Position*p.Interleave)
			}
		}
	}
}
