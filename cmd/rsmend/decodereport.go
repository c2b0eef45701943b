package main

import (
	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/stream"
)

// A decodeReport is the JSON report of decode and verify, and of repair on a stream. The summary in
// words is made from it too.
type decodeReport struct {
	Status status.Status `json:"status"`
	totals
	Unit      string `json:"unit"` // "block" or "codeword": what the next three count
	Units     int64  `json:"units"`
	Repaired  int64  `json:"repaired"`
	Failed    int64  `json:"failed"`
	Changed   int64  `json:"changed_bytes"`
	LostBytes int64  `json:"lost_bytes"`
	Losses    []loss `json:"losses"` // never nil, and at most maxListedLosses

	Path       string       `json:"path,omitempty"`
	Frames     *frameCounts `json:"frames,omitempty"` // with --cadu
	Caveat     string       `json:"caveat,omitempty"` // with --raw
	Warning    string       `json:"warning,omitempty"`
	Backup     string       `json:"backup,omitempty"`     // where repair kept the old file
	Cached     bool         `json:"cached,omitempty"`     // despite --direct
	Unreadable bool         `json:"unreadable,omitempty"` // the disk gave read errors

	lossCount    int64 // listed or not
	unrecognized int64 // how many of those are input that is not a stream
}

type frameCounts struct {
	Delivered int64 `json:"delivered"`
	Lost      int64 `json:"lost"`
	Skipped   int64 `json:"skipped_bytes"`
}

// A loss is a stream.DamageError, as JSON.
type loss struct {
	Cause       string `json:"cause"`
	Offset      int64  `json:"offset"`
	Length      int64  `json:"length"`
	InputOffset int64  `json:"input_offset"`
	InputLength int64  `json:"input_length"`
}

func (l *loss) inputEnd() int64 { return l.InputOffset + l.InputLength }

// absorb makes l reach to the end of a later loss.
func (l *loss) absorb(later loss) {
	l.Cause = "several"
	l.Length = later.Offset + later.Length - l.Offset
	l.InputLength = max(l.inputEnd(), later.inputEnd()) - l.InputOffset
}

// countWords adds some codewords, given the symbols changed in each, or −1. It returns how many failed.
func (r *decodeReport) countWords(counts []int) (failed int) {
	for _, n := range counts {
		switch {
		case n < 0:
			failed++
		case n > 0:
			r.Repaired++
			r.Changed += int64(n)
		}
	}
	r.Units += int64(len(counts))
	r.Failed += int64(failed)
	return failed
}

// addLoss lists e. When the list is full, its last entry grows to take in all
// the rest, so that whatever lies outside the listed ranges is still right.
func (r *decodeReport) addLoss(e *stream.DamageError) {
	r.lossCount++
	if e.Cause == stream.Unrecognized {
		r.unrecognized++
	}
	r.LostBytes += e.Length

	entry := loss{
		Cause:       e.Cause.String(),
		Offset:      e.Offset,
		Length:      e.Length,
		InputOffset: e.InputOffset,
		InputLength: e.InputLength,
	}
	if len(r.Losses) < maxListedLosses {
		r.Losses = append(r.Losses, entry)
		return
	}
	r.Losses[maxListedLosses-1].absorb(entry)
}
