package scrub

import (
	"fmt"
	"iter"
	"strings"
)

// A Range is some bytes of a shard, or the same bytes of each.
type Range struct {
	Offset int64 `json:"offset"`
	Length int64 `json:"length"`
}

func between(start, end int64) Range { return Range{start, end - start} }

func (r Range) end() int64 { return r.Offset + r.Length }

// within returns the part of r that is in s, whose Length is not positive if there is none.
func (r Range) within(s Range) Range { return between(max(r.Offset, s.Offset), min(r.end(), s.end())) }

// sectors returns the whole sectors that r touches.
func (r Range) sectors() Range { return between(r.Offset&^(sector-1), (r.end()+sector-1)&^(sector-1)) }

// split yields the parts into which the multiples of size divide r.
func (r Range) split(size int64) iter.Seq[Range] {
	return func(yield func(Range) bool) {
		for at := r.Offset; at < r.end(); {
			next := at + min(size-at%size, r.end()-at)
			if !yield(between(at, next)) {
				return
			}
			at = next
		}
	}
}

// maxRanges bounds a list in a report, of which there may be two for each shard.
const maxRanges = 1000

// join appends r to an ascending list, or joins it to the last range if they touch or
// the list has as many as limit.
func join(list []Range, r Range, limit int) []Range {
	if n := len(list); n == limit || n > 0 && list[n-1].end() >= r.Offset {
		list[n-1].Length = max(list[n-1].end(), r.end()) - list[n-1].Offset
		return list
	}
	return append(list, r)
}

// describe gives the first few ranges, each with its last byte.
func describe(list ...Range) string {
	const shown = 8
	var parts []string
	for _, r := range list[:min(len(list), shown)] {
		parts = append(parts, fmt.Sprintf("%d-%d", r.Offset, r.end()-1))
	}
	if len(list) > shown {
		parts = append(parts, fmt.Sprintf("and %d more up to %d", len(list)-shown, list[len(list)-1].end()-1))
	}
	return strings.Join(parts, ", ")
}
