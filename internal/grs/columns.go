package grs

// Storage stripes. Shard i holds symbol i of every word, so 64 columns of a
// stripe are a tile as they stand.

import (
	"crypto/subtle"
	"iter"

	"github.com/rsmend/rsmend/internal/vec"
)

// loadColumns copies up to 64 columns from at, stopping at end, into a tile. Lanes
// without a column are zero.
func (c *Code) loadColumns(s *Scratch, shards [][]byte, at, end int) []row {
	symbols := sized(&s.group, len(rows{}))
	if end-at >= lanes {
		for i, shard := range shards {
			symbols[i] = row(shard[at:])
		}
		return symbols
	}
	clear(symbols[:c.n])
	for i, shard := range shards {
		copy(symbols[i][:], shard[at:end])
	}
	return symbols
}

// eachTile sets s.current to the moments of each 64 columns from at to end−1, and
// yields where they start.
func (c *Code) eachTile(s *Scratch, shards [][]byte, at, end int) iter.Seq[int] {
	return func(yield func(int) bool) {
		inPlace := c.tile.byFFT && end-at >= minColumnsInPlace
		if inPlace {
			s.points.Set(shards, c.tile.fft.symbolAt, at, end)
			defer s.points.Forget() // a pooled Scratch must not keep the stripe alive
		}
		for ; at < end; at += min(lanes, end-at) {
			if inPlace && end-at >= lanes {
				c.unit.MomentsAt(s.current[:], c.tile.fft.moments, &s.points, at, &s.spare)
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
		errors := &s.temporary
		c.unit.Multiply(errors[:], e.tile, s.current[:], 1, c.r)
		for p, shard := range shards[c.n-c.r:] {
			parity := shard[at:end]
			if len(parity) >= lanes {
				vec.AddRow((*row)(parity), &errors[p])
			} else {
				subtle.XORBytes(parity, parity, errors[p][:])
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
	Dirty, Failed uint64   // those that are no codewords, and those of them that are beyond repair
	Errors        []row    // by shard, what to add to it; nil if every Dirty column Failed
	Wrong         []uint64 // by shard, where that is not zero
}

// SolveColumns decodes up to 64 columns from at, stopping at end. It does not
// write to them.
func (c *Code) SolveColumns(s *Scratch, shards [][]byte, at, end int) Columns {
	symbols := c.loadColumns(s, shards, at, end)
	c.moments(s, symbols, &c.tile.adjacent, nil)
	t := tile{moments: &s.current, dirty: c.unit.Union(s.current[:c.r])}
	if t.dirty == 0 {
		return Columns{}
	}
	c.toSyndromes(t.moments)
	copy(s.packed[:c.r], t.moments[:]) // for Syndromes, since solveTile destroys them
	return c.errorsByShard(s, t.dirty, c.solveTile(s, &t))
}

// laneOffsets says where each word starts in the memory of a tile: word l, at byte l.
var laneOffsets = func() vec.Offsets {
	list := make([]int, lanes)
	for l := range list {
		list[l] = l
	}
	return vec.NewOffsets(list)
}()

// errorsByShard adds errata to a tile of zeros, which gives a row of errors for each shard.
func (c *Code) errorsByShard(s *Scratch, dirty uint64, e errata) Columns {
	found := Columns{Dirty: dirty, Failed: e.failed}
	if e.values == nil {
		return found
	}
	found.Errors = sized(&s.group, len(rows{}))[:c.n]
	clear(found.Errors)
	c.unit.Patch(vec.Bytes(found.Errors), &laneOffsets, &c.tile.rowPlaces, e.locators, e.values)
	found.Wrong = s.masks[:c.n]
	c.unit.NonZero(found.Wrong, found.Errors)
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
