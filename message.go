package rsmend

import (
	"github.com/rsmend/rsmend/internal/frame"
	"github.com/rsmend/rsmend/internal/grs"
)

// AppendFrames encodes data and appends the frames to dst, which may be data[:0].
// The length of data must be a multiple of [Code.DataSize]. For a message of
// another length, pad it, or shorten the code by lowering N and K alike; package
// stream takes any length. On an error it returns dst as it came.
func (c *Code) AppendFrames(dst, data []byte) ([]byte, error) {
	if err := grs.CheckSymbols(c.spec.Field, data, 0); err != nil {
		return dst, prefixed(err)
	}
	all, frames, err := frame.Spread(dst, data, c.shape())
	if err != nil {
		return dst, prefixed(err)
	}
	return all, c.Encode(frames)
}

// AppendData appends the data bytes of whole frames to dst, which may be
// frames[:0]. It does not check them: decode first. On an error it returns dst
// as it came.
func (c *Code) AppendData(dst, frames []byte) ([]byte, error) {
	all, err := frame.Collect(dst, frames, c.shape())
	return all, prefixed(err)
}

// shape says where a frame keeps its data.
func (c *Code) shape() frame.Shape {
	firstData, _ := c.spec.Parts()
	s := frame.Shape{Size: c.FrameSize(), Data: c.DataSize(), DataAt: firstData * c.params.Interleave}
	if c.layout.ByCodeword {
		s.Words = c.params.Interleave
	}
	return s
}
