package faults

import (
	"bytes"
	"math/rand/v2"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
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
	unaligned bool     // a fault is some bytes at any offset, and not a sector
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

// An unaligned fault has from shortestFault to longestFault bytes.
const (
	shortestFault = 512
	longestFault  = 2 * Sector
)

// place chooses the bytes that a fault covers. An unaligned one may be in any row.
func (s Sample) place(rng *rand.Rand, row int) columnRange {
	if !s.unaligned {
		return rowColumns(row)
	}
	length := between(rng, shortestFault, longestFault)
	start := between(rng, 0, s.rows()*Sector-length)
	return interval.At(start, length)
}

// update returns the data shards as an update of some columns would leave them.
func (s Sample) update(rng *rand.Rand, columns columnRange) [][]byte {
	if s.updated != nil {
		return s.updated
	}
	updated := slices.Clone(s.data)
	i := rng.IntN(len(updated))
	updated[i] = bytes.Clone(updated[i])
	Use(rng, within(updated[i], columns))
	return updated
}

// EmptyRows is a [Source] of three to six rows. Some are wholly empty, at any place
// before, amid or after the others. One stripe in four is on flash, where empty data
// is 0xff.
type EmptyRows struct{}

// Sample implements [Source].
func (EmptyRows) Sample(rng *rand.Rand, shards int, _ bool) Sample {
	rows := between(rng, 3, 6)
	flash := oneIn(rng, 4)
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
	empty := between(rng, 1, rows-1)
	for _, row := range rng.Perm(rows)[:empty] {
		fillRow(data, row, value)
	}
	return newSample(rng, data)
}
