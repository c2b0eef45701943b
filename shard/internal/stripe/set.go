package stripe

import "math/bits"

// MaxShards is the most shards of a Code: each needs a byte of its own for a locator.
const MaxShards = 256

// A Set holds shard numbers below MaxShards, a bit for each. The zero value is empty, and
// sets compare with ==.
type Set [MaxShards / 64]uint64

// SetOf returns the set of some shards.
func SetOf(shards ...int) (s Set) {
	for _, i := range shards {
		s.Add(i)
	}
	return s
}

// Add puts a shard in s.
func (s *Set) Add(shard int) { s[shard/64] |= 1 << (shard % 64) }

// Has reports whether a shard is in s.
func (s Set) Has(shard int) bool { return s[shard/64]>>(shard%64)&1 != 0 }

// Empty reports whether s has no shard.
func (s Set) Empty() bool { return s[0]|s[1]|s[2]|s[3] == 0 }

// Union returns the shards that are in either set.
func (s Set) Union(t Set) Set { return Set{s[0] | t[0], s[1] | t[1], s[2] | t[2], s[3] | t[3]} }

// Intersect returns the shards that are in both sets.
func (s Set) Intersect(t Set) Set { return Set{s[0] & t[0], s[1] & t[1], s[2] & t[2], s[3] & t[3]} }

// Len returns how many shards s has.
func (s Set) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the shards in ascending order.
func (s Set) All(yield func(shard int) bool) {
	for k, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(64*k + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// List returns the shards in ascending order.
func (s Set) List() []int {
	list := make([]int, 0, s.Len())
	for shard := range s.All {
		list = append(list, shard)
	}
	return list
}

// others returns those of a stripe's shards that are not in s, in ascending order.
func (s Set) others(total int) []int {
	list := make([]int, 0, total-s.Len())
	for shard := range total {
		if !s.Has(shard) {
			list = append(list, shard)
		}
	}
	return list
}

// Missing returns the shards of a stripe that are missing, in ascending order. The stripe
// may have more than MaxShards.
func Missing(shards [][]byte) (missing []int) {
	for i, shard := range shards {
		if len(shard) == 0 {
			missing = append(missing, i)
		}
	}
	return missing
}
