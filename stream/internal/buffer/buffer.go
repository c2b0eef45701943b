// Package buffer finds the memory in which blocks are read and written.
//
// A fresh buffer the size of a block costs more in page faults than the block costs to
// encode, so those are pooled. Smaller ones are simply allocated, so that a small stream
// needs little memory.
package buffer

import (
	"sync"

	"github.com/rsmend/rsmend/internal/memory"
)

// PooledSize is the capacity of every buffer in the pool. It is the size of the largest
// block, as a test in package block checks.
const PooledSize = 5_247_984

const (
	// maxSmall is the largest request that is allocated afresh. It is a judgement. If it is too
	// low, small streams hold megabytes; if too high, a profile of them shows page faults.
	maxSmall = 512 << 10

	// maxSlack bounds what is allocated beyond a request, so that a buffer that is too large
	// for the pool is not doubled. It is a judgement. TestReaderMemoryIsBounded logs what a
	// Reader holds in all, and fails only if that is more than the Reader promises.
	maxSlack = 2 * maxSmall
)

type pooled [PooledSize]byte

var pool = sync.Pool{New: func() any { return (*pooled)(memory.Large(PooledSize)) }}

// Reserve returns a buffer with the contents of b and a capacity of at least n. Unless that
// is b itself, b is released.
func Reserve(b []byte, n int) []byte {
	if n <= cap(b) {
		return b
	}
	var larger []byte
	if maxSmall < n && n <= PooledSize {
		larger = pool.Get().(*pooled)[:0]
	} else {
		// The slack spares a growing buffer a move at every step.
		larger = make([]byte, 0, n+min(n, maxSlack))
	}
	larger = append(larger, b...)
	Release(&b)
	return larger
}

// Resize returns n bytes of arbitrary value. Like Reserve, it reuses b or releases it.
func Resize(b []byte, n int) []byte { return Reserve(b[:0], n)[:n] }

// Release gives up buffers that came from this package, and sets them to nil. Nothing else
// may refer to their memory.
func Release(buffers ...*[]byte) {
	for _, b := range buffers {
		if cap(*b) == PooledSize {
			pool.Put((*pooled)((*b)[:PooledSize]))
		}
		*b = nil
	}
}
