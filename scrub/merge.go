package scrub

import (
	"cmp"
	"errors"
	"slices"
)

// Merge returns the report of a scrub that was done in separate ranges, which follow one another.
// o is what they were scrubbed with, but for the range. The result names no Journal: keep those of the parts.
func Merge(o Options, parts ...*Report) (*Report, error) {
	if !fitOptions(parts, &o) {
		return nil, errors.New("the reports are not those of a stripe with these options")
	}
	parts = slices.Clone(parts)
	slices.SortFunc(parts, func(a, b *Report) int { return cmp.Compare(a.Offset, b.Offset) })

	merged := emptyAt(parts[0])
	for _, part := range parts {
		if part.Offset != merged.end() || part.ShardSize != merged.ShardSize {
			return nil, errors.New("the ranges do not follow one another, or the shards changed between them")
		}
		merged.add(part)
	}
	for i := range merged.Shards {
		if !merged.damaged(i) || merged.refused() {
			merged.Shards[i].Repaired = false
		}
	}
	merged.conclude(&o, circumstancesOf(parts, &o))
	return merged, nil
}

func fitOptions(parts []*Report, o *Options) bool {
	if len(parts) == 0 || o.Data < 0 || o.Parity < 0 {
		return false
	}
	for _, part := range parts {
		if part == nil || len(part.Shards) != o.Data+o.Parity {
			return false
		}
	}
	return true
}

// emptyAt returns the report of no columns, at the start of another. Each shard counts as repaired
// until some part says otherwise.
func emptyAt(first *Report) *Report {
	r := &Report{ShardSize: first.ShardSize, Range: Range{Offset: first.Offset}}
	for _, s := range first.Shards {
		r.Shards = append(r.Shards, ShardReport{Path: s.Path, State: s.State, Size: s.Size, Repaired: true})
	}
	return r
}

// add takes in the next range.
func (r *Report) add(part *Report) {
	r.Length += part.Length
	r.BurstRepair = r.BurstRepair || part.BurstRepair
	r.Cached = r.Cached || part.Cached
	r.Warning = cmp.Or(r.Warning, part.Warning)
	r.Uncorrectable = appendRanges(r.Uncorrectable, part.Uncorrectable)
	r.Unchecked = appendRanges(r.Unchecked, part.Unchecked)
	for _, d := range part.Ambiguous {
		r.addDoubt(d)
	}
	for i := range part.Shards {
		r.Shards[i].add(&part.Shards[i])
		if part.damaged(i) && !part.Shards[i].Repaired {
			r.Shards[i].Repaired = false
		}
	}
}

func (r *ShardReport) add(part *ShardReport) {
	r.CorruptBytes += part.CorruptBytes
	r.Corrupt = appendRanges(r.Corrupt, part.Corrupt)
	r.UnreadableBytes += part.UnreadableBytes
	r.Unreadable = appendRanges(r.Unreadable, part.Unreadable)
	r.Written += part.Written
	r.Error = cmp.Or(r.Error, part.Error)
	r.Obstacle = cmp.Or(r.Obstacle, part.Obstacle)
	r.Backup = cmp.Or(r.Backup, part.Backup)
}

func appendRanges(list, more []Range) []Range {
	for _, next := range more {
		list = appendRange(list, next.interval())
	}
	return list
}
