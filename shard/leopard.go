package shard

// Leopard stripes. In 8 bits they are a matrix like the others, with a quicker way to encode and
// to rebuild. In 16 bits nothing else in this package applies: see also long*.go.

import (
	"crypto/subtle"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/internal/parallel"
)

// leopardSpec has the multipliers Π (X + X_l), over the unused positions l of the first block.
func leopardSpec(f *gf256.Field, data, parity int) grs.Spec {
	s, block := grs.Spec{Field: f, Checks: parity, Basis: leopard.Basis8}, leopard.Block(parity)
	for _, position := range slices.Concat(between(block, block+data).list(), between(0, parity).list()) {
		v := byte(1)
		for l := parity; l < block; l++ {
			v = f.Mul(v, leopard.Basis8.Of(byte(position^l)))
		}
		s.Locators, s.Multipliers = append(s.Locators, leopard.Basis8.Of(byte(position))), append(s.Multipliers, v)
	}
	return s
}

// long reports whether the symbols have 16 bits.
func (c *Codec) long() bool { return c.options.matrix == Leopard16 }

// transforming reports whether the FFT is the way to compute so many shards. BenchmarkLeopard has
// shapes on either side.
func (c *Codec) transforming(outputs int) bool {
	return c.long() || c.fft != nil && outputs >= 16 && c.data >= 16
}

// A sharing is a task on the columns of a Leopard stripe, in parts of whole sectors.
type sharing struct {
	codec  *Codec
	shards [][]byte
	Extent
	each int
	do   func(w *leopard.Worker, part Extent) bool
}

// share calls off the parts after one for which do returns false.
func (c *Codec) share(shards [][]byte, e Extent, do func(w *leopard.Worker, part Extent) bool) {
	s := sharing{c, shards, e, c.partColumns(false), do}
	parallel.Run(&s, (e.End-1)/s.each-e.Start/s.each+1, max(1, c.goroutines(e.length())))
}

func (s *sharing) Work(parts *parallel.Parts) {
	w := s.codec.fft.NewWorker(s.shards)
	defer w.Release()
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		start := (s.Start/s.each + part) * s.each
		if !s.do(w, Extent{max(start, s.Start), start + min(s.each, s.End-start)}) {
			parts.Abandon()
		}
	}
}

func (c *Codec) encodeByFFT(shards [][]byte, size int) {
	if c.goroutines(size) > 1 {
		c.share(shards, Extent{0, size}, func(w *leopard.Worker, e Extent) bool { w.Encode(shards[c.data:], e.Start, e.End, false); return true })
		return
	}
	w := c.fft.NewWorker(shards)
	defer w.Release()
	w.Encode(shards[c.data:], 0, size, false)
}

func (c *Codec) verifyByFFT(shards [][]byte, size int) bool {
	if c.goroutines(size) > 1 {
		var wrong atomic.Bool
		c.share(shards, Extent{0, size}, func(w *leopard.Worker, e Extent) bool {
			if !w.Verify(e.Start, e.End) {
				wrong.Store(true)
			}
			return !wrong.Load()
		})
		return !wrong.Load()
	}
	w := c.fft.NewWorker(shards)
	defer w.Release()
	return w.Verify(0, size)
}

// empties returns the shards that are missing.
func empties(shards [][]byte) (missing []int) {
	for i, s := range shards {
		if len(s) == 0 {
			missing = append(missing, i)
		}
	}
	return missing
}

func (c *Codec) rebuildByFFT(shards [][]byte, size int, wanted func(int) bool) {
	missing, found := empties(shards), slices.Clone(shards)
	for _, i := range missing {
		if wanted(i) {
			shards[i] = slices.Grow(shards[i], size)[:size]
		}
	}
	plan := c.fft.Plan(missing)
	c.share(found, Extent{0, size}, func(w *leopard.Worker, e Extent) bool { w.Rebuild(shards, plan, e.Start, e.End); return true })
}

// updateByFFT adds the parity of old + new.
func (c *Codec) updateByFFT(shards, newData [][]byte, size int) {
	changes, parity := make([][]byte, c.total()), make([][]byte, c.parity)
	w := c.fft.NewWorker(changes)
	defer w.Release()
	for at := 0; at < size; at += sector {
		n := min(sector, size-at)
		for i, s := range newData {
			if len(s) > 0 {
				changes[i] = slices.Grow(changes[i][:0], n)[:n]
				subtle.XORBytes(changes[i], s[at:][:n], shards[i][at:])
			}
		}
		for y := range parity {
			parity[y] = shards[c.data+y][at:]
		}
		w.Encode(parity, 0, n, true)
	}
}

func granuleError(size int) error {
	return fmt.Errorf("shard: %w: the shards have %d bytes, and Leopard needs a multiple of %d", ErrShardSize, size, leopard.Granule)
}
