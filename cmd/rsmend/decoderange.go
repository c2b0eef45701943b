package main

// Decoding with --offset or --length.

import (
	"errors"
	"fmt"
	"io"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/stream"
)

// decodeRange decodes some of a stream's data. The range may end past the data, but not start past it.
func (d *decoding) decodeRange(wanted interval.Interval[int64]) error {
	if d.filter.input.isStored() {
		return d.decodeRangeOfFile(wanted)
	}
	return d.decodeRangeOfPipe(wanted)
}

// checkOffset refuses an offset past the size of the data. It does not after a loss, because the
// data that was lost may have reached that far.
func (d *decoding) checkOffset(offset, size int64) error {
	if offset <= size || d.report.lossCount > 0 {
		return nil
	}
	return fmt.Errorf("--offset %d is past the end of the data, which has %s", offset, words.Counted(size, "byte"))
}

// decodeRangeOfFile reads only the blocks that it needs.
func (d *decoding) decodeRangeOfFile(wanted interval.Interval[int64]) error {
	in := d.filter.input
	start, err := in.file.Seek(0, io.SeekCurrent) // standard input need not be at its start
	if err != nil {
		return err
	}
	end, err := disk.Size(in.file, in.info)
	if err != nil {
		return err
	}
	run := streamRun{decoding: d, wanted: wanted}
	source := meteredReaderAt{meter: d.filter.reader, start: start}
	r, err := stream.NewReaderAt(source, max(0, end-start), run.options()...)
	if err != nil {
		return run.finish(stream.Stats{}, err)
	}

	err = copyRange(d.filter, r, wanted)
	if errors.Is(err, io.EOF) {
		err = d.checkOffset(wanted.Start, r.Size())
	}
	return run.finish(r.Stats(), err)
}

// copyRange returns io.EOF if the data ends first.
func copyRange(f *filter, r *stream.ReaderAt, wanted interval.Interval[int64]) error {
	buffer := make([]byte, batchSize)
	for rest := wanted; !rest.Empty(); {
		n, readErr := r.ReadAt(buffer[:min(batchSize, rest.Len())], rest.Start)
		if _, err := f.writer.Write(buffer[:n]); err != nil {
			return err
		}
		rest.Start += int64(n)

		total := min(wanted.End, r.Size()) - wanted.Start
		f.reporter.progress.set(f.reader.label, rest.Start-wanted.Start, total)
		if readErr != nil {
			return readErr
		}
	}
	return nil
}

// decodeRangeOfPipe has to decode all that comes before the range too.
func (d *decoding) decodeRangeOfPipe(wanted interval.Interval[int64]) error {
	out := &rangeWriter{out: d.filter.writer, wanted: wanted}
	err := d.decodeStreamTo(out, wanted.Start)
	switch {
	case errors.Is(err, errRangeWritten):
		return nil
	case err != nil:
		return err
	}
	return d.checkOffset(wanted.Start, out.offset)
}

var errRangeWritten = errors.New("the range has been written")

// A rangeWriter passes on a range of what it is given. Then it fails with errRangeWritten, so that
// no more is decoded.
type rangeWriter struct {
	out    io.Writer
	wanted interval.Interval[int64]
	offset int64 // how much it has been given
}

func (w *rangeWriter) Write(p []byte) (int, error) {
	indexOf := func(offset int64) int64 { return min(max(offset-w.offset, 0), int64(len(p))) }
	_, err := w.out.Write(p[indexOf(w.wanted.Start):indexOf(w.wanted.End)])
	w.offset += int64(len(p))
	if err == nil && w.offset >= w.wanted.End {
		err = errRangeWritten
	}
	return len(p), err
}
