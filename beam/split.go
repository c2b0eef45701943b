package beam

import (
	"cmp"
	"context"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub"
)

// split cuts a stripe's range into parts, at multiples of whole MiB. A stripe that is small, or that cannot be
// scrubbed, is one part with the range as it was given; its survey will then meet any error again, and report it.
func (j *job) split(ctx context.Context, s Stripe) []part {
	whole := []part{{Range: scrub.Range{Offset: s.Offset, Length: s.Length}}}
	size := j.rangeSize()
	if !j.hasShardOver(s, size) || s.Length < 0 {
		return whole
	}
	columns, err := j.columns(ctx, s)
	if err != nil {
		return whole
	}
	leastSize := (columns.End/maxParts/mib + 1) * mib
	size = max(size, leastSize)
	if columns.Parts(size) < 2 {
		return whole
	}
	var parts []part
	for r := range columns.Split(size) {
		parts = append(parts, part{Range: scrub.Range{Offset: r.Start, Length: r.Len()}})
	}
	return parts
}

// rangeSize is Options.RangeSize, as its comment promises.
func (j *job) rangeSize() int64 {
	size := cmp.Or(j.RangeSize, defaultRangeSize)
	size = min(max(size, 1), maxRangeSize)
	return (size + mib - 1) / mib * mib
}

func (j *job) hasShardOver(s Stripe, limit int64) bool {
	for _, name := range s.Shards {
		f, _, size, err := disk.Open(j.path(name))
		if err != nil {
			continue
		}
		_ = f.Close() // only opened
		if size > limit {
			return true
		}
	}
	return false
}

// columns returns what a scrub of the stripe would cover. Only package scrub knows how long the shards
// should be, so this scrubs one sector to ask it.
func (j *job) columns(ctx context.Context, s Stripe) (interval.Interval[int64], error) {
	probe, err := j.verify(ctx, s, scrub.Range{Offset: s.Offset, Length: disk.Sector})
	if err != nil {
		return interval.Interval[int64]{}, err
	}
	end := probe.ShardSize
	if s.Length > 0 && s.Length < end-s.Offset { // Offset+Length might overflow
		end = s.Offset + s.Length
	}
	return interval.Of(probe.Offset, end), nil // probe.Offset is past any header
}
