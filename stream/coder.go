package stream

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

// A coder holds what encoding and decoding blocks have in common.
type coder struct {
	backend    kernels.Backend
	headerCode *rsmend.Code
	copies     []byte // the copies of the current block's header
	words      []byte // the columns of a narrow block
	workers    []worker
}

// A worker is one goroutine's scratch space.
type worker struct {
	strip   [][]byte // the pieces of one strip, as the shards of a stripe
	rebuilt []byte
	err     error
}

func newCoder(opts []Option) (coder, config, error) {
	c, err := newConfig(opts)
	if err != nil {
		return coder{}, c, err
	}
	code, err := codes.get(shape{headerParams, c.backend, 1}, newCode)
	return coder{
		backend:    c.backend,
		headerCode: code,
		workers:    make([]worker, min(c.workers, fullColumns/stripColumns)),
	}, c, err
}

// each calls job for every i below n, shared among the workers.
func (c *coder) each(n int, job func(w *worker, i int) error) error {
	var next atomic.Int32
	run := func(w *worker) {
		for w.err = nil; w.err == nil; {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			w.err = job(w, i)
		}
	}
	busy := c.workers[:max(1, min(n, len(c.workers)))]
	var wg sync.WaitGroup
	for i := 1; i < len(busy); i++ {
		wg.Go(func() { run(&busy[i]) })
	}
	run(&busy[0])
	wg.Wait()
	var err error
	for i := range busy {
		err = errors.Join(err, busy[i].err)
	}
	return err
}

// eachPiece calls do for the pieces of a block. A worker takes a run
// of them in order, because memory is far quicker along a row than down a strip.
func (c *coder) eachPiece(l *layout, do func(row, strip int)) {
	const runPieces = 256 // enough to be worth waking a goroutine for
	runRows := runPieces / max(l.strips, 1)
	_ = c.each(ceilDiv(l.rows, runRows), func(_ *worker, run int) error { // no job fails
		for row := run * runRows; row < min((run+1)*runRows, l.rows); row++ {
			for strip := range l.strips {
				do(row, strip)
			}
		}
		return nil
	})
}

// A shape is everything that a code is made from.
type shape struct {
	params  rsmend.Params
	backend kernels.Backend
	workers int
}

// stripShape is the shape of the codec whose stripes are a block's strips.
func (c *coder) stripShape(l *layout) shape {
	return shape{rsmend.Params{N: l.rows, K: l.dataRows}, c.backend, 1}
}

func newCode(s shape) (*rsmend.Code, error) {
	return rsmend.New(s.params, rsmend.WithBackend(s.backend), rsmend.WithConcurrency(s.workers))
}

func newCodec(s shape) (*shard.Codec, error) {
	return shard.NewCyclic(s.params, shard.WithBackend(s.backend), shard.WithConcurrency(s.workers))
}

// Making a code costs far more than using it on a small stream.
var (
	codes          = cache[*rsmend.Code]{limit: 16}
	encodingCodecs = cache[*shard.Codec]{limit: 16}
)

// A cache holds a limited number of codes, and empties when it is full.
type cache[Code any] struct {
	limit   int
	mu      sync.Mutex
	byShape map[shape]Code
}

func (c *cache[Code]) get(s shape, build func(shape) (Code, error)) (Code, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	code, ok := c.byShape[s]
	if ok {
		return code, nil
	}
	code, err := build(s)
	if err != nil {
		return code, fmt.Errorf("stream: %w", err)
	}
	if c.byShape == nil || len(c.byShape) >= c.limit {
		c.byShape = make(map[shape]Code)
	}
	c.byShape[s] = code
	return code, nil
}
