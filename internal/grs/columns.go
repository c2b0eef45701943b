package grs

// Storage stripes. Shard i holds symbol i of every word, so 64 columns of a
// stripe are a tile as they stand.

import (
	"crypto/subtle"
	"iter"

	"github.com/rsmend/rsmend/internal/vec"
)

// Wide reports whether the FFT beats a matrix product for encoding and checking
// stripes. BenchmarkShardEncode has shapes on either side.
func (s Spec) Wide() bool {
	return s.Field.Bits() == 8 && (len(s.Locators)-s.Checks)*s.Checks > 2000+(16+s.Checks)*s.Checks
}

// loadColumns copies up to 64 columns from at, stopping at end, into a tile. Lanes
// without a column are zero.
func (c *Code) loadColumns(s *Scratch, shards [][]byte, at, end int) []row {
	rows := sized(&s.group, len(s.values))
	if end-at >= lanes {
		for i, shard := range shards {
			rows[i] = row(shard[at:])
		}
		return rows
	}
	clear(rows[:c.n])
	for i, shard := range shards {
		copy(rows[i][:], shard[at:end])
	}
	return rows
}

// eachTile sets s.current to the moments of each 64 columns from at to end−1, and
// yields where they start.
func (c *Code) eachTile(s *Scratch, shards [][]byte, at, end int) iter.Seq[int] {
	return func(yield func(int) bool) {
		direct := c.tile.fft && end-at >= 2*lanes
		if direct {
			s.points.Set(shards, c.tile.symbolAt, at, end)
			defer s.points.Forget() // a pooled Scratch must not keep the stripe alive
		}
		for ; at < end; at += min(lanes, end-at) {
			if direct && end-at >= lanes {
				c.unit.MomentsAt(s.current[:], c.tile.checks, &s.points, at, &s.spare)
			} else {
				c.moments(s, c.loadColumns(s, shards, at, end), &c.tile.adjacent, nil)
			}
			if !yield(at) {
				return
			}
		}
	}
}

// EncodeColumns writes the parity of the columns from at to end−1.
func (c *Code) EncodeColumns(s *Scratch, shards [][]byte, at, end int) {
	e := c.encoder()
	for at := range c.eachTile(s, shards, at, end) {
		c.unit.Multiply(s.values[:], e.tile, s.current[:], 1, c.r)
		for p, shard := range shards[c.n-c.r:] {
			if shard = shard[at:end]; len(shard) >= lanes {
				vec.AddRow((*row)(shard), &s.values[p])
			} else {
				subtle.XORBytes(shard, shard, s.values[p][:])
			}
		}
	}
}

// SkipClean returns end if the columns from at to end−1 are codewords, and
// otherwise the start of the first 64 that are not.
func (c *Code) SkipClean(s *Scratch, shards [][]byte, at, end int) int {
	for at := range c.eachTile(s, shards, at, end) {
		if c.unit.Union(s.current[:c.r]) != 0 {
			return at
		}
	}
	return end
}

// Columns is the outcome for up to 64 columns, each a bit of the sets here. It
// holds until the next use of the Scratch.
type Columns struct {
	Dirty, Failed uint64
	Errors        []row    // by shard, what to add to it; nil if every Dirty column Failed
	Wrong         []uint64 // by shard, where that is not zero
}

// SolveColumns decodes up to 64 columns from at, stopping at end. It does not
// write to them.
func (c *Code) SolveColumns(s *Scratch, shards [][]byte, at, end int) (found Columns) {
	rows := c.loadColumns(s, shards, at, end)
	t := tile{moments: &s.current}
	c.moments(s, rows, &c.tile.adjacent, nil)
	if t.dirty = c.unit.Union(t.moments[:c.r]); t.dirty == 0 {
		return found
	}
	c.syndromes(t.moments)
	copy(s.packed[:c.r], t.moments[:]) // for Syndromes
	return c.spread(s, t.dirty, c.solveTile(s, &t))
}

var everyLane = func() vec.Offsets {
	list := make([]int, lanes)
	for l := range list {
		list[l] = l
	}
	return vec.NewOffsets(list)
}()

// spread puts errata in a row for each shard.
func (c *Code) spread(s *Scratch, dirty uint64, e errata) Columns {
	found := Columns{Dirty: dirty, Failed: e.failed}
	if e.values != nil {
		found.Errors, found.Wrong = sized(&s.group, len(s.values))[:c.n], s.masks[:c.n]
		clear(found.Errors)
		c.unit.Patch(vec.Bytes(found.Errors), &everyLane, &c.tile.rowPlaces, e.locators, e.values)
		c.unit.NonZero(found.Wrong, found.Errors)
	}
	return found
}

// Syndromes sets dst to the syndromes of a dirty lane after SolveColumns.
func (c *Code) Syndromes(s *Scratch, dst []byte, lane int) {
	for j := range c.r {
		dst[j] = c.fromWork[s.packed[j][lane]]
	}
}

// CheckColumn returns the syndromes of an error of 1 at position i. The caller
// must not change them.
func (c *Code) CheckColumn(i int) []byte { return c.word.checks[i*c.word.checkPitch:][:c.r] }
