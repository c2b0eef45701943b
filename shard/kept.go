package shard

// Reading a stripe is most of the cost of repairing it. So where a few shards are bad
// throughout, the judge keeps their errors as it goes, as far as there is room, and those
// columns are not read again.

import (
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

const keptRows = 1 << 20 / vec.Lanes

// A keeper holds the errors of some pieces of one region.
type keeper struct {
	pieces []burst
	rows   []vec.Row
}

var keepers = sync.Pool{New: func() any { return new(keeper) }}

// forget gives up the region's keeper, if it has one.
func (r *region) forget() {
	if k := r.keeper; k != nil {
		k.pieces, k.rows, r.keeper = k.pieces[:0], k.rows[:0], nil
		keepers.Put(k)
	}
}

// advance is skipConsistent for the shards that are not bad, within a sector.
func (k *keeper) advance(w *worker, bad set, from, to int) int {
	each, used := tiles(to-from), len(k.rows)
	// Short pieces are not worth their room.
	if each < sector/vec.Lanes/2 || used+each*w.view.checks > keptRows {
		return w.skipConsistent(w.checking(bad), from, to)
	}
	if k.rows == nil {
		k.rows = make([]vec.Row, 0, keptRows)
	}
	end := w.examine(k.rows[used:cap(k.rows)], bad, from, to)
	if end > from {
		k.rows = k.rows[:used+each*bad.size()]
		k.pieces = append(k.pieces, burst{Extent{from, end}, bad, k.rows[used:]})
	}
	return end
}

// errorsOf returns those of some columns, if they are the last that were kept. k may be nil.
func (k *keeper) errorsOf(e Extent) []vec.Row {
	if k == nil || len(k.pieces) == 0 || k.pieces[len(k.pieces)-1].Extent != e {
		return nil
	}
	return k.pieces[len(k.pieces)-1].errors
}
