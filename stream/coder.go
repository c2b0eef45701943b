package stream

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/kernels"
)

// A coder holds what encoding and decoding blocks have in common. Both work on
// one strip at a time, copied into a frame that fits the processor's cache.
type coder struct {
	backend    kernels.Backend
	headerCode *rsmend.Code
	copies     []byte // the copies of the current block's header
	workers    []worker
}

// A worker is one goroutine's scratch space and tally.
type worker struct {
	frame    []byte
	erasures []int
	changed  int
	err      error
}

func newCoder(c config) (coder, error) {
	code, err := cachedCode(headerParams, c.backend)
	return coder{
		backend:    c.backend,
		headerCode: code,
		workers:    make([]worker, min(c.workers, fullColumns/stripColumns)),
	}, err
}

// stripCode returns the code whose frame is one strip. A narrow last strip
// fills the rest of its frame with zeros, which are codewords.
func (c *coder) stripCode(l *layout) (*rsmend.Code, error) {
	return cachedCode(rsmend.Params{N: l.rows, K: l.dataRows, Interleave: l.width(0)}, c.backend)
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

// Small blocks come in hundreds of shapes, each with a code of its own.
const maxCachedCodes = 32

type codeKey struct {
	params  rsmend.Params
	backend kernels.Backend
}

var codes = struct {
	sync.Mutex
	byKey map[codeKey]*rsmend.Code
}{byKey: make(map[codeKey]*rsmend.Code)}

func cachedCode(p rsmend.Params, b kernels.Backend) (*rsmend.Code, error) {
	codes.Lock()
	defer codes.Unlock()
	key := codeKey{p, b}
	if code := codes.byKey[key]; code != nil {
		return code, nil
	}
	code, err := rsmend.New(p, rsmend.WithBackend(b))
	if err != nil {
		return nil, fmt.Errorf("stream: %w", err)
	}
	if len(codes.byKey) == maxCachedCodes {
		clear(codes.byKey)
	}
	codes.byKey[key] = code
	return code, nil
}
