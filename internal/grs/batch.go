package grs

// Walking through a batch group by group, on one goroutine or several.

import (
	"sync"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/parallel"
)

// An operation is what a call does to its frames.
type operation int

const (
	encode operation = iota
	verify           // counts a failure at the first damage, and stops
	decode
	decodePositions // also lists the offsets that it changes
)

// A batch is one call's work, as one goroutine sees it. Its words are numbered from 0, frame by
// frame. Goroutines that share a call take different words, so they write to different bytes
// of frames and different slots of counts.
type batch struct {
	layout  *Frames
	scratch *Scratch // this goroutine's own
	op      operation
	frames  []byte
	erased  keyList
	counts  []int // by word, or nil; all 0 at first, so a clean word needs no write
	stats   Stats // Words is of the whole call, and the rest of this goroutine's share
}

// answered reports whether the rest of the words cannot change the result.
func (b *batch) answered() bool { return b.op == verify && b.stats.Failed > 0 }

// runAlone does the whole batch on the caller's goroutine.
func (b *batch) runAlone() {
	b.run(0, b.stats.Words)
	b.flushPack()
}

// run works on the words from first, which starts a group, to end−1. Some may
// be left in the pack.
func (b *batch) run(first, end int) {
	f := b.layout
	erased := b.erased // those that have not been placed
	if first > 0 {
		erased = erased.from(first * f.code.n)
	}
	for word := first; word < end && !b.answered(); word += f.groupWords() {
		g := f.group(word, first, end)
		if b.op == encode {
			f.encodeGroup(b.scratch, b.frames, g)
			continue
		}
		hasErasures := len(erased.keys) > 0 && erased.keys[0]-word*f.code.n < f.groupBytes()
		if hasErasures {
			erased = b.scratch.erasures.place(f, g, erased)
		}
		if f.fillsTiles(g.words) {
			b.decodeTiles(g, hasErasures)
		} else {
			b.decodeWords(g, hasErasures)
		}
	}
}

// A sharedBatch is a batch on its way through a parallel loop. It is pooled, because whatever
// other goroutines can see lies on the heap.
type sharedBatch struct {
	template  batch // each goroutine works on a copy; zero while in the pool
	partWords int   // a whole number of groups

	mu        sync.Mutex // guards the totals of the goroutines that have finished
	stats     Stats
	positions []int
}

var sharedBatches = sync.Pool{New: func() any { return new(sharedBatch) }}

// runShared is runAlone on so many goroutines.
func (b *batch) runShared(workers int) {
	partBytes := len(b.frames) / workers / partsPerWorker
	partBytes = min(max(partBytes, minPartBytes), maxPartBytes)
	partGroups := max(1, partBytes/b.layout.groupBytes())

	shared := sharedBatches.Get().(*sharedBatch)
	shared.template = *b
	shared.partWords = partGroups * b.layout.groupWords()
	shared.stats = Stats{}
	shared.positions = shared.positions[:0]
	parallel.Run(shared, shared.words().Parts(shared.partWords), workers)

	b.stats.add(shared.stats)
	b.scratch.positions = append(b.scratch.positions, shared.positions...)
	shared.template = batch{}
	sharedBatches.Put(shared)
}

func (shared *sharedBatch) words() interval.Interval[int] {
	return interval.Of(0, shared.template.stats.Words)
}

// Work is one goroutine's share of the loop.
func (shared *sharedBatch) Work(parts *parallel.Parts) {
	b := shared.template
	b.scratch = GetScratch()
	defer b.scratch.Release()
	b.scratch.startBatch()
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		words := shared.words().Part(shared.partWords, part)
		b.run(words.Start, words.End)
		if b.answered() {
			parts.Abandon()
		}
	}
	b.flushPack()

	shared.mu.Lock()
	defer shared.mu.Unlock()
	shared.stats.add(b.stats)
	shared.positions = append(shared.positions, b.scratch.positions...)
}
