package scrub

import (
	"cmp"
	"errors"
	"slices"
)

// Merge returns the report of a scrub that was done in separate ranges, which follow one another.
// o is what they were scrubbed with, but for the range. The result names no Journal: keep those of the parts.
func Merge(o Options, parts ...*Report) (*Report, error) {
	if len(parts) == 0 || slices.ContainsFunc(parts, func(p *Report) bool {
		return p == nil || len(p.Shards) != o.Data+o.Parity || o.Data < 0 || o.Parity < 0
	}) {
		return nil, errors.New("the reports are not those of a stripe with these options")
	}
	parts = slices.SortedFunc(slices.Values(parts), func(a, b *Report) int { return cmp.Compare(a.Offset, b.Offset) })
	first := parts[0]
	r := &Report{ShardSize: first.ShardSize, Range: Range{Offset: first.Offset}}
	for _, s := range first.Shards {
		r.Shards = append(r.Shards, ShardReport{Path: s.Path, State: s.State, Size: s.Size, Repaired: true})
	}
	var why obstacles
	for _, p := range parts {
		if p.Offset != r.end() || p.ShardSize != r.ShardSize {
			return nil, errors.New("the ranges do not follow one another, or the shards changed between them")
		}
		r.add(p)
		if p.Status == Failed {
			why.failure = errors.New(p.Summary)
		}
		// A summary that the fields do not account for names an obstacle.
		plain := *p
		if (&scrubber{options: o, report: &plain}).conclude(obstacles{}); p.Status == Uncorrectable && plain.Summary != p.Summary {
			why.stop = cmp.Or(why.stop, p.Summary)
		}
	}
	for i := range r.Shards {
		r.Shards[i].Repaired = r.Shards[i].Repaired && r.damaged(i) && r.Uncorrectable == nil
	}
	(&scrubber{options: o, report: r}).conclude(why)
	return r, nil
}

// add takes in the next range.
func (r *Report) add(p *Report) {
	extend := func(list *[]Range, more []Range) {
		for _, next := range more {
			*list = join(*list, next, maxRanges)
		}
	}
	r.Length, r.BurstRepair, r.Warning = r.Length+p.Length, r.BurstRepair || p.BurstRepair, cmp.Or(r.Warning, p.Warning)
	r.Cached = r.Cached || p.Cached
	extend(&r.Uncorrectable, p.Uncorrectable)
	extend(&r.Unchecked, p.Unchecked)
	for _, d := range p.Ambiguous {
		r.addDoubt(d)
	}
	for i, part := range p.Shards {
		s := &r.Shards[i]
		s.CorruptBytes, s.UnreadableBytes, s.Written = s.CorruptBytes+part.CorruptBytes, s.UnreadableBytes+part.UnreadableBytes, s.Written+part.Written
		s.Error = cmp.Or(s.Error, part.Error)
		s.Obstacle = cmp.Or(s.Obstacle, part.Obstacle)
		s.Backup = cmp.Or(s.Backup, part.Backup)
		extend(&s.Corrupt, part.Corrupt)
		extend(&s.Unreadable, part.Unreadable)
		s.Repaired = s.Repaired && (part.Repaired || !p.damaged(i))
	}
}
