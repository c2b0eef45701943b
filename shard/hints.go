package shard

import (
	"fmt"
	"slices"
)

// Hints are what the caller of [Codec.Repair] knows about a stripe. The zero value
// says nothing.
type Hints struct {
	// Bad lists ranges whose contents count for nothing, such as sectors that could
	// not be read. They may overlap. Each costs one parity shard over its columns, where
	// unknown damage costs two. The report has the bytes in them that were wrong.
	Bad []Range

	// Good lists shards that are known to be right. They are never changed, and an
	// explanation that blames one is dropped.
	Good []int

	// Check reports whether all the data shards are right, as by a checksum. A result
	// must pass it, even for a stripe that looks intact. It chooses among up to 256
	// combinations of explanations, and if only the data as found passes, the parity is
	// rewritten. It may be given a copy of the stripe, which it must not change or keep.
	Check func(shards [][]byte) bool

	_ struct{} // so that fields can be added
}

// A Range is the bytes of one shard from offset Start to End−1.
type Range struct{ Shard, Start, End int }

func (h *Hints) isEmpty() bool { return len(h.Bad) == 0 && len(h.Good) == 0 && h.Check == nil }

// passes reports whether a stripe passes the caller's check, if there is one.
func (h *Hints) passes(shards [][]byte) bool { return h.Check == nil || h.Check(shards) }

// checkAgainst returns an error unless the hints make sense for a stripe.
// It returns the good shards in ascending order, with each once.
func (h *Hints) checkAgainst(shards [][]byte, size int) (good []int, err error) {
	isShard := func(i int) bool { return 0 <= i && i < len(shards) }
	for _, i := range h.Good {
		if !isShard(i) || len(shards[i]) == 0 {
			return nil, fmt.Errorf("shard: good shard %d is not one of the %d, or is missing", i, len(shards))
		}
	}
	good = slices.Clone(h.Good)
	slices.Sort(good)
	good = slices.Compact(good)
	for _, r := range h.Bad {
		inBounds := 0 <= r.Start && r.Start <= r.End && r.End <= size
		if !isShard(r.Shard) || !inBounds {
			return nil, fmt.Errorf("shard: the bad range %+v is not within %d shards of %d bytes", r, len(shards), size)
		}
		_, isGood := slices.BinarySearch(good, r.Shard)
		if isGood && r.Start < r.End {
			return nil, fmt.Errorf("shard: shard %d is given as both good and bad", r.Shard)
		}
	}
	return good, nil
}
