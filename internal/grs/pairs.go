package grs

// One or two errors are the commonest damage, and they have a closed form that
// needs no search. It is tried first, and gives up on a tile at the first sign of more.

import (
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

// pairRows is the most rows of a stripe that are solved at once. BenchmarkShardCorrect
// sets it, with errors in changing shards.
const pairRows = 16

type pairTables struct {
	errors  int // the most to look for; 0 if the closed form is of no use
	members *vec.Members
	stripes func() *pairStripes
}

type pairStripes struct {
	checks *vec.Matrix // from shards to syndromes
	values vec.Table   // from a weighted value to the stored error
}

func (c *Code) preparePairs() {
	p, locators := &c.pairs, c.tile.workLocators[:c.n]
	if c.position[0] < 0 && !c.unit.Odd() { // a Pair cannot name the locator 0
		p.errors = min(2, c.allowed(0))
	}
	p.members = vec.NewMembers(locators)
	p.stripes = sync.OnceValue(func() *pairStripes {
		values := make([]vec.Map, c.n)
		for i := range values {
			values[i] = c.outOfWork(c.word.unweight[i])
		}
		checks := c.unit.NewMatrix(c.r, c.n, func(j, i int) vec.Map { return c.intoWork(c.CheckColumn(i)[j]) })
		return &pairStripes{checks, c.unit.NewTable(values)}
	})
}

// solvePair reports whether every lane of a tile, after syndromes, has at most two
// errors and no erasure. If so it leaves them in s.pairs[0].
func (c *Code) solvePair(s *Scratch, t *tile) bool {
	return c.pairs.errors > 0 && len(t.erased.locators) == 0 &&
		c.unit.SolvePairs(s.pairs[:1], t.moments[:], 1, c.r, c.pairs.errors, c.pairs.members) == 1
}

// pairErrata follows solvePair, and destroys the pair.
func (c *Code) pairErrata(s *Scratch, p *vec.Pair) errata {
	count := 1
	if c.unit.Union(p.Locators[1:]) != 0 {
		count = 2
	}
	s.state[vec.Errors], s.state[vec.Roots] = row{}, row{} // nothing is left to prove
	c.unit.Settle(&s.state, p.Values[:count], noRows[:])
	c.unweigh(s, p.Locators[:count], p.Values[:count])
	return errata{locators: p.Locators[:count], values: p.Values[:count]}
}

// SolvePairColumns takes whole tiles of columns from at, short of end, for as long
// as each has at most two errors, and at most about a thousand. It returns where
// it stopped, and does not write to them.
func (c *Code) SolvePairColumns(s *Scratch, shards [][]byte, at, end int) int {
	count := min((end-at)/lanes, pairRows, len(s.previous)/c.r)
	if c.pairs.errors == 0 || count == 0 {
		return at
	}
	sources, sums := sized(&s.sources, c.n), sized(&s.sums, c.r)
	for i := range sources {
		sources[i] = shards[i][at:]
	}
	for j := range sums {
		sums[j] = vec.Bytes(s.previous[j*count:])
	}
	c.pairs.stripes().checks.Mul(sums, sources, 0, count*lanes)
	clear(sources) // a pooled Scratch must not keep the stripe alive
	return at + lanes*c.unit.SolvePairs(s.pairs[:count], s.previous[:], count, c.r, c.pairs.errors, c.pairs.members)
}

// PickErrors follows SolvePairColumns, which solved so many columns. It returns
// where the shard at a position is wrong, 64 columns to a word, and repairs them
// in dst unless that is nil.
func (c *Code) PickErrors(s *Scratch, dst []byte, position, columns int) []uint64 {
	if dst == nil {
		dst = vec.Bytes(s.values[:])
	}
	count := columns / lanes
	c.unit.Pick(dst, s.masks[:], s.pairs[:count], c.tile.workLocators[position], &c.pairs.stripes().values, position)
	return s.masks[:count]
}

// PairColumns follows SolvePairColumns, and returns one of its tiles as SolveColumns would.
// It can be asked for each once, and then PickErrors cannot follow.
func (c *Code) PairColumns(s *Scratch, tile int) Columns {
	dirty := c.unit.Union(s.pairs[tile].Locators[:1])
	if dirty == 0 {
		return Columns{}
	}
	return c.spread(s, dirty, c.pairErrata(s, &s.pairs[tile]))
}
