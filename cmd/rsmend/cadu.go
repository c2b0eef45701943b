package main

import (
	"fmt"
	"io"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/guess"
	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/stream"
)

// A caduRun writes the frames of a capture, and counts them.
type caduRun struct {
	decoding *decoding
	code     *rsmend.Code
	data     []byte
}

func (c *caduRun) Frames(frames []byte, counts []int) (err error) {
	r := &c.decoding.result
	r.countWords(counts)
	r.Frames.Delivered += int64(len(frames) / c.code.FrameSize())
	if c.data, err = c.code.AppendData(c.data[:0], frames); err == nil {
		_, err = c.decoding.Write(c.data)
	}
	return err
}

func (c *caduRun) Lost(loss cadu.Loss) error {
	why, frames := loss.Cause, loss.Frames
	offset, length := loss.Input.Start, loss.Input.Len()
	d, depth := c.decoding, int64(c.code.Params().Interleave)
	d.result.Frames.Lost += int64(frames)
	d.result.Units, d.result.Failed = d.result.Units+depth*int64(frames), d.result.Failed+depth*int64(frames)
	cause := map[cadu.Cause]stream.Cause{cadu.Corrupt: stream.Corrupt, cadu.OutOfStep: stream.Missing, cadu.Truncated: stream.Truncated}[why]
	if d.result.addLoss(&stream.DamageError{Cause: cause, Offset: d.OutputBytes, InputOffset: offset, InputLength: length}); d.result.lossCount > maxTold {
		return nil
	}
	return d.tell("%s lost, %s: input bytes %d to %d", words.Counted(frames, "frame"),
		map[cadu.Cause]string{cadu.Corrupt: "beyond repair", cadu.OutOfStep: "out of step", cadu.Truncated: "cut short"}[why], offset, offset+length-1)
}

// decodeCADU carries on past losses, since a link always has some.
func (d *decoding) decodeCADU(format *cadu.Format, code *rsmend.Code) (err error) {
	r, sample := &d.result, new(guess.Sample)
	r.Unit, r.Frames, d.salvage = "codeword", new(frameCounts), true
	r.Frames.Skipped, err = format.Decode(io.TeeReader(disk.NewReader(d.filter, func(int64, int) {}), sample), &caduRun{decoding: d, code: code})
	r.LostBytes = r.Frames.Lost * int64(code.DataSize())
	if capture, _ := sample.Capture(); r.Frames.Delivered == 0 && capture.FrameSize > 0 && capture.FrameSize != code.FrameSize() {
		d.warn(captureAdvice(capture))
	}
	return err
}

func (d *decoding) summarizeFrames(corrections string) string {
	r := &d.result
	summary := words.Counted(r.Frames.Delivered, "frame")
	switch {
	case r.Frames.Delivered == 0 && r.Frames.Lost == 0 && d.InputBytes > 0:
		r.Status = uncorrectable
		return "no frame found: there is no marker 1acffc1d, at any bit or in either polarity"
	case r.Frames.Lost > 0:
		r.Status, summary = uncorrectable, fmt.Sprintf("%s lost, and %s right", words.Counted(r.Frames.Lost, "frame"), words.Comma(r.Frames.Delivered))
	case r.Repaired > 0 && d.verifying:
		r.Status, summary = repairable, "repairable: "+summary
	case r.Repaired > 0:
		r.Status, summary = repaired, "repaired: "+summary
	default:
		r.Status, summary = clean, "clean: "+summary
	}
	if r.Repaired > 0 {
		summary += ", with " + corrections
	}
	if r.Frames.Skipped > 0 {
		summary += "; " + words.Counted(r.Frames.Skipped, "byte") + " outside any frame"
	}
	return summary
}
