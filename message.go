package rsmend

import (
	"fmt"
	"math"
	"slices"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// AppendFrames encodes data and appends the frames to dst, which may be data[:0].
// The length of data must be a multiple of [Code.DataSize]. For a message of
// another length, pad it, or shorten the code by lowering N and K alike; package
// stream takes any length. On an error it returns dst as it came.
func (c *Code) AppendFrames(dst, data []byte) ([]byte, error) {
	k, n := c.DataSize(), c.FrameSize()
	if len(data)%k != 0 {
		return dst, fmt.Errorf("rsmend: %d bytes of data are not a multiple of the %d in a frame", len(data), k)
	}
	if err := grs.CheckSymbols(c.spec.Field, data, 0); err != nil {
		return dst, prefixed(err)
	}
	count := len(data) / k
	if count > (math.MaxInt-len(dst))/n {
		return dst, fmt.Errorf("rsmend: %d frames of %d bytes are too many for a slice", count, n)
	}
	all, frames, data := extend(dst, count*n, data)
	for i := count - 1; i >= 0; i-- { // backwards, for when the frames start where the data does
		copy(frames[i*n:], data[i*k:][:k])
	}
	return all, c.Encode(frames)
}

// AppendData appends the data bytes of whole frames to dst, which may be
// frames[:0]. It does not check them: decode first. On an error it returns dst
// as it came.
func (c *Code) AppendData(dst, frames []byte) ([]byte, error) {
	k, n := c.DataSize(), c.FrameSize()
	if len(frames)%n != 0 {
		return dst, fmt.Errorf("rsmend: %d bytes are not a whole number of %d-byte frames", len(frames), n)
	}
	count := len(frames) / n
	all, data, frames := extend(dst, count*k, frames)
	for i := range count {
		copy(data[i*k:], frames[i*n:][:k])
	}
	return all, nil
}

// extend lengthens dst by n bytes. The source that it returns either starts
// where those do, or is apart from them.
func extend(dst []byte, n int, src []byte) (all, added, source []byte) {
	all = slices.Grow(dst, n)[:len(dst)+n]
	added = all[len(dst):]
	if vec.Overlap(added, src) && &added[0] != &src[0] {
		src = slices.Clone(src)
	}
	return all, added, src
}
