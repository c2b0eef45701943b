package grs

// One or two errors are the commonest damage, and they have a closed form that
// needs no search. It is tried first, and gives up on a tile at the first sign of more.

import (
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

// pairRows is the most rows of a stripe that are solved at once.
const pairRows = 16

type pairTables struct {
	errors   int // the most to look for; 0 if the closed form is of no use
	members  *vec.Members
	position [256]byte // by locator, in the working representation
	stripes  func() *pairStripes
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
	for i, x := range locators {
		p.position[x] = byte(i)
	}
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

// applyPair repairs the dirty lanes, whose words word gives, after solvePair.
func (b *batch) applyPair(dirty uint64, word func(lane int) int) {
	c, pair, frames, depth := b.Code, &b.Scratch.pairs[0], b.frames, b.depth
	field, changed := c.spec.Field, 0
	for rest := dirty; rest != 0; rest &= rest - 1 {
		lane := vec.Lowest(rest)
		w, count := word(lane), 0
		for start := b.offset(w); count < 2 && pair.Locators[count][lane] != 0; count++ {
			i := c.pairs.position[pair.Locators[count][lane]]
			at := start + int(i)*depth
			frames[at] ^= c.stored[field.Mul(c.word.unweight[i], c.fromWork[pair.Values[count][lane]])]
			if b.op == decodePositions {
				b.positions = append(b.positions, at)
			}
		}
		if changed += count; b.counts != nil {
			b.counts[w] = count
		}
	}
	b.stats.Repaired += vec.Count(dirty)
	b.stats.Changed += changed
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

// PairColumns follows SolvePairColumns, and returns one of its tiles as SolveColumns
// would, except that only the Errors of the shards that are Wrong are set.
func (c *Code) PairColumns(s *Scratch, tile int) (found Columns) {
	pair := &s.pairs[tile]
	var present [2]uint64
	if c.unit.NonZero(present[:], pair.Locators[:]); present[0] == 0 {
		return found
	}
	found = Columns{Dirty: present[0], Errors: s.values[:c.n], Wrong: s.masks[:c.n]}
	clear(found.Wrong)
	for k, rest := range present {
		for ; rest != 0; rest &= rest - 1 {
			lane := vec.Lowest(rest)
			i := c.pairs.position[pair.Locators[k][lane]]
			if found.Wrong[i] == 0 {
				found.Errors[i] = row{}
			}
			found.Wrong[i] |= 1 << lane
			found.Errors[i][lane] = c.stored[c.spec.Field.Mul(c.word.unweight[i], c.fromWork[pair.Values[k][lane]])]
		}
	}
	return found
}
