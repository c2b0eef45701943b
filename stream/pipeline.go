package stream

// Reading, coding and writing on several goroutines. Moving a block from one core's
// cache to another's costs more than coding it, so each goroutine sees its own blocks
// through. It reads its next before it writes the one in hand, and by then it is known
// that a whole block follows that one.

import (
	"io"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/internal/disk"
)

// maxLanes bounds the memory. Reading and writing take turns, so more would gain little.
const maxLanes = 3

type pipeline struct {
	writer *Writer
	src    io.Reader

	reading sync.Mutex
	whole   int // blocks read so far
	total   int64
	readErr error // what ended the input

	writing sync.Mutex // guards the writer's next and err too
	turn    sync.Cond
	written atomic.Int64
	stopped atomic.Bool // a write has failed
}

// overlap goes on from a Writer that holds a block and nothing after it. It leaves the
// last whole block held, and the rest filling.
func (w *Writer) overlap(src io.Reader) (int64, error) {
	p := &pipeline{writer: w, src: src, whole: 1}
	p.turn.L = &p.writing
	first := w.held
	w.held = nil
	release(&w.filling)
	var helpers sync.WaitGroup
	for range min(maxLanes, len(w.encoder.workers)) - 1 {
		helpers.Go(func() { p.lane(nil) })
	}
	p.lane(first)
	helpers.Wait()
	return p.total, p.readErr
}

// lane starts with block 0, if it is given that.
func (p *pipeline) lane(data []byte) {
	w := p.writer
	e := encoder{coder: coder{backend: w.encoder.backend, headerCode: w.encoder.headerCode, workers: make([]worker, 1)}}
	var spare []byte
	defer release(&data, &spare)
	defer e.release()
	for number, last := 0, -1; last < 0; {
		var hash uint64
		var err error
		if data != nil {
			hash, err = xxh3.Hash(data), e.encode(data, w.parity)
		}
		var next int
		if next, last = p.read(&spare); data != nil && number == last {
			w.held, data = data, nil
		} else if data != nil {
			p.write(number, &e, hash, err)
		}
		number, data, spare = next, spare, data
	}
}

// read fills a buffer with the next block and returns its number. If there is none, it
// returns the number of the last instead.
func (p *pipeline) read(buffer *[]byte) (number, last int) {
	if !soon(p.reading.TryLock) {
		p.reading.Lock()
	}
	defer p.reading.Unlock()
	w := p.writer
	if p.readErr != nil || p.stopped.Load() {
		return -1, p.whole - 1
	}
	b := reserve((*buffer)[:0], w.full)
	for len(b) < w.full && p.readErr == nil {
		var n int
		n, p.readErr = disk.ReadSome(p.src, b[len(b):min(w.full, len(b)+maxRead)])
		b, p.total = b[:len(b)+n], p.total+int64(n)
	}
	if *buffer = b; len(b) < w.full {
		w.filling, *buffer = b, nil
		return -1, p.whole - 1
	}
	p.whole++
	return p.whole - 1, -1
}

// write waits for a block's turn. err is that of encoding it.
func (p *pipeline) write(number int, e *encoder, hash uint64, err error) {
	due := func() bool { return p.written.Load() == int64(number) }
	if !soon(func() bool { return due() && p.writing.TryLock() }) {
		p.writing.Lock()
	}
	defer p.writing.Unlock()
	for !due() {
		p.turn.Wait()
	}
	if w := p.writer; w.err == nil {
		if w.err = err; err == nil {
			w.writeEncoded(e, hash)
		}
		p.stopped.Store(w.err != nil)
	}
	p.written.Add(1)
	p.turn.Broadcast()
}

// soon reports whether ready comes true within about the time that a block takes. A lane
// that slept instead would wake so late that the other had to sleep too, and so on.
func soon(ready func() bool) bool {
	const patience = 500 * time.Microsecond
	for start := time.Now(); !ready(); runtime.Gosched() {
		if time.Since(start) > patience {
			return false
		}
	}
	return true
}
