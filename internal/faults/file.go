package faults

// Cutting a stripe's data out of a file.

import (
	"bytes"
	"math/rand/v2"
)

// oneRowOrFour chooses the length of a stripe that is cut from a file.
func oneRowOrFour(rng *rand.Rand) int { return pick(rng, 1, 4) }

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
	shardByShard := oneIn(rng, 2)
	if shardByShard {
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
