package main

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/internal/words"
)

// An outcome is how a decoding ended. It gives the status, and the line that sums it up.
type outcome struct {
	report    *decodeReport
	finished  bool // it reached the end of the input, instead of stopping at damage
	salvage   bool // these two are as in a decoding
	verifying bool
}

func (o outcome) status() status.Status {
	switch {
	case !o.finished, o.report.lossCount > 0, o.foundNoFrame():
		return status.Uncorrectable
	case o.report.Repaired == 0:
		return status.Clean
	case o.verifying:
		return status.Repairable
	}
	return status.Repaired
}

// foundNoFrame reports whether an input that should be a capture is nothing but junk.
func (o outcome) foundNoFrame() bool {
	frames := o.report.Frames
	return frames != nil && frames.Delivered+frames.Lost == 0 && o.report.InputBytes > 0
}

func (o outcome) summary() string {
	r := o.report
	var summary string
	switch {
	case r.Frames != nil:
		summary = o.describeFrames()
	case o.status() == status.Uncorrectable:
		summary = o.describeLosses()
	default:
		summary = o.describeSuccess()
		if r.Caveat != "" {
			summary += "; " + r.Caveat
		}
	}
	if r.Unreadable {
		summary += "; the disk gave read errors"
	}
	if r.Backup != "" {
		summary += "; what was there is kept as " + r.Backup
	}
	return summary
}

func (o outcome) describeSuccess() string {
	r := o.report
	switch o.status() {
	case status.Repairable:
		return "repairable: " + o.describeRepairs()
	case status.Repaired:
		return "repaired " + o.describeRepairs()
	}
	return fmt.Sprintf("clean: %s of data in %s", words.Counted(r.OutputBytes, "byte"), words.Counted(r.Units, r.Unit))
}

// describeRepairs returns, say, "800 wrong bytes in 100 of 120 codewords".
func (o outcome) describeRepairs() string {
	r := o.report
	what := words.Counted(r.Changed, "wrong byte")
	if r.Changed == 0 {
		what = "unreadable or misplaced bytes"
	}
	return fmt.Sprintf("%s in %s of %s", what, words.Comma(r.Repaired), words.Counted(r.Units, r.Unit))
}

func (o outcome) describeLosses() string {
	r := o.report
	switch {
	case o.lostOnlyUnrecognized():
		return o.describeUnrecognized()
	case !o.finished && o.salvage:
		return "stopped, because a gap of more than 1 TiB is not filled"
	case !o.finished:
		return "stopped; --salvage would recover what is left"
	}
	summary := "beyond repair in " + words.Counted(r.lossCount, "place")
	if r.LostBytes > 0 {
		summary += ", with at least " + words.Counted(r.LostBytes, "byte") + " of data lost"
	}
	return summary
}

// lostOnlyUnrecognized reports whether all the input has been seen, and nothing is wrong but that
// some of it is not a stream.
func (o outcome) lostOnlyUnrecognized() bool {
	r := o.report
	if r.lossCount == 0 || r.unrecognized < r.lossCount {
		return false
	}
	return o.finished || r.Losses[0].inputEnd() >= r.InputBytes
}

func (o outcome) describeUnrecognized() string {
	state := "intact"
	if o.report.Repaired > 0 {
		state = "intact or repairable"
	}
	fate := `"rsmend decode --salvage" keeps it`
	if o.finished && !o.verifying {
		fate = "it is kept"
	}
	return fmt.Sprintf("all the data found is %s, %s, and %s; the rest is padding, or a stream that was destroyed",
		state, words.Counted(o.report.OutputBytes, "byte"), fate)
}

// describeFrames is the summary of a capture.
func (o outcome) describeFrames() string {
	if o.foundNoFrame() {
		return "no frame found: there is no marker 1acffc1d, at any bit or in either polarity"
	}
	frames := o.report.Frames
	summary := fmt.Sprintf("%s: %s", o.status(), words.Counted(frames.Delivered, "frame"))
	if frames.Lost > 0 {
		summary = fmt.Sprintf("%s lost, and %s right", words.Counted(frames.Lost, "frame"), words.Comma(frames.Delivered))
	}
	if o.report.Repaired > 0 {
		summary += ", with " + o.describeRepairs()
	}
	if frames.Skipped > 0 {
		summary += "; " + words.Counted(frames.Skipped, "byte") + " outside any frame"
	}
	return summary
}
