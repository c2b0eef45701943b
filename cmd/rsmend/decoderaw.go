package main

import (
	"errors"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/stream"
)

func (d *decoding) decodeRaw(code *rsmend.Code) error {
	d.result.Unit = "codeword"
	frameSize, dataSize := code.FrameSize(), code.DataSize()
	interleave := code.Params().Interleave
	var data []byte
	var counts []int
	var unreadable []int64 // offsets that have been read, and not yet decoded
	in := disk.NewReader(d.filter, func(offset int64, n int) {
		for i := range int64(n) {
			unreadable = append(unreadable, offset+i)
		}
	})
	err := d.eachFrames(in, frameSize, func(frames []byte, offset int64) error {
		var erasures []int
		for ; len(unreadable) > 0 && unreadable[0] < offset+int64(len(frames)); unreadable = unreadable[1:] {
			erasures = append(erasures, int(unreadable[0]-offset))
		}
		counts = append(counts[:0], make([]int, len(frames)/frameSize*interleave)...)
		_, err := code.DecodeBatch(frames, erasures, counts)
		if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
			return d.inChunk(offset, err)
		}
		var stop error
		for i := 0; i < len(frames)/frameSize && stop == nil; i++ {
			if d.result.countWords(counts[i*interleave:][:interleave]) {
				continue
			}
			frame := offset/int64(frameSize) + int64(i)
			stop = d.lose(&stream.DamageError{
				Cause:  stream.Corrupt,
				Offset: frame * int64(dataSize), Length: int64(dataSize),
				InputOffset: frame * int64(frameSize), InputLength: int64(frameSize),
			})
			if stop == nil && !d.salvage {
				frames, stop = frames[:i*frameSize], errStopped
			}
		}
		if data, err = code.AppendData(data[:0], frames); err != nil {
			return err
		}
		if _, err := d.Write(data); err != nil {
			return err
		}
		return stop
	})
	if errors.Is(err, errPartialFrame) && d.salvage && !d.verifying {
		leftover := d.InputBytes % int64(frameSize)
		return d.lose(&stream.DamageError{
			Cause: stream.Truncated, Offset: d.OutputBytes,
			InputOffset: d.InputBytes - leftover, InputLength: leftover,
		})
	}
	return err
}
