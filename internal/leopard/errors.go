package leopard

// Finding errors, in 16 bits. A column that does not fit the erasures is solved on its own, from
//
//	S_j = Σ v_y·y^j·r(y),  where v is Λ of the unused positions alone.
//
// When two columns blame the same shard, the shards that they blame become suspects, which are
// erased for as long as that explains the columns. Whatever fits a column within half the
// distance is what solving it would have found.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/vec"
)

const (
	// checksBytes bounds the matrix of checks that is kept; a larger one is made a part at a time.
	checksBytes = 8 << 20
	// replans is how often the suspects may change within a strip.
	replans = 3
)

// A finder is the tables for solving single columns.
type finder struct {
	positions   *grs16.Positions // by shard
	multipliers []uint16
	checks      vec.Constants // all, or none
}

func (c *Code) newFinder() *finder {
	logs, locators := c.locatorLogs(nil), make([]uint16, c.data+c.parity)
	f := &finder{multipliers: make([]uint16, len(locators))}
	for shard := range locators {
		locators[shard], f.multipliers[shard] = uint16(c.position(shard)), c.wide.Field.Power(logs(c.position(shard)))
	}
	if f.positions = grs16.NewPositions(c.wide, locators, c.parity/2); c.parity <= checksBytes/c.wide.Size(c.parity) {
		f.checks = c.checks(nil, f, 0, c.parity)
	}
	return f
}

// checks returns the rows of the matrix from first to end−1.
func (c *Code) checks(buffer vec.Constants, f *finder, first, end int) vec.Constants {
	field, entries := c.wide.Field, make([]uint16, (end-first)*c.parity)
	for y, v := range f.multipliers[c.data:] {
		entry := field.Mul(v, field.Pow(uint16(y), first))
		for at := y; at < len(entries); at += c.parity {
			entries[at], entry = entry, field.Mul(entry, uint16(y))
		}
	}
	return c.wide.Pack(buffer, entries)
}

// A search is a Worker's memory for finding errors.
type search struct {
	suspects, beside *Plan // the first has the erasures of the second too

	solver       grs16.Solver
	syndromes    []vec.Row
	syndromesRow int // which those are of
	column       []uint16
	checks       vec.Constants

	solved, open []uint64 // columns
	masks        []uint64
	fixes        []fix
	latest       []int // the shards that the last column blamed

	errors  []vec.Row
	slot    []int32 // by shard, 1 + the number of its run in errors
	touched []int
}

type fix struct {
	shard, column int32
	value         uint16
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
	s.fixes, s.latest, s.syndromesRow = s.fixes[:0], s.latest[:0], -1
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
	c, s, f := w.code, &w.search, w.code.finder()
	if row := column / vec.Lanes; row != s.syndromesRow {
		s.syndromesRow = row
		clear(vec.Resize(&s.syndromes, 2*c.parity))
		residues, step := vec.Runs{Rows: w.sum[2*row:], Count: c.parity, Pitch: w.length}, max(1, checksBytes/c.wide.Size(c.parity))
		for first := 0; first < c.parity; first += step {
			end, checks := min(first+step, c.parity), f.checks
			if checks == nil {
				s.checks = c.checks(s.checks, f, first, end)
				checks = s.checks
			}
			c.wide.Product(vec.Runs{Rows: s.syndromes[2*first:], Count: end - first, Pitch: 2}, residues, checks, c.parity, 2)
		}
	}
	s.column = slices.Grow(s.column[:0], c.parity)[:c.parity]
	vec.Column(s.column, s.syndromes, column%vec.Lanes)
	fixes, ok := s.solver.Solve(f.positions, s.column, p.erased, most)
	for _, y := range fixes {
		s.fixes = append(s.fixes, fix{int32(y.Position), int32(column), c.wide.Field.Div(y.Value, f.multipliers[y.Position])})
		if _, erased := slices.BinarySearch(p.erased, y.Position); !erased {
			blamed = append(blamed, y.Position)
		}
	}
	return blamed, ok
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
	w.errors(s.suspects, total, func(shard int, run []vec.Row) {
		for row, lanes := range s.solved {
			for ; lanes != 0; lanes &= lanes - 1 {
				vec.SetSymbol(run, row*vec.Lanes+vec.Lowest(lanes), 0)
			}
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

// Field returns the code's field.
func (c *Code) Field() *gf16.Field { return c.wide.Field }
