package stream

import (
	"sync"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream/internal/block"
)

// A blockCache keeps the blocks that a ReaderAt used last.
//
// Its own mutex is held only briefly. A slot's is held while its block is decoded or copied, so reads
// of different blocks go on at once. Whoever needs both takes the slot's first.
type blockCache struct {
	mu    sync.Mutex
	slots [cachedBlocks]slot
	clock int64 // counts the uses of slots
	stats Stats // of all the blocks that have been loaded
}

// A slot holds one block, or one gap between blocks.
type slot struct {
	lastUsed int64                    // by the cache's clock, and under its mutex
	output   interval.Interval[int64] // the offsets that it holds; changes only under both mutexes

	mu     sync.Mutex     // guards what follows
	blocks *block.Decoder // owns the memory of data; nil until the slot is first loaded
	data   []byte         // nil if it is all lost
	losses []*DamageError // of data in output
}

// slotFor returns the slot that holds an offset, or else the one that was used longest ago. It may have
// been loaded with something else by the time the caller has locked it.
func (c *blockCache) slotFor(offset int64) *slot {
	c.mu.Lock()
	defer c.mu.Unlock()
	best := &c.slots[0]
	for i := range c.slots {
		s := &c.slots[i]
		if s.output.Contains(offset) {
			best = s
			break
		}
		if s.lastUsed < best.lastUsed {
			best = s
		}
	}
	c.clock++
	best.lastUsed = c.clock
	return best
}

// noteLoaded records what a slot, which the caller has locked, now holds.
func (c *blockCache) noteLoaded(s *slot, output interval.Interval[int64], stats Stats) {
	c.mu.Lock()
	defer c.mu.Unlock()
	s.output = output
	c.stats.add(stats)
}

func (c *blockCache) totals() Stats {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.stats
}

// noteLoss takes every loss that a cursor meets while it loads the slot.
func (s *slot) noteLoss(loss *DamageError) {
	if loss.Length > 0 {
		s.losses = append(s.losses, loss)
	}
}

// copyOut fills p from an offset of the output. The slot must hold all of that.
func (s *slot) copyOut(p []byte, offset int64) {
	if s.data == nil {
		clear(p)
	} else {
		copy(p, s.data[offset-s.output.Start:])
	}
}

// lossesIn returns the slot's losses, cut down to a part of the output.
func (s *slot) lossesIn(part interval.Interval[int64]) (losses []*DamageError) {
	for _, loss := range s.losses {
		lost := interval.At(loss.Offset, loss.Length).Intersect(part)
		if !lost.Empty() {
			losses = append(losses, loss.withData(lost))
		}
	}
	return losses
}

// withData returns a copy of e that gives another part of the output as lost.
func (e *DamageError) withData(lost interval.Interval[int64]) *DamageError {
	changed := *e
	changed.Offset = lost.Start
	changed.Length = lost.Len()
	return &changed
}
