package main

import (
	"bytes"
	"iter"
)

// An extent is a range of bytes.
type extent struct {
	Offset int64 `json:"offset"`
	Length int64 `json:"length"`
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
