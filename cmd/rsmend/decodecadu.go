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

// decodeCADU decodes a capture. It carries on past losses, since a link always has some.
func (d *decoding) decodeCADU(link *cadu.Format, code *rsmend.Code) error {
	frames := new(frameCounts)
	d.report.Unit = "codeword"
	d.report.Frames = frames

	// A bad sector reads as zeros. They are not erasures here, but damage like any other.
	in := disk.NewReader(d.filter.reader, func(int64, int) {})
	sample := new(guess.Sample)
	skipped, err := link.Decode(io.TeeReader(in, sample), &caduSink{decoding: d, code: code})
	frames.Skipped = skipped
	d.report.LostBytes = frames.Lost * int64(code.DataSize())

	if frames.Delivered == 0 {
		capture, _ := sample.Capture()
		if capture.FrameSize > 0 && capture.FrameSize != code.FrameSize() {
			d.warn(captureAdvice(capture))
		}
	}
	return err
}

// A caduSink writes the data of the frames that are right, and reports the others.
type caduSink struct {
	decoding *decoding
	code     *rsmend.Code
	data     []byte // scratch
}

func (s *caduSink) Frames(frames []byte, counts []int) (err error) {
	report := &s.decoding.report
	report.countWords(counts)
	report.Frames.Delivered += int64(len(frames) / s.code.FrameSize())
	s.data, err = s.code.AppendData(s.data[:0], frames)
	if err != nil {
		return err
	}
	_, err = s.decoding.filter.writer.Write(s.data)
	return err
}

// caduCauses has, for each way to lose a frame, its cause in a JSON report and its words in a message.
var caduCauses = [...]struct {
	inReport  stream.Cause
	inMessage string
}{
	cadu.Corrupt:   {stream.Corrupt, "beyond repair"},
	cadu.OutOfStep: {stream.Missing, "out of step"},
	cadu.Truncated: {stream.Truncated, "cut short"},
}

func (s *caduSink) Lost(loss cadu.Loss) error {
	d := s.decoding
	cause := caduCauses[loss.Cause]
	lostWords := int64(loss.Frames) * int64(s.code.Params().Interleave)
	d.report.Frames.Lost += int64(loss.Frames)
	d.report.Units += lostWords
	d.report.Failed += lostWords
	// It has no Length, because a lost frame is left out of the output.
	d.report.addLoss(&stream.DamageError{
		Cause:       cause.inReport,
		Offset:      d.filter.writer.bytes,
		InputOffset: loss.Input.Start,
		InputLength: loss.Input.Len(),
	})
	if !d.tellsOfLosses() {
		return nil
	}
	return d.filter.reporter.tell(fmt.Sprintf("%s lost, %s: input bytes %d to %d",
		words.Counted(loss.Frames, "frame"), cause.inMessage, loss.Input.Start, loss.Input.End-1))
}
