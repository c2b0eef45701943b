package grs

// Storage stripes. Shard i holds symbol i of every word, so 64 columns of a
// stripe are a tile as they stand.

// Wide reports whether the FFT beats a matrix product for encoding and checking
// stripes, although it has to copy them into tiles.
func (s Spec) Wide() bool {
	return s.Field.Bits() == 8 && (len(s.Locators)-s.Checks)*s.Checks > 2000+(16+s.Checks)*s.Checks
}

// loadColumns copies up to 64 columns from at, stopping at end, into a tile.
// Rows without a shard are zero, as are lanes without a column.
func (c *Code) loadColumns(s *Scratch, shards [][]byte, at, end int) []row {
	rows := sized(&s.group, len(s.values))
	if end-at >= lanes {
		for i, shard := range shards {
			rows[i] = row(shard[at:])
		}
		clear(rows[len(shards):c.n])
		return rows
	}
	clear(rows[:c.n])
	for i, shard := range shards {
		copy(rows[i][:], shard[at:end])
	}
	return rows
}

// EncodeColumns writes the parity of the columns from at to end−1.
func (c *Code) EncodeColumns(s *Scratch, shards [][]byte, at, end int) {
	e, k := c.encoder(), c.n-c.r
	for ; at < end; at += lanes {
		c.moments(s, c.loadColumns(s, shards[:k], at, end), &c.tile.adjacent, nil)
		c.unit.Multiply(s.values[:], e.tile, s.current[:], 1, c.r)
		for p, shard := range shards[k:] {
			copy(shard[at:end], s.values[p][:])
		}
	}
}

// SkipClean returns end if the columns from at to end−1 are codewords, and
// otherwise the start of the first 64 that are not.
func (c *Code) SkipClean(s *Scratch, shards [][]byte, at, end int) int {
	for ; at < end; at += lanes {
		c.moments(s, c.loadColumns(s, shards, at, end), &c.tile.adjacent, nil)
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
	Wrong         []uint64 // by shard, where it is wrong; meaningless in Failed columns, nil if all Dirty ones are
	Errors        []row    // by shard, what to add to it, if asked for
}

// SolveColumns decodes up to 64 columns from at, stopping at end. It does not
// write to them.
func (c *Code) SolveColumns(s *Scratch, shards [][]byte, at, end int, values bool) (found Columns) {
	rows := c.loadColumns(s, shards, at, end)
	t := tile{moments: &s.current}
	c.moments(s, rows, &c.tile.adjacent, nil)
	if t.dirty = c.unit.Union(t.moments[:c.r]); t.dirty == 0 {
		return found
	}
	c.syndromes(t.moments)
	length := c.findLocators(s, &t)
	found.Dirty, found.Failed = t.dirty, c.findRoots(s, &t, length, rows, values)
	if found.Failed == found.Dirty {
		return found
	}
	if values {
		c.findValues(s, &t, length, rows, rows, 1)
		found.Errors = rows[:c.n]
	}
	found.Wrong = s.masks[:c.n]
	c.unit.NonZero(found.Wrong, rows[:c.n])
	return found
}

// Syndromes sets dst to the syndromes of a dirty lane after SolveColumns.
func (c *Code) Syndromes(s *Scratch, dst []byte, lane int) {
	for j := range c.r {
		dst[j] = c.fromWork[s.current[j][lane]]
	}
}

// CheckColumn returns the syndromes of an error of 1 at position i. The caller
// must not change them.
func (c *Code) CheckColumn(i int) []byte { return c.word.checks[i*c.word.checkPitch:][:c.r] }
