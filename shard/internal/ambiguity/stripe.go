package ambiguity

import (
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
)

// A Stripe is what the rules know beside the errors. They only read it.
type Stripe struct {
	Field   *Field
	Shards  [][]byte    // as found
	Columns columnRange // those that are weighed, from the start of a tile
	Present []int       // the shards that are neither missing nor known to be bad, ascending
	Data    int         // how many of all the shards are data
	Good    []int       // those that the caller vouches for, ascending

	// Equations is called only when it is needed, and keeps its result.
	Equations func() *Equations
}

// Equations are the checks that the present shards satisfy, in every column:
//
//	Σ Multipliers[i]·Locators[i]^j·c_i = 0,  for j from 0 to one less than the checks.
//
// Both lists are indexed by shard, and have the lost shards too: see loadRepairedData.
type Equations struct{ Locators, Multipliers []uint16 }

// A columnRange is some consecutive columns. They are offsets in a shard, so a wide symbol takes two.
type columnRange = interval.Interval[int]

// checks is how many more shards are present than are needed.
func (s *Stripe) checks() int { return len(s.Present) - s.Data }

// dataAmong returns the data shards of an ascending list.
func (s *Stripe) dataAmong(shards []int) []int {
	count, _ := slices.BinarySearch(shards, s.Data)
	return shards[:count]
}

// parityAmong returns the parity shards of an ascending list.
func (s *Stripe) parityAmong(shards []int) []int { return shards[len(s.dataAmong(shards)):] }

func (s *Stripe) isGood(shard int) bool { return has(s.Good, shard) }

func (s *Stripe) anyGood(shards []int) bool { return slices.ContainsFunc(shards, s.isGood) }

// found returns some columns of a shard, as they were read.
func (s *Stripe) found(shard int, columns columnRange) []byte {
	return s.Shards[shard][columns.Start:columns.End]
}

// isBlank reports whether some columns of a shard are what a disk returns when it has lost
// them: all zeros, or all ones. There is at least one column.
func (s *Stripe) isBlank(shard int, columns columnRange) bool {
	b := s.found(shard, columns)
	return s.Field.isBlank(b[0]) && isUniform(b)
}

// anyInUse reports whether any of some shards is not blank over some columns.
func (s *Stripe) anyInUse(shards []int, columns columnRange) bool {
	return slices.ContainsFunc(shards, func(i int) bool { return !s.isBlank(i, columns) })
}
