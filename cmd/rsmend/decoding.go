package main

// A run of decode, verify or repair: its messages and its verdict.

import (
	"errors"
	"fmt"
	"os"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/stream"
)

// errStopped ends a decoding at damage that has been reported.
var errStopped = errors.New("stopped at damage beyond repair")

// maxTold is how many losses get a message of their own.
const maxTold = 10

type decoding struct {
	*filter
	concurrency int
	salvage     bool
	verifying   bool
	hushed      bool // the losses are too many to mention
	result      decodeReport
}

func newDecoding(f *filter, concurrency int) *decoding {
	return &decoding{filter: f, concurrency: concurrency, result: decodeReport{Losses: []loss{}}}
}

// lose reports damage beyond repair.
func (d *decoding) lose(e *stream.DamageError) error {
	if d.result.addLoss(e); d.result.lossCount > maxTold || d.hushed {
		return nil
	}
	return d.tell("%s", withoutPackage(e))
}

// warn says that the settings look wrong, or that the input has a second reading.
func (d *decoding) warn(advice string) {
	d.progress.hide()
	if d.result.Warning = advice; !d.json || !usesStdout(d.out) {
		complain(os.Stderr, d.in.name+": warning: "+advice)
	}
}

// conclude takes the error that ended the decoding. It keeps the output if that reached
// the end, and gives the verdict.
func (d *decoding) conclude(ended error) error {
	if d.salvage && !d.verifying && disk.Unreadable(ended) {
		if err := d.commit(); err != nil {
			return err
		}
		return fmt.Errorf("%w; that cannot be read around, and the %s before it are kept", ended, words.Counted(d.OutputBytes, "byte"))
	}
	if ended == nil {
		ended = d.commit()
	}
	if ended != nil && !errors.Is(ended, errStopped) {
		return ended
	}
	r := &d.result
	r.totals = d.totals
	if r.lossCount > maxTold && !d.hushed {
		if err := d.tell("and %s more like that", words.Comma(r.lossCount-maxTold)); err != nil {
			return err
		}
	}
	summary := d.summarize(ended == nil)
	if r.Caveat != "" && r.Status != uncorrectable {
		summary += "; " + r.Caveat
	}
	r.Unreadable = d.badSectors
	if r.Unreadable {
		summary += "; the disk gave read errors"
	}
	if r.Backup != "" {
		summary += "; what was there is kept as " + r.Backup
	}
	r.Cached = d.direct && d.in.cached()
	if r.Cached {
		if err := d.tell("cached: %s", disk.CachedWarning); err != nil {
			return err
		}
	}
	leftWrong := r.Status.exit() != nil
	if leftWrong || !d.quiet && (d.out == (discard{}) || r.Status != clean) {
		if err := d.tell("%s", summary); err != nil {
			return err
		}
	}
	if err := d.report(r); err != nil {
		return err
	}
	return r.Status.exit()
}

// summarize settles the status.
func (d *decoding) summarize(finished bool) string {
	r := &d.result
	units := words.Counted(r.Units, r.Unit)
	corrections := fmt.Sprintf("%s in %s of %s", words.Counted(r.Changed, "wrong byte"), words.Comma(r.Repaired), units)
	if r.Changed == 0 {
		corrections = fmt.Sprintf("unreadable or misplaced bytes in %s of %s", words.Comma(r.Repaired), units)
	}
	if r.Frames != nil {
		return d.summarizeFrames(corrections)
	}
	r.Status = uncorrectable
	switch {
	case r.lossCount > 0 && r.lossCount == r.unrecognized && (finished || r.Losses[0].InputOffset+r.Losses[0].InputLength >= r.InputBytes):
		state, keep := "intact", `"rsmend decode --salvage" keeps it`
		if r.Repaired > 0 {
			state = "intact or repairable"
		}
		if finished && !d.verifying {
			keep = "it is kept"
		}
		return fmt.Sprintf("all the data found is %s, %s, and %s; the rest is padding, or a stream that was destroyed",
			state, words.Counted(r.OutputBytes, "byte"), keep)
	case !finished && d.salvage:
		return "stopped, because a gap of more than 1 TiB is not filled"
	case !finished:
		return "stopped; --salvage would recover what is left"
	case r.LostBytes > 0:
		return fmt.Sprintf("beyond repair in %s, with at least %s of data lost", words.Counted(r.lossCount, "place"), words.Counted(r.LostBytes, "byte"))
	case r.lossCount > 0:
		return "beyond repair in " + words.Counted(r.lossCount, "place")
	case r.Repaired > 0 && d.verifying:
		r.Status = repairable
		return "repairable: " + corrections
	case r.Repaired > 0:
		r.Status = repaired
		return "repaired " + corrections
	}
	r.Status = clean
	return fmt.Sprintf("clean: %s of data in %s", words.Counted(r.OutputBytes, "byte"), units)
}
