package shard

import (
	"math/bits"
	"slices"
)

const maxShards = 256

// A set holds shard numbers.
type set [maxShards / 64]uint64

// between returns the numbers from first to end−1.
func between(first, end int) (s set) {
	for k := range s {
		below := func(n int) uint64 { return 1<<max(0, n-64*k) - 1 }
		s[k] = below(end) &^ below(first)
	}
	return s
}

func setOf(shards []int) (s set) {
	for _, i := range shards {
		s.add(i)
	}
	return s
}

func (s *set) add(i int)     { s[i/64] |= 1 << (i % 64) }
func (s set) has(i int) bool { return s[i/64]>>(i%64)&1 != 0 }
func (s set) empty() bool    { return s == set{} }

func (s set) plus(t set) set   { return set{s[0] | t[0], s[1] | t[1], s[2] | t[2], s[3] | t[3]} }
func (s set) minus(t set) set  { return set{s[0] &^ t[0], s[1] &^ t[1], s[2] &^ t[2], s[3] &^ t[3]} }
func (s set) within(t set) set { return s.minus(s.minus(t)) }

func (s set) size() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// all yields the members in ascending order.
func (s set) all(yield func(int) bool) {
	for k, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(64*k + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

func (s set) list() []int { return slices.Collect(s.all) }
