package scrub

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// A Range is some bytes of a shard, or the same bytes of each.
type Range struct {
	Offset int64 `json:"offset"`
	Length int64 `json:"length"`
}

func rangeOf(a stored.Interval) Range { return Range{Offset: a.Start, Length: a.Len()} }

func (r Range) interval() stored.Interval { return interval.At(r.Offset, r.Length) }

func (r Range) end() int64 { return r.interval().End }

// maxRanges is the most ranges in one list. It is a bound on memory, since a report may have two lists for
// each shard. The documentation of Report promises it.
const maxRanges = 1000

// appendRange adds to an ascending list. If next touches the last range, or the list is full, the last
// grows to cover it.
func appendRange(list []Range, next stored.Interval) []Range {
	if len(list) == 0 {
		return append(list, rangeOf(next))
	}
	last := &list[len(list)-1]
	if next.Start > last.end() && len(list) < maxRanges {
		return append(list, rangeOf(next))
	}
	*last = rangeOf(interval.Of(last.Offset, max(last.end(), next.End)))
	return list
}
