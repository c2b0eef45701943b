package leopard

// Finding errors, in 16 bits. A column that does not fit the erasures is solved on its own, from
// syndromes that leave the erasures out. Those take O(n log n) for 64 columns, and e errors then
// take O(n·e). The values of the erasures come from the FFT, for the whole strip.
//
// Usually the same shards are wrong in every column. So when two columns in a row have an error in
// the same shard, their wrong shards become suspects, which are erased for as long as that explains
// the columns. Whatever fits a column within half the distance is what solving it would have found.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/vec"
)

// A search is a Worker's memory for finding errors. A column of the strip in hand is open until
// it is either explained by the suspects or solved on its own.
type search struct {
	given    *Plan // the caller's erasures
	suspects *Plan // those and the suspects; it lasts from strip to strip

	// Sets of columns, 64 to an element. They have none in common.
	solved, open []uint64

	fixes []fix // of the solved columns, and never of a shard that given erases

	solver    grs16.Solver
	syndromes syndromeCache
	nonZero   []uint64 // reopen's
	errors    shardErrors
	leaks     []leak
}

// A fix is the error of one symbol of the strip.
type fix struct {
	shard, column int32
	value         uint16
}

// usePlan starts again with no suspects.
func (s *search) usePlan(p *Plan) {
	s.given = p
	s.suspects = p
}

// Find decodes the columns from from to to−1, with some erasures and at most so many other
// errors in each. It returns to, or else the offset of the first column that fails, and whether
// it met any erasure or error.
//
// Unless take is nil, it gets what to add to each strip of each shard that is erased or wrong,
// strip by strip. It may change the shards there.
func (w *Worker) Find(p *Plan, most, from, to int, take func(shard, at int, errors []vec.Row)) (end int, dirty bool) {
	c := w.code
	if w.search.given != p {
		w.search.usePlan(p)
	}
	most = min(most, (c.parity-len(p.erased))/2)
	for s := range c.strips(from, to) {
		w.findResidue(s)
		if len(p.erased) == 0 && c.wide.Rows.Union(w.sum[:c.parity*w.runRows]) == 0 {
			continue
		}
		dirty = true
		failed, ok := w.solveStrip(most)
		if !ok {
			return s.Start + offsetOf(failed), true
		}
		if take != nil {
			w.deliver(take)
		}
	}
	return to, dirty
}

// solveStrip follows findResidue. It leaves no column open, or else returns the first that has
// more than so many errors.
func (w *Worker) solveStrip(most int) (failed int, ok bool) {
	s := &w.search
	s.solved = zeros(s.solved, w.runRows/planes)
	s.open = zeros(s.open, w.runRows/planes)
	s.fixes = s.fixes[:0]
	s.syndromes.forget()

	var previous []int // the wrong shards of the last column
	replans := 0
	open := w.reopen()
	for open > 0 {
		column := s.takeOpenColumn()
		open--
		wrong, ok := w.solveColumn(column, most)
		if !ok {
			return column, false
		}
		if open > fewColumns && replans < maxReplans {
			suspects := s.newSuspects(wrong, previous, most)
			if suspects != nil {
				s.suspects = w.code.Plan(suspects)
				replans++
				open = w.reopen()
			}
		}
		previous = wrong
	}
	return 0, true
}

// reopen finds the Z of the suspects. It opens the columns that they do not explain, unless
// those are solved, and returns how many. A column is explained if Z has a lower degree than Λ.
func (w *Worker) reopen() (count int) {
	c, s := w.code, &w.search
	w.multiply(&w.product, s.suspects)
	degree := c.block - c.parity + len(s.suspects.erased)
	excess := w.product[degree*w.runRows:]
	s.nonZero = slices.Grow(s.nonZero[:0], len(excess))[:len(excess)]
	c.wide.Rows.NonZero(s.nonZero, excess)

	clear(s.open)
	for rest := s.nonZero; len(rest) > 0; rest = rest[w.runRows:] {
		for row, lanes := range rest[:w.runRows] {
			s.open[row/planes] |= lanes &^ s.solved[row/planes]
		}
	}
	for _, lanes := range s.open {
		count += vec.Count(lanes)
	}
	return count
}

// takeOpenColumn returns the first, of which there is one, and counts it as solved.
func (s *search) takeOpenColumn() int {
	i := slices.IndexFunc(s.open, func(lanes uint64) bool { return lanes != 0 })
	lane := vec.Lowest(s.open[i])
	s.open[i] &^= 1 << lane
	s.solved[i] |= 1 << lane
	return i*vec.Lanes + lane
}

// solveColumn adds the fixes of a column, and returns its wrong shards, beside the given erasures.
func (w *Worker) solveColumn(column, most int) (wrong []int, ok bool) {
	c, s := w.code, &w.search
	syndromes := w.syndromes(s.given, column)
	found, ok := s.solver.Solve(c.positions(), syndromes, nil, most)
	if !ok {
		return nil, false
	}
	for _, weighted := range found {
		shard := weighted.Position
		if s.given.erases(shard) {
			return nil, false // Λ is zero there, so no error has these syndromes
		}
		value := c.wide.Field.Div(weighted.Value, c.lambda(s.given, shard))
		s.fixes = append(s.fixes, fix{shard: int32(shard), column: int32(column), value: value})
		wrong = append(wrong, shard)
	}
	return wrong, true
}

// newSuspects takes the wrong shards of the last two columns. If those have one in common it
// returns the shards to erase from now on, and otherwise nil.
//
// With more than most suspects, a column that fits them would prove nothing. So if there are too
// many it lets the oldest go: first the present suspects, and then those of the earlier column.
func (s *search) newSuspects(wrong, previous []int, most int) []int {
	both := union(wrong, previous)
	if len(both) == len(wrong)+len(previous) {
		return nil
	}
	limit := len(s.given.erased) + most
	erased := union(both, s.suspects.erased)
	if len(erased) > limit {
		erased = union(both, s.given.erased)
	}
	if len(erased) > limit {
		erased = union(wrong, s.given.erased) // which the solver kept within the limit
	}
	return erased
}

// union returns the numbers in either list, ascending.
func union(a, b []int) []int {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}

// zeros returns so many, in buffer if there is room.
func zeros[T any](buffer []T, n int) []T {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}
