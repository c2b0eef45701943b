package shard

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A Report says what was wrong with a stripe. It is zero for an intact one.
type Report struct {
	Corrupt []int    // the shards that held wrong bytes, ascending
	Rebuilt []int    // the shards that were missing, ascending
	Damage  []Damage // one for each shard of either kind, ascending

	// BurstRepair says that some columns had more corrupt shards than half the
	// parity that was present, and were repaired as a burst.
	BurstRepair bool
}

// Damage describes one shard. All of a missing shard is damaged.
type Damage struct {
	Shard int
	Bytes int // how many were wrong

	// Extents cover the wrong bytes, in order, and each begins and ends with one.
	// Neighbours less than 64 bytes apart share an extent, and so may those less
	// than 1/128 of the shard apart: there are at most 256.
	Extents []Extent
}

// An Extent is the bytes from offset Start to End−1.
type Extent struct{ Start, End int }

// newReport describes a stripe, given the wrong bytes of the shards that were not missing.
func newReport(tally *stripe.Tally, shards, size int, wasMissing func(shard int) bool) (r Report) {
	var buffer [8]stripe.Columns // spares an allocation where the extents are few
	extents := interval.List[int](buffer[:0])
	for i := range shards {
		switch {
		case wasMissing(i):
			r.Rebuilt = append(r.Rebuilt, i)
			r.Damage = append(r.Damage, Damage{Shard: i, Bytes: size, Extents: []Extent{{Start: 0, End: size}}})
		case tally.Bytes(i) > 0:
			extents = tally.Extents(i, extents)
			r.Corrupt = append(r.Corrupt, i)
			r.Damage = append(r.Damage, Damage{Shard: i, Bytes: tally.Bytes(i), Extents: publicExtents(extents)})
		}
	}
	return r
}

func publicExtents(list interval.List[int]) []Extent {
	extents := make([]Extent, len(list))
	for k, columns := range list {
		extents[k] = Extent(columns)
	}
	return extents
}
