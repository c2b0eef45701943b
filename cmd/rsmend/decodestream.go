package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/stream"
)

// decodeStream decodes all of the input.
func (d *decoding) decodeStream() error { return d.decodeStreamTo(d.filter.writer, 0) }

// decodeStreamTo writes all the data to out, but does not report losses that end before an offset.
func (d *decoding) decodeStreamTo(out io.Writer, offset int64) error {
	run := streamRun{decoding: d, wanted: interval.Of(offset, maxByteCount)}
	r, err := stream.NewReader(d.filter.reader, run.options()...)
	if err != nil {
		return err
	}
	_, err = r.WriteTo(out)
	repeated := r.Repeated()
	if repeated > 0 {
		d.warn(words.Counted(repeated, "byte") + " came twice, as when a copy is resumed; " +
			"if two identical streams were joined here instead, one of them is lost")
	}
	return run.finish(r.Stats(), err)
}

// A streamRun reports what one stream.Reader or stream.ReaderAt finds. Without salvage, the
// reader stops at the first loss, and returns it as its error. With salvage it passes each loss to
// a function, which cannot fail, and at the end returns the first one again.
type streamRun struct {
	decoding *decoding
	wanted   interval.Interval[int64] // losses outside this part of the data are of no concern

	firstSalvaged *stream.DamageError
	reportErr     error // from reporting a salvaged loss; no more are reported after it
}

func (s *streamRun) options() []stream.Option {
	opts := []stream.Option{stream.WithConcurrency(s.decoding.concurrency)}
	if s.decoding.salvage {
		opts = append(opts, stream.WithSalvage(s.salvaged))
	}
	return opts
}

func (s *streamRun) salvaged(e *stream.DamageError) {
	if s.firstSalvaged == nil {
		s.firstSalvaged = e
	}
	if s.reportErr == nil && s.concerns(e) {
		s.reportErr = s.decoding.lose(e)
	}
}

// concerns reports whether a loss may affect the data that is wanted. One that cannot be measured
// may have shifted everything after it.
func (s *streamRun) concerns(e *stream.DamageError) bool {
	lost := interval.At(e.Offset, e.Length)
	if lost.Start >= s.wanted.End {
		return false
	}
	return lost.Empty() || lost.End > s.wanted.Start
}

// finish takes the reader's counts, and the error that ended it.
func (s *streamRun) finish(stats stream.Stats, err error) error {
	d := s.decoding
	d.report.Unit = "block"
	d.report.Units = stats.Blocks
	d.report.Repaired = stats.Repaired
	d.report.Failed = stats.Failed
	d.report.Changed = stats.Changed

	name := d.filter.input.name
	damage, damaged := errors.AsType[*stream.DamageError](err)
	switch {
	case s.reportErr != nil:
		return s.reportErr
	case damaged && damage == s.firstSalvaged:
		return nil // it has been reported
	case errors.Is(err, stream.ErrFormat) && d.filter.reader.badSectors:
		return fmt.Errorf("%s: the disk gave read errors, and what it could read has no header of a stream", name)
	case damaged:
		return errors.Join(errStopped, d.lose(damage))
	}
	return streamError(name, err)
}

// streamError names the file in an error that is about all of it. It leaves others as they are.
func streamError(name string, err error) error {
	if errors.Is(err, stream.ErrFormat) || errors.Is(err, stream.ErrVersion) {
		return fmt.Errorf("%s: %s", name, withoutPackage(err))
	}
	return err
}
