package stream

import (
	"io"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/buffer"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A pipeline reads, encodes and writes full blocks on several goroutines, as a parallel.Task.
//
// Moving a block from one core's cache to another's costs more than encoding it. So there are
// no stages: each goroutine sees its own blocks through, and they take turns to read and to write.
//
//	goroutine A:  encode 0,  read 2,    write 0,  encode 2,  read 4, …
//	goroutine B:  read 1,    encode 1,  read 3,   write 1,   encode 3, …
//
// A goroutine reads its next block before it writes the one in hand. By then it is known whether
// a full block follows that one. If none does, it may be the stream's last, and is not written.
type pipeline struct {
	coder  block.Coder // for one goroutine
	parity int
	source blockSource
	sink   blockSink

	first    []byte // block 0, which was read before the pipeline began
	lastFull []byte // is set by the goroutine that has it in hand at the end
}

// A pipelineResult is what a pipeline has done, and the data that it has left unwritten.
type pipelineResult struct {
	read           int64
	lastFull, rest []byte // a full block, and the shorter data that follows it
	readErr        error  // what ended the input, which may be io.EOF
	writeErr       error
}

// runPipeline writes first, which is a full block, and then what it reads from src. It takes
// over the buffer of first.
func runPipeline(out *blockWriter, coder block.Coder, first []byte, src io.Reader) pipelineResult {
	p := &pipeline{
		coder:  coder.Serial(),
		parity: out.next.Parity,
		source: blockSource{src: src, fullLength: len(first)},
		sink:   blockSink{out: out},
		first:  first,
	}
	p.sink.turn.L = &p.sink.mu
	workers := min(maxPipelineWorkers, coder.Workers())
	parallel.Run(p, workers, workers)
	return pipelineResult{
		read:     p.source.total,
		lastFull: p.lastFull,
		rest:     p.source.rest,
		readErr:  p.source.err,
		writeErr: p.sink.err,
	}
}

// Work is the life of one goroutine. The parts serve only to give block 0 to the first.
func (p *pipeline) Work(parts *parallel.Parts) {
	encoder := p.coder.NewEncoder()
	defer encoder.Release()
	var inHand, spare []byte
	defer buffer.Release(&inHand, &spare)

	number := 0 // of the block in hand
	part, _ := parts.Next()
	if part == 0 {
		inHand = p.first
	} else {
		var ok bool
		number, ok = p.source.read(&inHand, &p.sink.failed)
		if !ok {
			return
		}
	}
	for {
		hash := block.Hash(inHand)
		encodeErr := encoder.Encode(inHand, p.parity)
		next, outcome := p.readAfter(number, &spare)
		if outcome == noneFollows {
			p.lastFull = inHand
			inHand = nil
			return
		}
		p.sink.write(number, &encoder, hash, encodeErr)
		if outcome == othersHaveTheRest {
			return
		}
		number = next
		inHand, spare = spare, inHand
	}
}

// A readOutcome is what a goroutine learns by trying to read on from the block in hand.
type readOutcome int

const (
	gotAnother        readOutcome = iota // it has read a later full block
	othersHaveTheRest                    // the reading is over, and a later full block is in other hands
	noneFollows                          // the reading is over, and its block is the last full one
)

// readAfter reads into buf for the goroutine that has a block in hand. next is the number of the
// new block, if it got another.
func (p *pipeline) readAfter(inHand int, buf *[]byte) (next int, outcome readOutcome) {
	latest, ok := p.source.read(buf, &p.sink.failed)
	switch {
	case ok:
		return latest, gotAnother
	case latest == inHand:
		return 0, noneFollows
	}
	return 0, othersHaveTheRest
}

// A blockSource cuts an input into full blocks, for one goroutine at a time.
type blockSource struct {
	src        io.Reader
	fullLength int

	mu     sync.Mutex // guards src and what follows
	latest int        // the number of the latest full block
	total  int64      // bytes read
	rest   []byte     // what came after the last full block
	err    error      // what ended the input
}

// read fills a buffer with the next full block, unless the input ends or stop is set. Either way,
// it returns the number of the latest. If the input ends within the block, it takes the buffer.
func (s *blockSource) read(buf *[]byte, stop *atomic.Bool) (latest int, ok bool) {
	if !spinUntil(s.mu.TryLock) {
		s.mu.Lock()
	}
	defer s.mu.Unlock()
	if s.err != nil || stop.Load() {
		return s.latest, false
	}
	data := buffer.Resize(*buf, s.fullLength)
	filled := 0
	for filled < len(data) && s.err == nil {
		var n int
		n, s.err = disk.ReadSome(s.src, data[filled:min(len(data), filled+input.MaxRead)])
		filled += n
	}
	s.total += int64(filled)
	if filled < len(data) {
		s.rest = data[:filled]
		*buf = nil
		return s.latest, false
	}
	*buf = data
	s.latest++
	return s.latest, true
}

// A blockSink writes blocks in the order of their numbers, whichever goroutine has them.
type blockSink struct {
	mu   sync.Mutex // guards out and err
	turn sync.Cond  // signals that due has changed
	out  *blockWriter
	err  error // once it is set, blocks take their turns but are not written

	// These change under mu, and can be read without it.
	due    atomic.Int64 // the number of the block whose turn it is
	failed atomic.Bool  // err is set
}

// write waits for a block's turn, and then writes it, or else fails with the error of encoding it.
func (s *blockSink) write(number int, e *block.Encoder, dataHash uint64, encodeErr error) {
	s.lockInTurn(number)
	defer s.mu.Unlock()
	if s.err == nil {
		s.err = encodeErr
	}
	if s.err == nil {
		s.err = s.out.write(e, dataHash)
	}
	s.failed.Store(s.err != nil)
	s.due.Add(1)
	s.turn.Broadcast()
}

func (s *blockSink) lockInTurn(number int) {
	isDue := func() bool { return s.due.Load() == int64(number) }
	lockIfDue := func() bool { return isDue() && s.mu.TryLock() }
	if !spinUntil(lockIfDue) {
		s.mu.Lock()
	}
	for !isDue() {
		s.turn.Wait()
	}
}

// spinUntil calls try until it succeeds, or maxSpin has passed. A goroutine that slept instead
// would wake so late that the other had to sleep too, and so on.
func spinUntil(try func() bool) bool {
	start := time.Now()
	for !try() {
		if time.Since(start) > maxSpin {
			return false
		}
		runtime.Gosched()
	}
	return true
}
