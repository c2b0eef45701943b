// Package frame moves data into frames and out of them, for symbols of either size. Errors have no
// package prefix.
package frame

import (
	"fmt"
	"math"
	"slices"
	"unsafe"
)

// A Symbol is what frames are made of.
type Symbol interface{ byte | uint16 }

// A Shape says where the data lies in a frame.
type Shape struct {
	Size, Data, DataAt int
	Words              int // if more than 1, the data outside frames is that of each of so many words in turn
}

// transpose takes a matrix of so many rows, in place.
func transpose[S Symbol](matrix []S, rows int, spare *[]S) {
	if rows > 1 {
		*spare = append((*spare)[:0], matrix...)
		for i, x := range *spare {
			columns := len(matrix) / rows
			matrix[i%columns*rows+i/columns] = x
		}
	}
}

// unit returns what messages call one.
func unit[S Symbol]() string {
	if unsafe.Sizeof(S(0)) == 1 {
		return "byte"
	}
	return "symbol"
}

// Spread appends frames for data to dst, which may be data[:0]. Their parity is arbitrary.
func Spread[S Symbol](dst, data []S, s Shape) (all, frames []S, err error) {
	n, k, spare := s.Size, s.Data, []S(nil)
	count := len(data) / k
	if len(data)%k != 0 {
		return dst, nil, fmt.Errorf("%d %ss of data are not a multiple of the %d in a frame", len(data), unit[S](), k)
	} else if count > (math.MaxInt/int(unsafe.Sizeof(S(0)))-len(dst))/n {
		return dst, nil, fmt.Errorf("%d frames of %d %ss are too many for a slice", count, n, unit[S]())
	}
	all, frames, data = extend(dst, count*n, data)
	for i := count - 1; i >= 0; i-- { // backwards, for when the frames start where the data does
		copy(frames[i*n+s.DataAt:], data[i*k:][:k])
		transpose(frames[i*n+s.DataAt:][:k], s.Words, &spare)
	}
	return all, frames, nil
}

// Collect appends the data of frames to dst, which may be frames[:0].
func Collect[S Symbol](dst, frames []S, s Shape) ([]S, error) {
	n, k, spare := s.Size, s.Data, []S(nil)
	if err := Whole(frames, n); err != nil {
		return dst, err
	}
	count := len(frames) / n
	all, data, frames := extend(dst, count*k, frames)
	for i := range count {
		if copy(data[i*k:], frames[i*n+s.DataAt:][:k]); s.Words > 1 {
			transpose(data[i*k:][:k], k/s.Words, &spare)
		}
	}
	return all, nil
}

// Whole returns an error if frames ends within one.
func Whole[S Symbol](frames []S, n int) error {
	if len(frames)%n != 0 {
		return fmt.Errorf("%d %ss are not a whole number of %d-%[2]s frames", len(frames), unit[S](), n)
	}
	return nil
}

// extend lengthens dst by n. The source that it returns either starts where those do, or is
// apart from them.
func extend[S Symbol](dst []S, n int, src []S) (all, added, source []S) {
	all = slices.Grow(dst, n)[:len(dst)+n]
	added = all[len(dst):]
	address := func(p *S) uintptr { return uintptr(unsafe.Pointer(p)) }
	if n > 0 && &added[0] != &src[0] && address(&added[0]) <= address(&src[len(src)-1]) && address(&src[0]) <= address(&added[n-1]) {
		src = slices.Clone(src)
	}
	return all, added, src
}
