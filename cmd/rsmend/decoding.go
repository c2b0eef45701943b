package main

import (
	"errors"
	"fmt"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/stream"
)

// errStopped ends a decoding at damage that has been reported.
var errStopped = errors.New("stopped at damage beyond repair")

// A decoding is a run of decode, verify or repair on one input. It has two steps.
//
// First one of decodeStream, decodeRange, decodeRaw and decodeCADU, each in a file of its own, moves
// the data. It counts in the report, and calls lose and warn as it goes. Then conclude takes its
// error, keeps the output or not, and gives the summary and the status.
type decoding struct {
	filter      *filter
	concurrency int

	// These two are set before the first step, and do not change.
	salvage   bool // carry on past damage beyond repair
	verifying bool // the repairs are not kept, so damage is at best "repairable"

	hushed bool // nearly everything is lost, and one warning says so instead of a message for each
	report decodeReport
}

func newDecoding(f *filter, concurrency int) *decoding {
	return &decoding{filter: f, concurrency: concurrency, report: decodeReport{Losses: []loss{}}}
}

// newVerification returns a decoding that looks at all of the input, whatever it finds.
func newVerification(f *filter, concurrency int) *decoding {
	d := newDecoding(f, concurrency)
	d.salvage = true
	d.verifying = true
	return d
}

// keepsWhatItCan reports whether the user wants an output even from an input that ends badly.
func (d *decoding) keepsWhatItCan() bool { return d.salvage && !d.verifying }

// lose reports damage beyond repair.
func (d *decoding) lose(e *stream.DamageError) error {
	d.report.addLoss(e)
	if !d.tellsOfLosses() {
		return nil
	}
	return d.filter.reporter.tell(withoutPackage(e))
}

// tellsOfLosses reports whether the latest loss gets a message of its own.
func (d *decoding) tellsOfLosses() bool { return d.report.lossCount <= maxToldLosses && !d.hushed }

// warn says that the settings look wrong, or that the input has a second reading.
func (d *decoding) warn(warning string) {
	d.report.Warning = warning
	d.filter.reporter.warn(warning)
}

// conclude takes the error that ended the decoding, and returns the one that ends the command.
// It keeps the output if the decoding reached the end.
func (d *decoding) conclude(ended error) error {
	switch {
	case ended == nil:
		if err := d.filter.commit(); err != nil {
			return err
		}
	case disk.Unreadable(ended) && d.keepsWhatItCan():
		return d.keepTheStart(ended)
	case !errors.Is(ended, errStopped):
		return ended
	}

	r := &d.report
	r.totals = d.filter.totals()
	r.Unreadable = d.filter.reader.badSectors
	r.Cached = d.filter.input.cachedDespiteDirect()
	result := outcome{report: r, finished: ended == nil, salvage: d.salvage, verifying: d.verifying}
	r.Status = result.status()

	for _, message := range d.closingMessages(result) {
		if err := d.filter.reporter.tell(message); err != nil {
			return err
		}
	}
	if err := d.filter.reporter.reportJSON(r); err != nil {
		return err
	}
	return exitWith(r.Status)
}

// keepTheStart keeps the output of an input that could be read only so far.
func (d *decoding) keepTheStart(readErr error) error {
	if err := d.filter.commit(); err != nil {
		return err
	}
	kept := words.Counted(d.filter.writer.bytes, "byte")
	return fmt.Errorf("%w; that cannot be read around, and the %s before it are kept", readErr, kept)
}

func (d *decoding) closingMessages(result outcome) (messages []string) {
	untold := d.report.lossCount - maxToldLosses
	if untold > 0 && !d.hushed {
		messages = append(messages, "and "+words.Comma(untold)+" more like that")
	}
	if d.report.Cached {
		messages = append(messages, "cached: "+disk.CachedWarning)
	}
	if d.wantsSummary() {
		messages = append(messages, result.summary())
	}
	return messages
}

func (d *decoding) wantsSummary() bool {
	reporter := d.filter.reporter
	switch {
	case !isRight(d.report.Status):
		return true
	case reporter.flags.quiet:
		return false
	case d.report.Status == status.Clean:
		return !reporter.hasData // a filter in a pipeline is silent when all is well
	}
	return true
}
