package stripe

import (
	"sync"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// keptErrors carries errors from judging a region to mending it.
//
// Reading a stripe is most of the cost of repairing it. So where the same few shards are wrong
// throughout, the first scan keeps their errors, as far as there is room. The second takes each
// such segment for a Burst whose errors are known, and does not read the other shards again.
type keptErrors struct {
	segments []Burst   // ascending, and each within one sector
	rows     []vec.Row // the errors of them all; nil until the first, and then never moved
}

var keptPool = sync.Pool{New: func() any { return new(keptErrors) }}

func newKeptErrors() *keptErrors { return keptPool.Get().(*keptErrors) }

func (k *keptErrors) release() {
	k.segments = k.segments[:0]
	k.rows = k.rows[:0]
	keptPool.Put(k)
}

// wants reports whether a segment of so many columns is worth keeping, and there is room to try it.
// Trying takes a share of rows for each check, though only those of the suspects stay.
func (k *keptErrors) wants(columns, checks int) bool {
	share := tiles(columns)
	return share >= leastKeptTiles && len(k.rows)+share*checks <= keptRows
}

// explain is [Worker.explain], and keeps the errors. It follows wants.
func (k *keptErrors) explain(w *Worker, suspects Set, from, to int) int {
	if k.rows == nil {
		k.rows = make([]vec.Row, 0, keptRows)
	}
	used := len(k.rows)
	end := w.explain(k.rows[used:cap(k.rows)], suspects, from, to)
	if end > from {
		k.rows = k.rows[:used+tiles(to-from)*suspects.Len()]
		k.segments = append(k.segments, Burst{Columns: interval.Of(from, end), Shards: suspects, errors: k.rows[used:]})
	}
	return end
}

// errorsOf returns the errors of some columns if they are the segment that was kept last, or else nil.
func (k *keptErrors) errorsOf(columns Columns) []vec.Row {
	if len(k.segments) == 0 {
		return nil
	}
	last := &k.segments[len(k.segments)-1]
	if last.Columns != columns {
		return nil
	}
	return last.errors
}
