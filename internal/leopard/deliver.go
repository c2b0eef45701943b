package leopard

// Putting a strip's errors together, shard by shard. They come from two sources. The suspects'
// plan gives whole runs, which are right in the columns that the suspects explain. The fixes are
// right in the other columns, but say nothing of the given erasures.

import "github.com/rsmend/rsmend/internal/vec"

// deliver follows solveStrip, and gives take the errors of each shard that is erased or wrong.
func (w *Worker) deliver(take func(shard, at int, errors []vec.Row)) {
	s, shards := &w.search, len(w.shards)
	if len(s.fixes) == 0 {
		w.eachErasure(s.suspects, shards, func(shard int, run []vec.Row) { take(shard, w.strip.Start, w.stored(run)) })
		return
	}

	s.errors.reset(shards, min(shards, len(s.suspects.erased)+len(s.fixes)), w.runRows)
	w.listLeaks()
	w.eachErasure(s.suspects, shards, func(shard int, run []vec.Row) {
		if s.given.erases(shard) {
			w.cancelLeaks(shard, run)
		} else {
			s.clearSolved(run)
		}
		copy(s.errors.of(shard), run)
	})
	for _, f := range s.fixes {
		vec.SetSymbol(s.errors.of(int(f.shard)), int(f.column), f.value)
	}
	for _, shard := range s.errors.shards {
		take(shard, w.strip.Start, w.stored(s.errors.of(shard)))
	}
}

// shardErrors has a run for each shard that is asked for. Those are usually few of many.
type shardErrors struct {
	shards  []int     // that have a run, in the order of the runs
	number  []int32   // by shard, 1 + the number of its run; 0 if it has none
	runs    []vec.Row // past those in use, anything
	runRows int
}

// reset drops every run, and makes room for so many of the shards to have one.
func (e *shardErrors) reset(shards, runs, runRows int) {
	e.shards = e.shards[:0]
	e.number = zeros(e.number, shards)
	vec.Resize(&e.runs, runs*runRows)
	e.runRows = runRows
}

// of returns a shard's run, which starts as zeros.
func (e *shardErrors) of(shard int) []vec.Row {
	if e.number[shard] == 0 {
		clear(e.runs[len(e.shards)*e.runRows:][:e.runRows])
		e.shards = append(e.shards, shard)
		e.number[shard] = int32(len(e.shards))
	}
	return e.runs[int(e.number[shard]-1)*e.runRows:][:e.runRows]
}

// A leak is an error e, at a position X that a plan does not erase. To what the plan finds for each
// erasure X_k of that column, it adds
//
//	e·Λ(X) / ((X + X_k)·Λ'(X_k)).
type leak struct {
	column   int32
	locator  uint16 // X
	weighted uint16 // e·Λ(X)
}

// listLeaks finds the fixes that the suspects do not cover.
func (w *Worker) listLeaks() {
	c, s := w.code, &w.search
	s.leaks = s.leaks[:0]
	if len(s.given.erased) == 0 {
		return // there is nothing for them to leak into
	}
	for _, f := range s.fixes {
		shard := int(f.shard)
		if s.suspects.erases(shard) {
			continue
		}
		weighted := c.wide.Field.Mul(f.value, c.lambda(s.suspects, shard))
		s.leaks = append(s.leaks, leak{column: f.column, locator: uint16(c.position(shard)), weighted: weighted})
	}
}

// cancelLeaks makes what the suspects' plan found for an erased shard right in the solved columns too.
func (w *Worker) cancelLeaks(shard int, run []vec.Row) {
	c, s := w.code, &w.search
	f := c.wide.Field
	erasure := uint16(c.position(shard))
	derivative := c.lambda(s.suspects, shard)
	for _, l := range s.leaks {
		column := int(l.column)
		leaked := f.Div(l.weighted, f.Mul(l.locator^erasure, derivative))
		vec.SetSymbol(run, column, vec.Symbol(run, column)^leaked)
	}
}

// clearSolved zeroes a suspect's errors in the solved columns, where the fixes have the last word.
func (s *search) clearSolved(run []vec.Row) {
	for i, lanes := range s.solved {
		for ; lanes != 0; lanes &= lanes - 1 {
			vec.SetSymbol(run, i*vec.Lanes+vec.Lowest(lanes), 0)
		}
	}
}
