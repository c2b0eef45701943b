package block

import (
	"fmt"
	"sync"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

// A Coder says how blocks are to be computed: on which backend, and by how many goroutines.
// Neither affects the result. It never changes, and may be copied and shared.
type Coder struct {
	backend    kernels.Backend
	workers    int // at least 1
	headerCode *rsmend.Code
}

// NewCoder returns a Coder that shares each block among at most so many goroutines.
// It fails if the backend cannot run here.
func NewCoder(backend kernels.Backend, workers int) (Coder, error) {
	c := Coder{backend: backend, workers: workers}
	var err error
	c.headerCode, err = c.code(rsmend.Params{N: HeaderSize, K: fieldsEnd}, 1)
	return c, err
}

// Workers returns the number of goroutines that may work on a block.
func (c *Coder) Workers() int { return c.workers }

// Serial returns a Coder like c that uses only its caller's goroutine.
func (c *Coder) Serial() Coder {
	serial := *c
	serial.workers = 1
	return serial
}

// Making a code costs far more than using it on a small stream, so the process keeps some.
var (
	codes          = codeCache[*rsmend.Code]{limit: maxCachedCodes}
	encodingCodecs = codeCache[*shard.Codec]{limit: maxCachedCodes}
)

// code returns a code for words that lie in one buffer.
func (c *Coder) code(params rsmend.Params, workers int) (*rsmend.Code, error) {
	return codes.get(codeSpec{params: params, backend: c.backend, workers: workers}, newCode)
}

// codec returns a codec whose shards are the rows of a block, or of one strip.
func (c *Coder) codec(cache *codeCache[*shard.Codec], l *Layout, workers int) (*shard.Codec, error) {
	params := rsmend.Params{N: l.Rows, K: l.DataRows}
	return cache.get(codeSpec{params: params, backend: c.backend, workers: workers}, newCodec)
}

// A codeSpec is everything that a code is made from.
type codeSpec struct {
	params  rsmend.Params
	backend kernels.Backend
	workers int
}

func newCode(s codeSpec) (*rsmend.Code, error) {
	return rsmend.New(s.params, rsmend.WithBackend(s.backend), rsmend.WithConcurrency(s.workers))
}

func newCodec(s codeSpec) (*shard.Codec, error) {
	return shard.NewCyclic(s.params, shard.WithBackend(s.backend), shard.WithConcurrency(s.workers))
}

// A codeCache holds a limited number of codes, and empties when it is full. It is safe for
// concurrent use.
type codeCache[Code any] struct {
	limit  int
	mu     sync.Mutex
	bySpec map[codeSpec]Code
}

// get returns the code for a spec, which it builds if it does not have it.
func (c *codeCache[Code]) get(spec codeSpec, build func(codeSpec) (Code, error)) (Code, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if code, ok := c.bySpec[spec]; ok {
		return code, nil
	}
	code, err := build(spec)
	if err != nil {
		return code, fmt.Errorf("stream: %w", err)
	}
	if c.bySpec == nil || len(c.bySpec) >= c.limit {
		c.bySpec = make(map[codeSpec]Code)
	}
	c.bySpec[spec] = code
	return code, nil
}
