package faults

import (
	"bytes"
	"math/rand/v2"
	"slices"
)

// A Source is a kind of data.
type Source interface {
	// Sample returns so many data shards. With updating, they are about to be updated.
	Sample(rng *rand.Rand, shards int, updating bool) Sample
}

// A Sample is the data shards of one stripe, and says where faults may fall in them.
type Sample struct {
	data      [][]byte
	updated   [][]byte // the data after an update; if nil, one is made up
	faults    int      // in separate rows
	unaligned bool     // a fault is 512 to 8,192 bytes at any offset, and not a sector
}

// newSample chooses where the faults fall. In data of several rows, that is one row,
// two rows, or off the sectors' edges.
func newSample(rng *rand.Rand, data [][]byte) Sample {
	s := Sample{data: data, faults: 1}
	if s.rows() > 1 {
		switch rng.IntN(3) {
		case 0:
			s.faults = 2
		case 1:
			s.unaligned = true
		}
	}
	return s
}

func (s Sample) rows() int { return len(s.data[0]) / Sector }

// place chooses the bytes that a fault covers.
func (s Sample) place(rng *rand.Rand, row int) (from, to int) {
	if !s.unaligned {
		return row * Sector, (row + 1) * Sector
	}
	n := 512 + rng.IntN(2*Sector-511)
	from = rng.IntN(s.rows()*Sector - n + 1)
	return from, from + n
}

// update returns the data shards as an update of some columns would leave them.
func (s Sample) update(rng *rand.Rand, from, to int) [][]byte {
	if s.updated != nil {
		return s.updated
	}
	updated := slices.Clone(s.data)
	i := rng.IntN(len(updated))
	updated[i] = bytes.Clone(updated[i])
	Use(rng, updated[i][from:to])
	return updated
}

// Sample makes a Suite a [Source].
func (u Suite) Sample(rng *rand.Rand, shards int, _ bool) Sample {
	data := Data(rng, shards, u.Sectors, u.Flash)
	return Sample{data: data, faults: u.Faults, unaligned: u.Unaligned}
}

// EmptyRows is a [Source] of three to six rows. Some are wholly empty, at any place
// before, amid or after the others. One stripe in four is on flash, where empty data
// is 0xff.
type EmptyRows struct{}

// Sample implements [Source].
func (EmptyRows) Sample(rng *rand.Rand, shards int, _ bool) Sample {
	rows := 3 + rng.IntN(4)
	flash := rng.IntN(4) == 0
	var data [][]byte
	switch rng.IntN(4) {
	case 0:
		data = Decimal.data(rng, shards, rows)
	case 1:
		data = Binary.data(rng, shards, rows)
	default:
		data = Data(rng, shards, rows, flash)
	}
	var value byte
	if flash {
		value = 0xff
	}
	empty := 1 + rng.IntN(rows-1)
	for _, row := range rng.Perm(rows)[:empty] {
		for _, shard := range data {
			fill(sector(shard, row), value)
		}
	}
	return newSample(rng, data)
}

// oneRowOrFour chooses the length of a stripe that is cut from a file.
func oneRowOrFour(rng *rand.Rand) int { return 1 + 3*rng.IntN(2) }

// A cut says which sectors of a file make a stripe: row r of shard i is sector
// first + i·shardStep + r·rowStep.
type cut struct {
	shards, rows              int
	first, shardStep, rowStep int
}

// newCut lays a stripe in a file of so many sectors: row by row, as under RAID, or
// shard by shard, as when the file is split.
func newCut(rng *rand.Rand, shards, rows, sectors int) cut {
	c := cut{shards: shards, rows: rows, shardStep: 1, rowStep: shards}
	if rng.IntN(2) == 0 {
		c.shardStep = sectors / shards
		c.rowStep = 1
	}
	last := (shards-1)*c.shardStep + (rows-1)*c.rowStep
	c.first = rng.IntN(sectors - last)
	return c
}

func (c cut) sector(file []byte, shard, row int) []byte {
	return sector(file, c.first+shard*c.shardStep+row*c.rowStep)
}

// data copies the data shards out of a file.
func (c cut) data(file []byte) [][]byte {
	data := make([][]byte, c.shards)
	sectors := make([][]byte, c.rows)
	for i := range data {
		for row := range sectors {
			sectors[row] = c.sector(file, i, row)
		}
		data[i] = bytes.Join(sectors, nil)
	}
	return data
}

// A File is a [Source] of bytes that a real program wrote, before and after some
// changes. It must have data, and changes, in its common length.
type File struct{ Before, After []byte }

// Sample takes one row or four, of which some sector is in use or is about to change.
func (f File) Sample(rng *rand.Rand, shards int, updating bool) Sample {
	rows := oneRowOrFour(rng)
	sectors := min(len(f.Before), len(f.After)) / Sector
	c := newCut(rng, shards, rows, sectors)
	for !f.suits(c, updating) {
		c = newCut(rng, shards, rows, sectors)
	}
	s := newSample(rng, c.data(f.Before))
	if updating {
		s.updated = c.data(f.After)
	}
	return s
}

// suits reports whether some sector of a cut changes, or if not updating, is in use.
func (f File) suits(c cut, updating bool) bool {
	var zeros [Sector]byte
	for i := range c.shards {
		for row := range c.rows {
			other := zeros[:]
			if updating {
				other = c.sector(f.After, i, row)
			}
			if !bytes.Equal(c.sector(f.Before, i, row), other) {
				return true
			}
		}
	}
	return false
}
