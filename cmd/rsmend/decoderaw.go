package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/erasures"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/guess"
	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream"
)

// rawCaveat is what bare codewords cannot show.
const rawCaveat = "codewords that were inverted, randomised, shifted or zeroed can pass too"

// A rawRun decodes bare codewords, a batch at a time. They do not say what code they are in, so it
// also looks out for signs that the user has chosen the wrong one.
type rawRun struct {
	decoding *decoding
	code     *rsmend.Code
	choice   cyclic.Preset // the settings that gave the code

	listed     erasures.Queue // by --erasures
	unreadable erasures.Queue // bad sectors, which read as zeros

	// The evidence about the settings. Unlike the report, it counts the rest of a batch after a stop.
	sample      guess.Sample
	words       int64
	failedWords int64

	// Scratch, for one batch.
	erased []int
	counts []int
	data   []byte
}

func (d *decoding) decodeRaw(code *rsmend.Code, choice cyclic.Preset, listed erasures.Queue) error {
	d.report.Unit = "codeword"
	d.report.Caveat = rawCaveat
	run := &rawRun{decoding: d, code: code, choice: choice, listed: listed}
	in := disk.NewReader(d.filter.reader, run.eraseUnreadable)
	err := d.filter.eachBatch(io.TeeReader(in, &run.sample), code.FrameSize(), run.decodeBatch)
	run.adviseOnSettings(err)

	switch {
	case errors.Is(err, errPartialFrame) && d.keepsWhatItCan():
		return run.losePartialFrame()
	case err != nil:
		return err
	case len(run.listed) > 0:
		return fmt.Errorf("erasure offset %d is past the end of %s", run.listed[0].End-1, d.filter.input.name)
	}
	return nil
}

func (r *rawRun) eraseUnreadable(offset int64, n int) {
	r.unreadable = append(r.unreadable, interval.At(offset, int64(n)))
}

// decodeBatch writes the data of all the frames, or without salvage of those before the first loss.
func (r *rawRun) decodeBatch(frames []byte, offset int64) error {
	if err := r.correct(frames, offset); err != nil {
		return err
	}
	d := r.decoding
	frameSize := r.code.FrameSize()
	depth := r.code.Params().Interleave
	for i := range len(frames) / frameSize {
		failed := d.report.countWords(r.counts[i*depth:][:depth])
		if failed == 0 {
			continue
		}
		if err := r.loseFrame(offset/int64(frameSize) + int64(i)); err != nil {
			return err
		}
		if !d.salvage {
			return r.stopAfter(frames[:i*frameSize])
		}
	}
	return r.writeData(frames)
}

// correct decodes a batch in place, and sets r.counts.
func (r *rawRun) correct(frames []byte, offset int64) error {
	batch := interval.At(offset, int64(len(frames)))
	r.erased = r.listed.Take(r.erased[:0], batch)
	r.erased = r.unreadable.Take(r.erased, batch)
	words := len(frames) / r.code.FrameSize() * r.code.Params().Interleave
	r.counts = slices.Grow(r.counts[:0], words)[:words]

	d := r.decoding
	stats, err := r.code.DecodeBatch(frames, r.erased, r.counts)
	if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
		return d.filter.batchError(offset, err)
	}
	r.words += int64(stats.Words)
	r.failedWords += int64(stats.Failed)
	d.hushed = d.salvage && r.words > maxToldLosses && guess.Hopeless(r.words, r.failedWords)
	return nil
}

func (r *rawRun) writeData(frames []byte) (err error) {
	r.data, err = r.code.AppendData(r.data[:0], frames)
	if err != nil {
		return err
	}
	_, err = r.decoding.filter.writer.Write(r.data)
	return err
}

func (r *rawRun) stopAfter(frames []byte) error {
	if err := r.writeData(frames); err != nil {
		return err
	}
	return errStopped
}

// loseFrame takes the number of a frame in the whole input.
func (r *rawRun) loseFrame(frame int64) error {
	dataSize := int64(r.code.DataSize())
	frameSize := int64(r.code.FrameSize())
	return r.decoding.lose(&stream.DamageError{
		Cause:       stream.Corrupt,
		Offset:      frame * dataSize,
		Length:      dataSize,
		InputOffset: frame * frameSize,
		InputLength: frameSize,
	})
}

func (r *rawRun) losePartialFrame() error {
	totals := r.decoding.filter.totals()
	leftover := totals.InputBytes % int64(r.code.FrameSize())
	return r.decoding.lose(&stream.DamageError{
		Cause:       stream.Truncated,
		Offset:      totals.OutputBytes,
		InputOffset: totals.InputBytes - leftover,
		InputLength: leftover,
	})
}

// adviseOnSettings takes the error that ended the run, and warns if other flags seem to be needed.
func (r *rawRun) adviseOnSettings(ended error) {
	d := r.decoding
	// Markers alone prove nothing, because clean codewords may carry a capture as their data.
	clean := ended == nil && d.report.Repaired == 0 && d.report.Failed == 0
	capture, isCapture := r.sample.Capture()
	if isCapture && !clean {
		d.warn(captureAdvice(capture) + "; --raw gives garbage for it")
		return
	}

	neverBegan := r.words == 0 && ended != nil
	if !neverBegan && !guess.Hopeless(r.words, r.failedWords) {
		return
	}
	fits := r.sample.Fits(r.choice)
	if len(fits) > 0 {
		d.warn(fitAdvice(fits))
	} else if d.hushed {
		d.warn("nearly every codeword fails, and no preset or --interleave fits better")
	}
}
