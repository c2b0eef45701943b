package main

import "github.com/rsmend/rsmend/stream"

// maxListed bounds the lists of ranges in a report, and so the command's memory.
const maxListed = 10_000

// A decodeReport is the JSON report of decode and verify.
type decodeReport struct {
	Status verdict `json:"status"`
	totals
	Unit      string `json:"unit"` // what the next three count
	Units     int64  `json:"units"`
	Repaired  int64  `json:"repaired"`
	Failed    int64  `json:"failed"`
	Changed   int64  `json:"changed_bytes"`
	LostBytes int64  `json:"lost_bytes"`
	Losses    []loss `json:"losses"`

	Path       string       `json:"path,omitempty"`
	Frames     *frameCounts `json:"frames,omitempty"` // with --cadu
	Caveat     string       `json:"caveat,omitempty"` // with --raw
	Warning    string       `json:"warning,omitempty"`
	Backup     string       `json:"backup,omitempty"`     // where repair kept the old file
	Cached     bool         `json:"cached,omitempty"`     // despite --direct
	Unreadable bool         `json:"unreadable,omitempty"` // the disk gave read errors

	lossCount    int64
	unrecognized int64 // of those
}

type frameCounts struct {
	Delivered int64 `json:"delivered"`
	Lost      int64 `json:"lost"`
	Skipped   int64 `json:"skipped_bytes"`
}

type loss struct {
	Cause       string `json:"cause"`
	Offset      int64  `json:"offset"`
	Length      int64  `json:"length"`
	InputOffset int64  `json:"input_offset"`
	InputLength int64  `json:"input_length"`
}

// countWords adds the codewords of a frame, given the symbols changed in each,
// and reports whether all are right.
func (r *decodeReport) countWords(counts []int) bool {
	failed := r.Failed
	r.Units += int64(len(counts))
	for _, n := range counts {
		if n < 0 {
			r.Failed++
		} else if n > 0 {
			r.Repaired++
			r.Changed += int64(n)
		}
	}
	return r.Failed == failed
}

// addLoss lists e. When the list is full, its last entry grows to take in all
// the rest, so that whatever lies outside the listed ranges is still right.
func (r *decodeReport) addLoss(e *stream.DamageError) {
	if r.lossCount++; e.Cause == stream.Unrecognized {
		r.unrecognized++
	}
	r.LostBytes += e.Length
	if len(r.Losses) < maxListed {
		r.Losses = append(r.Losses, loss{e.Cause.String(), e.Offset, e.Length, e.InputOffset, e.InputLength})
		return
	}
	last := &r.Losses[maxListed-1]
	last.Cause = "several"
	last.Length = e.Offset + e.Length - last.Offset
	last.InputLength = max(last.InputLength, e.InputOffset+e.InputLength-last.InputOffset)
}
