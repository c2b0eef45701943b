package main

import (
	"bytes"
	"fmt"
	"iter"
	"strings"
)

// An extent is a range of bytes.
type extent struct {
	Offset int64 `json:"offset"`
	Length int64 `json:"length"`
}

func (e extent) end() int64 { return e.Offset + e.Length }

func (e extent) String() string { return fmt.Sprintf("%d-%d", e.Offset, e.end()-1) }

// split yields the parts into which the multiples of size divide e.
func (e extent) split(size int64) iter.Seq[extent] {
	return func(yield func(extent) bool) {
		for at := e.Offset; at < e.end(); {
			next := min(at-at%size+size, e.end())
			if !yield(extent{at, next - at}) {
				return
			}
			at = next
		}
	}
}

// maxExtents bounds an extents, of which there may be one for each of 256 shards.
const maxExtents = 1000

// An extents is a list of ranges in ascending order.
type extents []extent

// add appends e, or joins it to the last range if they touch or the list is full.
func (list *extents) add(e extent) {
	if n := len(*list); n == maxExtents || n > 0 && (*list)[n-1].end() == e.Offset {
		(*list)[n-1].Length = e.end() - (*list)[n-1].Offset
		return
	}
	*list = append(*list, e)
}

// String gives the first few ranges.
func (list extents) String() string {
	const shown = 8
	var parts []string
	for _, e := range list[:min(len(list), shown)] {
		parts = append(parts, e.String())
	}
	if len(list) > shown {
		parts = append(parts, fmt.Sprintf("and %d more up to %d", len(list)-shown, list[len(list)-1].end()-1))
	}
	return strings.Join(parts, ", ")
}

// differences yields each run of bytes in which two slices of one length differ.
func differences(a, b []byte) iter.Seq[extent] {
	const stride = 64
	return func(yield func(extent) bool) {
		for i := 0; i < len(a); i++ {
			for i%stride == 0 && i+stride < len(a) && bytes.Equal(a[i:i+stride], b[i:i+stride]) {
				i += stride
			}
			start := i
			for i < len(a) && a[i] != b[i] {
				i++
			}
			if i > start && !yield(extent{int64(start), int64(i - start)}) {
				return
			}
		}
	}
}
