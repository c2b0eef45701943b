// Package erasures reads a file of suspect offsets, and hands them out as the input goes by.
package erasures

import "github.com/rsmend/rsmend/internal/interval"

// A Queue is the erased parts of an input that have yet to be decoded. They are in the order of
// their starts, and none is empty. Unlike those of an interval.List, they may overlap.
type Queue []interval.Interval[int64]

// Take appends the erased offsets within the next chunk of the input, each once and counted from
// the chunk's start. It drops the intervals that it has finished with.
func (q *Queue) Take(dst []int, chunk interval.Interval[int64]) []int {
	rest := chunk // what has not been appended, or passed over
	for len(*q) > 0 {
		erased := (*q)[0]
		if erased.Start >= chunk.End {
			break
		}
		part := erased.Intersect(rest)
		for offset := part.Start; offset < part.End; offset++ {
			dst = append(dst, int(offset-chunk.Start))
		}
		if erased.End > chunk.End {
			break // it stays for the next chunk, and it has covered the rest of this one
		}
		rest.Start = max(rest.Start, erased.End)
		*q = (*q)[1:]
	}
	return dst
}
