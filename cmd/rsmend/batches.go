package main

// Reading an input that is made of frames.

import (
	"errors"
	"fmt"
	"io"

	"github.com/rsmend/rsmend/internal/words"
)

// A batchFunc takes some whole frames, and their offset in the input. It may change them.
type batchFunc func(frames []byte, offset int64) error

var errPartialFrame = errors.New("ends in a partial frame")

// eachBatch calls do for all that r has, which is f's reader or something that reads from it. If that
// is not whole frames, the error matches errPartialFrame.
func (f *filter) eachBatch(r io.Reader, frameSize int, do batchFunc) error {
	leftover, err := readBatches(r, frameSize, do)
	if err != nil || leftover == 0 {
		return err
	}
	return fmt.Errorf("%s: %w: %s make %s of %s, with %s left over",
		f.input.name, errPartialFrame,
		words.Counted(f.reader.bytes, "byte"),
		words.Counted(f.reader.bytes/int64(frameSize), "frame"),
		words.Counted(frameSize, "byte"),
		words.Counted(leftover, "byte"))
}

// readBatches returns how many bytes are left over at the end. It hands on what has arrived without
// waiting for more, since r may be a live signal.
func readBatches(r io.Reader, frameSize int, do batchFunc) (leftover int, err error) {
	buffer := make([]byte, framesPerBatch(frameSize)*frameSize)
	var offset int64 // of the buffer
	held := 0        // bytes at its start; between reads, less than a frame
	for {
		n, readErr := r.Read(buffer[held:])
		held += n
		whole := held - held%frameSize
		if whole > 0 {
			if err := do(buffer[:whole], offset); err != nil {
				return 0, err
			}
			offset += int64(whole)
			held = copy(buffer, buffer[whole:held])
		}
		if readErr == io.EOF {
			return held, nil
		}
		if readErr != nil {
			return 0, readErr
		}
	}
}

func framesPerBatch(frameSize int) int { return max(1, batchSize/frameSize) }

// batchError words a library's error about one batch, whose offsets count from the batch's start.
func (f *filter) batchError(offset int64, err error) error {
	if offset == 0 {
		return fmt.Errorf("%s: %s", f.input.name, withoutPackage(err))
	}
	return fmt.Errorf("%s, counting from byte %d: %s", f.input.name, offset, withoutPackage(err))
}
