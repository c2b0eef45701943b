package faults

// Small operations on shards and their bytes.

import (
	"bytes"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
)

// Sector is the size of a sector.
const Sector = 4096

// A columnRange is some offsets in a shard.
type columnRange = interval.Interval[int]

// rowColumns returns those of a sector row.
func rowColumns(row int) columnRange { return interval.At(row*Sector, Sector) }

func within(shard []byte, columns columnRange) []byte { return shard[columns.Start:columns.End] }

// sector returns the part of a shard that lies in a row.
func sector(shard []byte, row int) []byte { return within(shard, rowColumns(row)) }

// allWithin returns some columns of each shard that is not nil.
func allWithin(shards [][]byte, columns columnRange) [][]byte {
	part := make([][]byte, len(shards))
	for i, shard := range shards {
		if shard != nil {
			part[i] = within(shard, columns)
		}
	}
	return part
}

// newShards returns shards of zeros.
func newShards(count, size int) [][]byte {
	shards := make([][]byte, count)
	for i := range shards {
		shards[i] = make([]byte, size)
	}
	return shards
}

// Clone returns a deep copy.
func Clone(shards [][]byte) [][]byte {
	shards = slices.Clone(shards)
	for i := range shards {
		shards[i] = bytes.Clone(shards[i])
	}
	return shards
}

// without returns the shards with one more of them nil.
func without(shards [][]byte, i int) [][]byte {
	shards = slices.Clone(shards)
	shards[i] = nil
	return shards
}

func equalShards(a, b [][]byte) bool { return slices.EqualFunc(a, b, bytes.Equal) }

func fill(b []byte, value byte) {
	if len(b) == 0 {
		return
	}
	b[0] = value
	for done := 1; done < len(b); done *= 2 {
		copy(b[done:], b[:done])
	}
}

// blank reports whether b is all 0x00 or all 0xff.
func blank(b []byte) bool {
	if len(b) == 0 {
		return true
	}
	if b[0] != 0 && b[0] != 0xff {
		return false
	}
	return bytes.Equal(b[1:], b[:len(b)-1])
}
