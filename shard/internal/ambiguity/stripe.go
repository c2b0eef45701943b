package ambiguity

import (
	"bytes"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
)

// A Stripe is what the rules know beside the errors. They only read it.
type Stripe struct {
	Field   *Field
	Shards  [][]byte // as found
	Columns Extent   // those that are weighed, from the start of a tile
	Present []int    // the shards that are neither missing nor known to be bad, ascending
	Data    int      // how many of all the shards are data
	Good    []int    // those that the caller vouches for, ascending

	// Equations is called only when it is needed, and keeps its result.
	Equations func() *Equations
}

// Equations are the checks that the present shards satisfy, in every column:
//
//	Σ Multipliers[i]·Locators[i]^j·c_i = 0,  for j from 0 to one less than the checks.
type Equations struct{ Locators, Multipliers []uint16 }

// An Extent is some consecutive columns.
type Extent = interval.Interval[int]

// checks is how many more shards are present than are needed.
func (s *Stripe) checks() int { return len(s.Present) - s.Data }

// split returns the data shards and the parity shards of an ascending list.
func (s *Stripe) split(shards []int) (data, parity []int) {
	n, _ := slices.BinarySearch(shards, s.Data)
	return shards[:n], shards[n:]
}

func (s *Stripe) isGood(shard int) bool { return has(s.Good, shard) }

// blank reports whether some columns of a shard are what a disk returns when it has lost
// them: all zeros, or all ones.
func (s *Stripe) blank(shard int, e Extent) bool {
	b := s.Shards[shard][e.Start:e.End]
	return s.Field.blank(b[0]) && uniform(b)
}

func uniform(b []byte) bool { return bytes.Equal(b[1:], b[:len(b)-1]) }

func isZero(b []byte) bool { return b[0] == 0 && uniform(b) }

func countWrong(errors []uint16) (count int) {
	for _, x := range errors {
		count += int(min(1, x))
	}
	return count
}

// has reports whether an ascending list has a shard.
func has(shards []int, shard int) bool {
	_, found := slices.BinarySearch(shards, shard)
	return found
}

// covers reports whether an ascending list has all of some shards.
func covers(list, shards []int) bool {
	return !slices.ContainsFunc(shards, func(i int) bool { return !has(list, i) })
}

// filter returns the shards for which keep is true.
func filter(shards []int, keep func(shard int) bool) (kept []int) {
	for _, i := range shards {
		if keep(i) {
			kept = append(kept, i)
		}
	}
	return kept
}

// hasValues reports whether some bytes have at least so many different values.
func hasValues(b []byte, count int) bool {
	if uniform(b) {
		return false // count is more than one
	}
	var seen [256]bool
	for i := 0; i < len(b) && count > 0; i++ {
		if !seen[b[i]] {
			seen[b[i]] = true
			count--
		}
	}
	return count == 0
}
