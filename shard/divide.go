package shard

// Cutting a stripe into regions, where the caller's bad ranges start and end.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/leopard"
)

// An edge is one end of a bad range.
type edge struct {
	at     int
	shard  int
	change int // in how many of the shard's ranges are open: 1 at a start, and −1 at an end
}

// divide returns regions that cover the stripe, in order. No two neighbours have the same bad
// shards. It returns an error if somewhere more shards are lost than there is parity.
func (s *subject) divide(bad []Range) ([]region, error) {
	var regions []region
	at := 0               // where the next region starts
	open := map[int]int{} // by shard, how many of its ranges cover that column; never 0
	for _, e := range s.edges(bad) {
		if e.at > at {
			next := region{columns: interval.Of(at, e.at), bad: slices.Sorted(maps.Keys(open))}
			if s.missing+len(next.bad) > s.codec.parity {
				return nil, s.tooManyLostError(&next)
			}
			regions = appendRegion(regions, next)
			at = e.at
		}
		open[e.shard] += e.change
		if open[e.shard] == 0 {
			delete(open, e.shard)
		}
	}
	return regions, nil
}

func (s *subject) tooManyLostError(r *region) error {
	return fmt.Errorf("shard: %w: at offset %d, shards %v are missing or bad, with only %d of parity: %w",
		ErrTooFewShards, r.columns.Start, lostList(s.shards, r.bad), s.codec.parity, ErrUncorrectable)
}

// edges returns those of the ranges that matter, in order. The last is at the end of the stripe.
func (s *subject) edges(bad []Range) []edge {
	edges := make([]edge, 0, 2*len(bad)+1)
	for _, r := range bad {
		columns := interval.Of(r.Start, r.End)
		if columns.Empty() || len(s.shards[r.Shard]) == 0 {
			continue
		}
		if s.codec.isWide() {
			columns = columns.Align(leopard.Granule) // a symbol's two bytes are half a granule apart
		}
		edges = append(edges,
			edge{at: columns.Start, shard: r.Shard, change: 1},
			edge{at: columns.End, shard: r.Shard, change: -1})
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.at, b.at) })
	return append(edges, edge{at: s.size}) // which changes nothing, but ends the last region
}

// appendRegion lengthens the last region instead, if that has the same bad shards.
func appendRegion(regions []region, next region) []region {
	last := len(regions) - 1
	if last >= 0 && slices.Equal(regions[last].bad, next.bad) {
		regions[last].columns.End = next.columns.End
		return regions
	}
	return append(regions, next)
}
