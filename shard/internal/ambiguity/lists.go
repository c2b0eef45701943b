package ambiguity

// Small operations on lists of shards, bytes and symbols.

import (
	"bytes"
	"slices"
)

// has reports whether an ascending list has a shard.
func has(list []int, shard int) bool {
	_, found := slices.BinarySearch(list, shard)
	return found
}

// hasAll reports whether an ascending list has all of some shards.
func hasAll(list, shards []int) bool {
	return !slices.ContainsFunc(shards, func(i int) bool { return !has(list, i) })
}

// with adds a shard to an ascending list, in place, unless that has it.
func with(list []int, shard int) []int {
	k, found := slices.BinarySearch(list, shard)
	if found {
		return list
	}
	return slices.Insert(list, k, shard)
}

// without returns a new list of the shards that are not in an ascending list of others.
func without(shards, others []int) []int {
	return filter(shards, func(i int) bool { return !has(others, i) })
}

// filter returns a new list of the shards for which keep is true.
func filter(shards []int, keep func(shard int) bool) (kept []int) {
	for _, i := range shards {
		if keep(i) {
			kept = append(kept, i)
		}
	}
	return kept
}

// isUniform reports whether some bytes, at least one, are all the same.
func isUniform(b []byte) bool { return bytes.Equal(b[1:], b[:len(b)-1]) }

func isZero(b []byte) bool { return b[0] == 0 && isUniform(b) }

// hasValues reports whether some bytes have at least so many different values, which is two or more.
func hasValues(b []byte, count int) bool {
	if isUniform(b) {
		return false // which the loop would be slow to find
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

func countNonZero(symbols []uint16) (count int) {
	for _, x := range symbols {
		count += int(min(1, x))
	}
	return count
}
