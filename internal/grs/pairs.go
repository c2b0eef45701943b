package grs

// One or two errors are the commonest damage, and they have a closed form that needs no search.
// It is tried first, and gives up on a tile at the first sign of more. A vec.Pair is its result
// for one tile.

import (
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

// pairErrors is the most errors that a vec.Pair holds in a lane.
const pairErrors = 2

type pairTables struct {
	errors  int                 // the most to look for; 0 if the closed form is of no use
	members *vec.Members        // the locators
	stripes func() *pairStripes // made at the first call
}

// pairStripes are the tables that only stripes need.
type pairStripes struct {
	checks *vec.Matrix // from shards to syndromes
	values vec.Table   // by position, from a weighted error to the stored one
}

func (c *Code) preparePairs() {
	// In a Pair the locator 0 means no error, and the odd fields have no kernel for it.
	if !c.hasZeroLocator() && !c.unit.Odd() {
		c.pairs.errors = min(pairErrors, c.allowed(0))
	}
	c.pairs.members = vec.NewMembers(c.tile.workLocators[:c.n])
	c.pairs.stripes = sync.OnceValue(c.newPairStripes)
}

func (c *Code) newPairStripes() *pairStripes {
	values := make([]vec.Map, c.n)
	for i := range values {
		values[i] = c.outOfWork(c.word.unweight[i])
	}
	return &pairStripes{checks: c.unit.NewMatrix(c.r, c.n, c.checkMap), values: c.unit.NewTable(values)}
}

// worthTryingPairs reports whether the closed form applies to a tile, and is likely to solve it.
func (c *Code) worthTryingPairs(s *Scratch, t *tile) bool {
	return !s.manyErrors && c.pairs.errors > 0 && len(t.erased.locators) == 0
}

// solvePairs sets s.pairs from the syndromes of so many tiles: S_0 of each, then S_1 of each,
// and so on. It returns how many tiles come before the first that has a lane with more errors.
func (c *Code) solvePairs(s *Scratch, syndromes []row, tiles int) (solved int) {
	return c.unit.SolvePairs(s.pairs[:tiles], syndromes, tiles, c.r, c.pairs.errors, c.pairs.members)
}

// pairErrata turns a solved pair into errata, in place.
func (c *Code) pairErrata(s *Scratch, p *vec.Pair) errata {
	count := 1
	if c.unit.Union(p.Locators[1:]) != 0 {
		count = 2
	}
	locators, values := p.Locators[:count], p.Values[:count]

	// The closed form has proved itself. With no roots expected and none given, Settle fails no
	// lane, and only counts the changes.
	s.state[vec.Errors] = row{}
	s.state[vec.Roots] = row{}
	c.unit.Settle(&s.state, values, noRows[:])
	c.unweigh(s, locators, values)
	return errata{locators: locators, values: values}
}

// SolvePairColumns solves whole tiles of the columns from at to end−1, for as long as each
// column has at most two errors, and up to about a thousand columns. It returns where it
// stopped, and does not write to the shards. PickErrors or PairColumns then give the errors.
func (c *Code) SolvePairColumns(s *Scratch, shards [][]byte, at, end int) int {
	tiles := min((end-at)/lanes, pairTiles, len(s.workspace)/c.r)
	if c.pairs.errors == 0 || tiles == 0 {
		return at
	}
	sources := sized(&s.sources, c.n)
	for i := range sources {
		sources[i] = shards[i][at:]
	}
	sums := sized(&s.sums, c.r)
	for j := range sums {
		sums[j] = vec.Bytes(s.workspace[j*tiles:])
	}
	c.pairs.stripes().checks.Mul(sums, sources, 0, tiles*lanes)
	clear(sources) // a pooled Scratch must not keep the stripe alive
	return at + lanes*c.solvePairs(s, s.workspace[:], tiles)
}

// PickErrors follows SolvePairColumns, which solved so many columns. It returns
// where the shard at a position is wrong, as a set of lanes for each tile, and repairs those
// columns in dst unless that is nil.
func (c *Code) PickErrors(s *Scratch, dst []byte, position, columns int) []uint64 {
	if dst == nil {
		dst = vec.Bytes(s.temporary[:])
	}
	tiles := columns / lanes
	locator := c.tile.workLocators[position]
	c.unit.Pick(dst, s.masks[:], s.pairs[:tiles], locator, &c.pairs.stripes().values, position)
	return s.masks[:tiles]
}

// PairColumns follows SolvePairColumns, and returns one of its tiles as SolveColumns would.
// It can be asked for each once, and then PickErrors cannot follow.
func (c *Code) PairColumns(s *Scratch, tile int) Columns {
	pair := &s.pairs[tile]
	dirty := c.unit.Union(pair.Locators[:1])
	if dirty == 0 {
		return Columns{}
	}
	return c.errorsByShard(s, dirty, c.pairErrata(s, pair))
}
