package leopard

// Finding errors, in 16 bits. A column that does not fit the erasures is solved on its own, from
// syndromes that leave the erasures out. Those take O(n log n) for 64 columns, and e errors then
// take O(n·e). The values of the erasures come from the FFT, for the whole strip.
//
// When two columns blame the same shard, the shards that they blame become suspects, which are
// erased for as long as that explains the columns. Whatever fits a column within half the
// distance is what solving it would have found.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/vec"
)

// replans is how often the suspects may change within a strip.
const replans = 3

// newPositions returns the locators of the shards, in the order of the shards.
func (c *Code) newPositions() *grs16.Positions {
	locators := make([]uint16, c.data+c.parity)
	for shard := range locators {
		locators[shard] = uint16(c.position(shard))
	}
	return grs16.NewPositions(c.wide, locators, c.parity/2)
}

// A search is a Worker's memory for finding errors.
type search struct {
	suspects, beside *Plan // the first has the erasures of the second too

	solver    grs16.Solver
	syndromes syndromeCache

	solved, open []uint64 // columns
	masks        []uint64
	fixes        []fix // of the solved columns, and never of an erased shard
	latest       []int // the shards that the last column blamed

	errors  []vec.Row
	slot    []int32 // by shard, 1 + the number of its run in errors
	touched []int
	leaks   []leak
}

