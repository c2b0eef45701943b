package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/guess"
	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/stream"
)

// rawCaveat is what bare codewords cannot show.
const rawCaveat = "codewords that were inverted, randomised, shifted or zeroed can pass too"

// A rawRun decodes bare codewords.
type rawRun struct {
	decoding           *decoding
	code               *rsmend.Code
	given, unreadable  erasureList
	data               []byte
	counts, erasures   []int
	seen, failedOfSeen int64 // words, even past a stop
}

func (d *decoding) decodeRaw(code *rsmend.Code, preset cyclic.Preset, erased erasureList) error {
	d.result.Unit, d.result.Caveat = "codeword", rawCaveat
	run, sample := &rawRun{decoding: d, code: code, given: erased}, new(guess.Sample)
	in := disk.NewReader(d.filter, func(offset int64, n int) {
		run.unreadable = append(run.unreadable, erasedRange{offset, offset + int64(n) - 1})
	})
	err := d.eachFrames(io.TeeReader(in, sample), code.FrameSize(), run.decode)
	if capture, ok := sample.Capture(); ok && (err != nil || d.result.Repaired+d.result.Failed > 0) { // codewords may carry a capture
		d.warn(captureAdvice(capture) + "; --raw gives garbage for it")
	} else if guess.Hopeless(run.seen, run.failedOfSeen) || run.seen == 0 && err != nil {
		if fits := sample.Fits(preset); fits != nil {
			d.warn(fitAdvice(fits))
		} else if d.hushed {
			d.warn("nearly every codeword fails, and no preset or --interleave fits better")
		}
	}
	if errors.Is(err, errPartialFrame) && d.salvage && !d.verifying {
		leftover := d.InputBytes % int64(code.FrameSize())
		return d.lose(&stream.DamageError{
			Cause: stream.Truncated, Offset: d.OutputBytes,
			InputOffset: d.InputBytes - leftover, InputLength: leftover,
		})
	} else if err == nil && len(run.given) > 0 {
		return fmt.Errorf("erasure offset %d is past the end of %s", run.given[0].last, d.in.name)
	}
	return err
}

func (r *rawRun) decode(frames []byte, offset int64) error {
	d, frameSize, dataSize, depth := r.decoding, r.code.FrameSize(), r.code.DataSize(), r.code.Params().Interleave
	r.erasures = r.unreadable.take(r.given.take(r.erasures[:0], offset, len(frames)), offset, len(frames))
	r.counts = append(r.counts[:0], make([]int, len(frames)/frameSize*depth)...)
	stats, err := r.code.DecodeBatch(frames, r.erasures, r.counts)
	if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
		return d.inChunk(offset, err)
	}
	r.seen, r.failedOfSeen = r.seen+int64(stats.Words), r.failedOfSeen+int64(stats.Failed)
	d.hushed = d.salvage && r.seen > maxTold && guess.Hopeless(r.seen, r.failedOfSeen)
	var stop error
	for i := 0; i < len(frames)/frameSize && stop == nil; i++ {
		if d.result.countWords(r.counts[i*depth:][:depth]) {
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
	if r.data, err = r.code.AppendData(r.data[:0], frames); err != nil {
		return err
	}
	if _, err := d.Write(r.data); err != nil {
		return err
	}
	return stop
}
