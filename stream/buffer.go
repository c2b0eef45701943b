package stream

import (
	"io"
	"sync"

	"github.com/rsmend/rsmend/internal/memory"
)

// A fresh buffer the size of a block costs more in page faults than the block
// costs to encode, so those are pooled. Smaller ones are simply allocated, so
// that a small stream needs little memory.
const smallBuffer = 512 << 10

type largeBuffer [maxBlockSize]byte

var largeBuffers = sync.Pool{New: func() any { return (*largeBuffer)(memory.Large(maxBlockSize)) }}

// reserve returns b with the same contents and a capacity of at least n.
func reserve(b []byte, n int) []byte {
	if n <= cap(b) {
		return b
	}
	var larger []byte
	if n > smallBuffer && n <= len(largeBuffer{}) {
		larger = largeBuffers.Get().(*largeBuffer)[:0]
	} else {
		// The slack spares a growing buffer a move at every step.
		larger = make([]byte, 0, n+min(n, 2*smallBuffer))
	}
	larger = append(larger, b...)
	release(&b)
	return larger
}

// resize returns n bytes of arbitrary value, reusing b if it can.
func resize(b []byte, n int) []byte { return reserve(b[:0], n)[:n] }

// release gives up buffers that came from reserve. Nothing else may refer to them.
func release(buffers ...*[]byte) {
	for _, b := range buffers {
		if cap(*b) == len(largeBuffer{}) {
			largeBuffers.Put((*largeBuffer)((*b)[:cap(*b)]))
		}
		*b = nil
	}
}

// copyPadded fills dst with src and then zeros.
func copyPadded(dst, src []byte) { clear(dst[copy(dst, src):]) }

// spareRoom returns memory of w's in which to put together its next write, which saves
// a copy. A bytes.Buffer or a bufio.Writer may have some.
func spareRoom(w io.Writer) []byte {
	if w, ok := w.(interface{ AvailableBuffer() []byte }); ok {
		return w.AvailableBuffer()
	}
	return nil
}