type fix struct {
	shard, column int32
	value         uint16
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

// Find decodes the columns from from to to−1, with some erasures and at most so many other
// errors in each. It returns to, or else the offset of the first column that fails, and whether
// it met any erasure or error.
//
// Unless take is nil, it gets what to add to each strip of each shard that is erased or wrong,
// strip by strip. It may change the shards there.
func (w *Worker) Find(p *Plan, most, from, to int, take func(shard, at int, errors []vec.Row)) (end int, dirty bool) {
	s := &w.search
	if s.beside != p {
		s.suspects, s.beside = p, p
	}
	for ; w.nextResidue(from, to); from += w.width {
		if w.code.wide.Rows.Union(w.sum[:w.code.parity*w.length]) == 0 && len(p.erased) == 0 {
			continue
		}
		dirty = true
		if column, ok := w.solveStrip(p, min(most, (w.code.parity-len(p.erased))/2)); !ok {
			return from + column/32*Granule + column%32, true
		}
		if take != nil {
			w.deliver(take)
		}
	}
	return to, dirty
}

// reopen sets the open columns to those that are not solved, and that the suspects do not explain.
func (w *Worker) reopen() (count int) {
	c, s := w.code, &w.search
	w.multiply(s.suspects)
	clear(s.open)
	excess := w.product[(c.block-c.parity+len(s.suspects.erased))*w.length:]
	s.masks = slices.Grow(s.masks[:0], len(excess))[:len(excess)]
	c.wide.Rows.NonZero(s.masks, excess)
	for masks := s.masks; len(masks) > 0; masks = masks[w.length:] {
		for i, lanes := range masks[:w.length] {
			s.open[i/2] |= lanes &^ s.solved[i/2]
		}
	}
	for _, lanes := range s.open {
		count += vec.Count(lanes)
	}
	return count
}

func (w *Worker) solveStrip(p *Plan, most int) (failed int, ok bool) {
	s := &w.search
	s.solved, s.open = append(s.solved[:0], make([]uint64, w.length/2)...), append(s.open[:0], make([]uint64, w.length/2)...)
	s.fixes, s.latest = s.fixes[:0], s.latest[:0]
	s.syndromes.forget()
	for left, plans := w.reopen(), 0; left > 0; {
		row := slices.IndexFunc(s.open, func(lanes uint64) bool { return lanes != 0 })
		lane := vec.Lowest(s.open[row])
		blamed, ok := w.solveColumn(p, most, row*vec.Lanes+lane)
		if !ok {
			return row*vec.Lanes + lane, false
		}
		s.open[row], s.solved[row], left = s.open[row]&^(1<<lane), s.solved[row]|1<<lane, left-1
		both := union(blamed, s.latest)
		if recurs := len(both) < len(blamed)+len(s.latest); recurs && left > 4 && plans < replans {
			for _, suspects := range [...][]int{union(both, s.suspects.erased), union(both, p.erased), union(blamed, p.erased)} {
				if len(suspects)-len(p.erased) <= most {
					s.suspects, plans = w.code.Plan(suspects), plans+1
					left = w.reopen()
					break
				}
			}
		}
		s.latest = blamed
	}
	return 0, true
}

func union(a, b []int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// solveColumn adds the fixes of a column, and returns the shards beside the erasures that it blames.
func (w *Worker) solveColumn(p *Plan, most, column int) (blamed []int, ok bool) {
	c, s, f := w.code, &w.search, w.code.wide.Field
	syndromes := w.syndromes(p, column)
	found, ok := s.solver.Solve(c.positions(), syndromes, nil, most)
	if !ok {
		return nil, false
	}
	for _, y := range found {
		shard := y.Position
		if p.erases(shard) {
			return nil, false // Λ is zero there, so no error has these syndromes
		}
		value := f.Div(y.Value, c.lambda(p, shard))
		s.fixes = append(s.fixes, fix{int32(shard), int32(column), value})
		blamed = append(blamed, shard)
	}
	return blamed, true
}

// deliver follows solveStrip.
func (w *Worker) deliver(take func(shard, at int, errors []vec.Row)) {
	s, total := &w.search, len(w.shards)
	if len(s.fixes) == 0 {
		w.errors(s.suspects, total, func(shard int, run []vec.Row) { take(shard, w.at, w.stored(run)) })
		return
	}
	all := vec.Resize(&s.errors, min(total, len(s.suspects.erased)+len(s.fixes))*w.length)
	s.slot, s.touched = append(s.slot[:0], make([]int32, total)...), s.touched[:0]
	runOf := func(shard int) []vec.Row {
		if s.slot[shard] == 0 {
			clear(w.run(all, len(s.touched)))
			s.touched = append(s.touched, shard)
			s.slot[shard] = int32(len(s.touched))
		}
		return w.run(all, int(s.slot[shard])-1)
	}
	w.listLeaks()
	w.errors(s.suspects, total, func(shard int, run []vec.Row) {
		if s.beside.erases(shard) {
			w.cancelLeaks(shard, run)
		} else {
			s.clearSolved(run)
		}
		copy(runOf(shard), run)
	})
	for _, f := range s.fixes {
		vec.SetSymbol(runOf(int(f.shard)), int(f.column), f.value)
	}
	for _, shard := range s.touched {
		take(shard, w.at, w.stored(runOf(shard)))
	}
}

// listLeaks finds the fixes that the suspects do not cover.
func (w *Worker) listLeaks() {
	c, s := w.code, &w.search
	s.leaks = s.leaks[:0]
	if len(s.beside.erased) == 0 {
		return // there is nothing for them to leak into
	}
	for _, f := range s.fixes {
		shard := int(f.shard)
		if s.suspects.erases(shard) {
			continue
		}
		weighted := c.wide.Field.Mul(f.value, c.lambda(s.suspects, shard))
		s.leaks = append(s.leaks, leak{f.column, uint16(c.position(shard)), weighted})
	}
}

// cancelLeaks makes what the suspects' plan found for an erased shard right in the solved columns too.
func (w *Worker) cancelLeaks(shard int, run []vec.Row) {
	c, s, f := w.code, &w.search, w.code.wide.Field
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
	for row, lanes := range s.solved {
		for ; lanes != 0; lanes &= lanes - 1 {
			vec.SetSymbol(run, row*vec.Lanes+vec.Lowest(lanes), 0)
		}
	}
}

// Wide returns the kernels of the code's field.
func (c *Code) Wide() *vec.Wide { return c.wide }

// Equations returns each shard's X and Λ(X), as syndromes.go has them.
func (c *Code) Equations(p *Plan) (locators, multipliers []uint16) {
	for shard := range c.data + c.parity {
		locators = append(locators, uint16(c.position(shard)))
		multipliers = append(multipliers, c.lambda(p, shard))
	}
	return locators, multipliers
}
