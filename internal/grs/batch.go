package grs

import (
	"fmt"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/frame"
	"github.com/rsmend/rsmend/internal/parallel"
)

// Stats counts what a batch held.
type Stats struct{ Words, Repaired, Failed, Changed int }

func (s *Stats) add(t Stats) {
	s.Repaired += t.Repaired
	s.Failed += t.Failed
	s.Changed += t.Changed
}

type operation int

const (
	encode operation = iota
	verify           // counts one failure at the first damage, and stops
	decode
	decodePositions
)

// A batch is one call's work, as one goroutine sees it.
type batch struct {
	code    *Frames
	scratch *Scratch
	op      operation
	frames  []byte
	erased  keyList
	counts  []int
	stats   Stats
}

// check returns an error, with no package prefix, unless frames can be worked on.
func (f *Frames) check(frames []byte, op operation) error {
	if err := frame.Whole(frames, f.size); err != nil {
		return err
	}
	field := f.spec.Field
	if field.Bits() == 8 {
		return nil
	}
	err := CheckSymbols(field, frames, 0)
	if err == nil || op != encode {
		return err
	}
	// Parity that is about to be overwritten may hold anything.
	data, parity := f.spec.Parts()
	data, parity = data*f.depth, parity*f.depth
	for at := 0; at < len(frames); at += f.size {
		if err := CheckSymbols(field, frames[at+data:][:(f.n-f.r)*f.depth], at+data); err != nil {
			return err
		}
	}
	for at := 0; at < len(frames); at += f.size {
		clear(frames[at+parity:][:f.r*f.depth])
	}
	return nil
}

// Encode writes the parity of every frame. Like all the errors of Frames but
// ErrUncorrectable, its error has no package prefix.
func (f *Frames) Encode(frames []byte) error {
	_, _, err := f.do(encode, frames, nil, nil, nil)
	return err
}

// Verify reports whether every word is a codeword.
func (f *Frames) Verify(frames []byte) (bool, error) {
	stats, _, err := f.do(verify, frames, nil, nil, nil)
	return err == nil && stats.Failed == 0, err
}

// Decode repairs what it can, and counts the rest as failed.
func (f *Frames) Decode(frames []byte, erasures, counts []int) (Stats, error) {
	stats, _, err := f.do(decode, frames, erasures, counts, nil)
	return stats, err
}

// DecodePositions is Decode, and appends the offsets that changed, in order.
func (f *Frames) DecodePositions(frames []byte, erasures, counts, positions []int) (Stats, []int, error) {
	return f.do(decodePositions, frames, erasures, counts, positions)
}

// DecodeFrame is Decode on the caller's goroutine, which lets the arguments stay
// on the caller's stack.
func (f *Frames) DecodeFrame(frame []byte, erasures []int) (Stats, error) {
	if len(frame) != f.size {
		return Stats{}, fmt.Errorf("the frame has %d bytes, not %d", len(frame), f.size)
	}
	s := GetScratch()
	defer s.Release()
	b, err := f.newBatch(s, decode, frame, erasures, nil)
	if err == nil {
		b.run(0, b.stats.Words)
		b.flush()
	}
	return b.stats, err
}

func (f *Frames) newBatch(s *Scratch, op operation, frames []byte, erasures, counts []int) (b batch, err error) {
	if err := f.check(frames, op); err != nil {
		return b, err
	}
	words := len(frames) / f.n
	if counts != nil && len(counts) != words {
		return b, fmt.Errorf("counts has %d slots for %d codewords", len(counts), words)
	}
	keys, err := f.erasureKeys(&s.erasures, erasures, len(frames))
	if err != nil {
		return b, err
	}
	clear(counts)
	s.positions, s.pack.count = s.positions[:0], 0
	return batch{f, s, op, frames, keys, counts, Stats{Words: words}}, nil
}

func (f *Frames) do(op operation, frames []byte, erasures, counts, positions []int) (Stats, []int, error) {
	s := GetScratch()
	defer s.Release()
	b, err := f.newBatch(s, op, frames, erasures, counts)
	if err != nil {
		return Stats{}, positions, err
	}
	if workers := min(f.workers, len(frames)/bytesPerWorker); workers > 1 {
		b.share(workers)
	} else {
		b.run(0, b.stats.Words)
		b.flush()
	}
	slices.Sort(s.positions)
	return b.stats, append(positions, s.positions...), nil
}

// run works on the words from first, which starts a group, to end−1. Some may
// be left in the pack.
func (b *batch) run(first, end int) {
	list := b.erased
	if first > 0 {
		list = list.from(first * b.code.n)
	}
	for word := first; word < end && (b.op != verify || b.stats.Failed == 0); word += b.code.groupWords() {
		g := b.code.group(word, first, end)
		if b.op == encode {
			b.encodeGroup(g)
			continue
		}
		erasures := len(list.keys) > 0 && list.keys[0]-word*b.code.n < b.code.groupBytes()
		if erasures {
			list = b.code.place(&b.scratch.erasures, g, list)
		}
		b.decodeGroup(g, erasures)
	}
}

// BenchmarkGiB sets these, on two cores.
const (
	bytesPerWorker = 128 << 10 // less does not repay waking a goroutine

	// Several parts each even out the load. Long ones keep the prefetching going.
	partsPerWorker          = 8
	leastPart, greatestPart = 64 << 10, 4 << 20
)

// A sharedBatch is a batch on its way through a parallel loop.
type sharedBatch struct {
	template  batch
	partWords int

	sync.Mutex
	stats     Stats
	positions []int
}

var sharedBatches = sync.Pool{New: func() any { return new(sharedBatch) }}

func (b *batch) share(workers int) {
	shared := sharedBatches.Get().(*sharedBatch)
	shared.template, shared.stats, shared.positions = *b, Stats{}, shared.positions[:0]
	part := min(max(len(b.frames)/workers/partsPerWorker, leastPart), greatestPart)
	shared.partWords = max(1, part/b.code.groupBytes()) * b.code.groupWords()
	parallel.Run(shared, (b.stats.Words-1)/shared.partWords+1, workers)
	b.stats.add(shared.stats)
	b.scratch.positions = append(b.scratch.positions, shared.positions...)
	shared.template = batch{}
	sharedBatches.Put(shared)
}

func (shared *sharedBatch) Work(parts *parallel.Parts) {
	b := shared.template
	b.scratch = GetScratch()
	defer b.scratch.Release()
	b.scratch.positions, b.scratch.pack.count = b.scratch.positions[:0], 0
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		first := part * shared.partWords
		b.run(first, first+min(shared.partWords, b.stats.Words-first))
		if b.op == verify && b.stats.Failed > 0 {
			parts.Abandon()
		}
	}
	b.flush()
	shared.Lock()
	defer shared.Unlock()
	shared.stats.add(b.stats)
	shared.positions = append(shared.positions, b.scratch.positions...)
}
