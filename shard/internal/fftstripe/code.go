// Package fftstripe does for Leopard's stripes what package stripe does for the others, with the
// FFTs of package leopard in place of matrices. It checks no arguments.
//
// In 8 bits, a Leopard stripe has a matrix too, and this is only a quicker way to encode, verify
// and rebuild many shards. With wide symbols it is the only way, and a [Region] also finds and
// mends errors.
//
// A stripe is given as shards and their size, which is a multiple of leopard.Granule. A shard that
// is missing has length 0.
package fftstripe

import (
	"crypto/subtle"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A Code is one shape of stripe. It is safe to share.
type Code struct {
	fft          *leopard.Code
	data, parity int
	maxErrors    int
	sharing      stripe.Sharing
	everyShard   func() []int // 0, 1, 2 and so on; it is made when it is first needed
}

// NewCode returns the code of 8 or 16 bits for a shape that fits. The options have been resolved.
func NewCode(bits, data, parity int, o settings.Options) *Code {
	return &Code{
		fft:        leopard.New(bits, data, parity, vec.ISA(o.Backend)),
		data:       data,
		parity:     parity,
		maxErrors:  o.MaxErrors,
		sharing:    stripe.NewSharing(data+parity, o.Workers),
		everyShard: sync.OnceValue(func() []int { return shardsBut(nil, data+parity) }),
	}
}

// Kernels returns those of the code's field.
func (c *Code) Kernels() *vec.Wide { return c.fft.Wide() }

// A partFunc does some columns. It returns false to call off the parts after them.
type partFunc func(w *leopard.Worker, part stripe.Columns) (goOn bool)

// eachPart shares some columns among goroutines. It allocates.
func (c *Code) eachPart(shards [][]byte, columns stripe.Columns, do partFunc) {
	c.sharing.RunInParts(&task{fft: c.fft, shards: shards, do: do}, columns)
}

type task struct {
	fft    *leopard.Code
	shards [][]byte
	do     partFunc
}

func (t *task) Work(parts stripe.Parts) {
	w := t.fft.NewWorker(t.shards)
	defer w.Release()
	for part := range parts.All {
		goOn := t.do(w, part)
		if !goOn {
			break
		}
	}
}

// What leopard.Worker.Encode does with the parity that it computes.
const (
	overwriteParity = false
	addToParity     = true
)

// Encode overwrites the parity of a stripe with no shard missing. On one goroutine it does not
// allocate.
func (c *Code) Encode(shards [][]byte, size int) {
	parity := shards[c.data:]
	if !c.sharing.IsParallel(size) {
		w := c.fft.NewWorker(shards)
		defer w.Release()
		w.Encode(parity, 0, size, overwriteParity)
		return
	}
	c.eachPart(shards, interval.Of(0, size), func(w *leopard.Worker, part stripe.Columns) bool {
		w.Encode(parity, part.Start, part.End, overwriteParity)
		return true
	})
}

// Verify reports whether the parity of a stripe with no shard missing is right. On one goroutine
// it does not allocate.
func (c *Code) Verify(shards [][]byte, size int) bool {
	if !c.sharing.IsParallel(size) {
		w := c.fft.NewWorker(shards)
		defer w.Release()
		return w.Verify(0, size)
	}
	var dirty atomic.Bool
	c.eachPart(shards, interval.Of(0, size), func(w *leopard.Worker, part stripe.Columns) bool {
		clean := w.Verify(part.Start, part.End)
		if !clean {
			dirty.Store(true)
		}
		return clean
	})
	return !dirty.Load()
}

// Rebuild computes the shards that are missing from found, and writes each to the same shard of
// dst, unless that is missing too.
func (c *Code) Rebuild(dst, found [][]byte, size int) {
	erasures := c.fft.Plan(stripe.Missing(found))
	c.eachPart(found, interval.Of(0, size), func(w *leopard.Worker, part stripe.Columns) bool {
		w.Rebuild(dst, erasures, part.Start, part.End)
		return true
	})
}

// Update brings the parity up to date with the data shards of newData that are not empty. The code
// is linear, so it adds the parity of old + new, a sector at a time.
func (c *Code) Update(shards, newData [][]byte, size int) {
	changes := make([][]byte, c.data+c.parity) // a stripe; its empty shards count as zeros
	parity := make([][]byte, c.parity)
	w := c.fft.NewWorker(changes)
	defer w.Release()
	for at := 0; at < size; at += stripe.Sector {
		length := min(stripe.Sector, size-at)
		for i, changed := range newData {
			if len(changed) > 0 {
				changes[i] = slices.Grow(changes[i][:0], length)[:length]
				subtle.XORBytes(changes[i], changed[at:][:length], shards[i][at:])
			}
		}
		for j := range parity {
			parity[j] = shards[c.data+j][at:]
		}
		w.Encode(parity, 0, length, addToParity)
	}
}
