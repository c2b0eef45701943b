package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/stream"
)

// A streamRun passes on the losses of one reader.
type streamRun struct {
	decoding  *decoding
	from, to  int64 // losses outside this range of the data are of no concern
	first     *stream.DamageError
	reportErr error
}

func (s *streamRun) options() []stream.Option {
	d := s.decoding
	opts := []stream.Option{stream.WithConcurrency(d.concurrency)}
	if d.salvage {
		opts = append(opts, stream.WithSalvage(func(e *stream.DamageError) {
			if s.first = cmp.Or(s.first, e); s.reportErr == nil && e.Offset < s.to && (e.Length == 0 || e.Offset+e.Length > s.from) {
				s.reportErr = d.lose(e)
			}
		}))
	}
	return opts
}

// finish takes the reader's counts, and the error that ended it.
func (s *streamRun) finish(stats stream.Stats, err error) error {
	d := s.decoding
	d.result.Unit = "block"
	d.result.Units, d.result.Repaired = stats.Blocks, stats.Repaired
	d.result.Failed, d.result.Changed = stats.Failed, stats.Changed

	damage, damaged := errors.AsType[*stream.DamageError](err)
	switch {
	case s.reportErr != nil:
		return s.reportErr
	case damaged && damage == s.first:
		return nil // the summary at the end of a salvage
	case errors.Is(err, stream.ErrFormat) && d.badSectors:
		return fmt.Errorf("%s: the disk gave read errors, and what it could read has no header of a stream", d.in.name)
	case damaged:
		return errors.Join(errStopped, d.lose(damage))
	}
	return aboutStream(d.in.name, err)
}

// aboutStream names the file in an error that is about all of it.
func aboutStream(name string, err error) error {
	if errors.Is(err, stream.ErrFormat) || errors.Is(err, stream.ErrVersion) {
		return fmt.Errorf("%s: %s", name, withoutPackage(err))
	}
	return err
}

func (d *decoding) decodeStream(out io.Writer) error { return d.decodeFrom(out, 0) }

func (d *decoding) decodeFrom(out io.Writer, offset int64) error {
	run := streamRun{decoding: d, from: offset, to: maxByteCount}
	r, err := stream.NewReader(d.filter, run.options()...)
	if err != nil {
		return err
	}
	_, err = r.WriteTo(out)
	if n := r.Repeated(); n > 0 {
		d.warn(words.Counted(n, "byte") + " came twice, as when a copy is resumed; if two identical streams were joined here instead, one of them is lost")
	}
	return run.finish(r.Stats(), err)
}

// decodeRange decodes some of the data. From a pipe, it decodes all that comes before too.
func (d *decoding) decodeRange(offset, length int64) error {
	pastTheEnd := func(size int64) error {
		return fmt.Errorf("--offset %d is past the end of the data, which has %s", offset, words.Counted(size, "byte"))
	}
	if !d.in.stores() {
		out := &rangeWriter{out: d.filter, skip: offset, left: length}
		err := d.decodeFrom(out, offset)
		if errors.Is(err, errRangeWritten) {
			return nil
		} else if err == nil && out.skip > 0 && d.result.lossCount == 0 {
			return pastTheEnd(offset - out.skip)
		}
		return err
	}

	start, err := d.in.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	size, err := disk.Size(d.in.file, d.in.info)
	if err != nil {
		return err
	}
	run := streamRun{decoding: d, from: offset, to: offset + length}
	r, err := stream.NewReaderAt(countedAt{d.filter, start}, max(0, size-start), run.options()...)
	if err != nil {
		return run.finish(stream.Stats{}, err)
	}
	for buffer, at := make([]byte, chunkSize), offset; at < offset+length && err == nil; {
		var n int
		n, err = r.ReadAt(buffer[:min(chunkSize, offset+length-at)], at)
		if _, err := d.Write(buffer[:n]); err != nil {
			return err
		}
		at += int64(n)
		d.progress.set(d.label, at-offset, min(length, r.Size()-offset))
	}
	if errors.Is(err, io.EOF) && offset > r.Size() && d.result.lossCount == 0 {
		return pastTheEnd(r.Size())
	} else if errors.Is(err, io.EOF) {
		err = nil
	}
	return run.finish(r.Stats(), err)
}

// A countedAt reads a filter's input from an offset on. It is not safe for concurrent use.
type countedAt struct {
	filter *filter
	start  int64
}

func (c countedAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.filter.in.file.ReadAt(p, c.start+offset)
	c.filter.InputBytes += int64(n)
	return n, err
}

var errRangeWritten = errors.New("the range has been written")

// A rangeWriter passes on a range of what it is given, and then fails.
type rangeWriter struct {
	out        io.Writer
	skip, left int64
}

func (w *rangeWriter) Write(p []byte) (int, error) {
	skipped := min(w.skip, int64(len(p)))
	n, err := w.out.Write(p[skipped:][:min(w.left, int64(len(p))-skipped)])
	if w.skip, w.left = w.skip-skipped, w.left-int64(n); err == nil && w.skip+w.left == 0 {
		err = errRangeWritten
	}
	return len(p), err
}
