// Package frame moves data into frames and out of them, for symbols of either size.
//
// A codec works on frames, which have room for parity, but its user has only data. [Spread] makes
// that room, and [Collect] takes it out again. With two data symbols in a frame of three:
//
//	data     a b c d e f
//	frames   a b _ c d _ e f _
//
// Both append to a slice, which may be the very memory that they read. Errors have no package prefix.
package frame

import (
	"fmt"
	"math"
	"slices"
	"unsafe"
)

// A Symbol is what frames are made of.
type Symbol interface{ byte | uint16 }

// A Shape says where the data lies in a frame. It counts symbols.
type Shape struct {
	Size         int // of a frame
	Data, DataAt int // how much of that is data, and where it starts

	// Words is more than 1 if a frame interleaves so many words, but the data outside frames has
	// each word's in turn. Then a0 a1 a2 b0 b1 b2 is a0 b0 a1 b1 a2 b2 in its frame.
	Words int
}

// Spread appends frames for data to dst, which may be data[:0]. It returns all of the result, and
// the frames that it added. Their parity is arbitrary.
func Spread[S Symbol](dst, data []S, s Shape) (all, frames []S, err error) {
	if len(data)%s.Data != 0 {
		return dst, nil, fmt.Errorf("%d %ss of data are not a multiple of the %d in a frame",
			len(data), noun[S](), s.Data)
	}
	count := len(data) / s.Data
	room := math.MaxInt/int(unsafe.Sizeof(S(0))) - len(dst)
	if count > room/s.Size {
		return dst, nil, fmt.Errorf("%d frames of %d %ss are too many for a slice", count, s.Size, noun[S]())
	}
	all, frames, data = extend(dst, count*s.Size, data)
	var spare []S
	for i := count - 1; i >= 0; i-- { // backwards, for when the frames start where the data does
		inFrame := frames[i*s.Size+s.DataAt:][:s.Data]
		copy(inFrame, data[i*s.Data:])
		if s.Words > 1 {
			transpose(inFrame, s.Words, &spare)
		}
	}
	return all, frames, nil
}

// Collect appends the data of frames to dst, which may be frames[:0].
func Collect[S Symbol](dst, frames []S, s Shape) ([]S, error) {
	if err := Whole(frames, s.Size); err != nil {
		return dst, err
	}
	count := len(frames) / s.Size
	all, data, frames := extend(dst, count*s.Data, frames)
	var spare []S
	for i := range count {
		inData := data[i*s.Data:][:s.Data]
		copy(inData, frames[i*s.Size+s.DataAt:])
		if s.Words > 1 {
			transpose(inData, s.Data/s.Words, &spare)
		}
	}
	return all, nil
}

// Whole returns an error unless frames is a whole number of them, of n symbols each.
func Whole[S Symbol](frames []S, n int) error {
	if len(frames)%n != 0 {
		return fmt.Errorf("%d %ss are not a whole number of %d-%[2]s frames", len(frames), noun[S](), n)
	}
	return nil
}

// noun returns what messages call one S.
func noun[S Symbol]() string {
	if unsafe.Sizeof(S(0)) == 1 {
		return "byte"
	}
	return "symbol"
}

// transpose takes a matrix of so many rows, in place, by way of a copy in *spare.
func transpose[S Symbol](matrix []S, rows int, spare *[]S) {
	*spare = append((*spare)[:0], matrix...)
	columns := len(matrix) / rows
	for i, x := range *spare {
		row, column := i/columns, i%columns
		matrix[column*rows+row] = x
	}
}

// extend lengthens dst by n symbols, which are to be filled from src. That is safe if the two
// start at the same place or are apart. Otherwise the source that it returns is a copy.
func extend[S Symbol](dst []S, n int, src []S) (all, added, source []S) {
	all = slices.Grow(dst, n)[:len(dst)+n]
	added = all[len(dst):]
	if n > 0 && &added[0] != &src[0] && overlap(added, src) {
		src = slices.Clone(src)
	}
	return all, added, src
}

// overlap reports whether two slices, which are not empty, share a symbol.
func overlap[S Symbol](a, b []S) bool {
	address := func(p *S) uintptr { return uintptr(unsafe.Pointer(p)) }
	return address(&a[0]) <= address(&b[len(b)-1]) && address(&b[0]) <= address(&a[len(a)-1])
}
