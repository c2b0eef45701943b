package fftstripe

import (
	"crypto/subtle"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A Region is some columns of a wide stripe in which the same shards are lost: missing, or known to
// be bad. Like a stripe.Region it is judged first and mended afterwards, and each pass decodes it.
// Unlike one, it counts columns from the start of the stripe, it fills in the lost shards as it
// mends, and it knows no bursts.
type Region struct {
	code     *Code
	shards   [][]byte       // the whole stripe
	columns  stripe.Columns // whole granules
	lost     []int          // ascending, and no more than the parity
	erasures *leopard.Plan  // for those
}

// Region returns some columns of a stripe. The lost shards include all that are missing.
func (c *Code) Region(shards [][]byte, columns stripe.Columns, lost []int) *Region {
	return &Region{code: c, shards: shards, columns: columns, lost: lost, erasures: c.fft.Plan(lost)}
}

// Present returns the shards that are not lost, ascending. The caller must not change the list.
func (r *Region) Present() []int {
	if len(r.lost) == 0 {
		return r.code.everyShard()
	}
	return shardsBut(r.lost, len(r.shards))
}

// shardsBut returns all of a stripe's shards but those of an ascending list.
func shardsBut(lost []int, total int) []int {
	others := make([]int, 0, total-len(lost))
	for shard := range total {
		if len(lost) > 0 && lost[0] == shard {
			lost = lost[1:]
		} else {
			others = append(others, shard)
		}
	}
	return others
}

// Equations works out the checks that the present shards satisfy.
func (r *Region) Equations() *stripe.Equations {
	locators, multipliers := r.code.fft.Equations(r.erasures)
	return &stripe.Equations{Locators: locators, Multipliers: multipliers}
}

// Judge decodes the region up to the first column that fails. It only reads. A lost shard counts
// as damage.
//
// The observer, unless it is nil, is shown the errors of the shards that are present. Its
// PartMultiple is ignored, since wide shards are too short to share so. Instead the parts are the
// same for any number of goroutines.
func (r *Region) Judge(observer stripe.Observer) stripe.Damage {
	var total struct {
		mu     sync.Mutex
		damage stripe.Damage
	}
	r.code.eachPart(r.shards, r.columns, func(w *leopard.Worker, part stripe.Columns) bool {
		found := r.judgePart(w, part, observer)
		total.mu.Lock()
		defer total.mu.Unlock()
		total.damage.Merge(&found)
		return !found.Failed
	})
	return total.damage
}

func (r *Region) judgePart(w *leopard.Worker, part stripe.Columns, observer stripe.Observer) (found stripe.Damage) {
	var watcher stripe.Watcher // nil until the first error
	show := func(shard, at int, errors []vec.Row) {
		if r.isLost(shard) {
			return
		}
		if watcher == nil {
			watcher = observer.NewWatcher()
		}
		watcher.Add(shard, at, errors)
	}
	if observer == nil {
		show = nil
	}
	end, dirty := w.Find(r.erasures, r.code.maxErrors, part.Start, part.End, show)
	if watcher != nil {
		observer.Collect(watcher)
	}
	if dirty {
		found.Dirty = part
	}
	if end < part.End {
		found.Failed = true
		found.FailedAt = end
	}
	return found
}

func (r *Region) isLost(shard int) bool {
	_, lost := slices.BinarySearch(r.lost, shard)
	return lost
}

// Mend follows a Judge that found no failure. It adds the errors of the shards that are not missing
// to a tally, and in the mode Write it adds every error to dst. That is the same stripe, but with
// zeros in the place of each missing shard.
func (r *Region) Mend(dst [][]byte, mode stripe.Mode, tally *stripe.Tally) {
	var tallying sync.Mutex
	unit := r.code.Kernels().Rows
	r.code.eachPart(r.shards, r.columns, func(w *leopard.Worker, part stripe.Columns) bool {
		var wrong [stripe.SectorTiles]uint64
		w.Find(r.erasures, r.code.maxErrors, part.Start, part.End, func(shard, at int, errors []vec.Row) {
			if mode == stripe.Write {
				subtle.XORBytes(dst[shard][at:], dst[shard][at:], vec.Bytes(errors))
			}
			if len(r.shards[shard]) > 0 {
				unit.NonZero(wrong[:], errors)
				tallying.Lock()
				defer tallying.Unlock()
				tally.Add(shard, at, wrong[:len(errors)])
			}
		})
		return true
	})
}
