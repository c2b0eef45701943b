package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progressDelay keeps quick commands from flashing a bar.
const progressDelay = 500 * time.Millisecond

// A progress shows on standard error how many bytes are done.
type progress struct {
	wanted bool
	label  string
	total  int64 // -1 if unknown
	done   int64
	begun  time.Time
	bar    *progressbar.ProgressBar
}

// newProgress returns a progress that shows only if wanted and on a terminal.
func newProgress(wanted bool, label string, total int64) *progress {
	wanted = wanted && isTerminal(os.Stderr) && os.Getenv("TERM") != "dumb"
	return &progress{wanted: wanted, label: label, total: total, begun: time.Now()}
}

// The bar is an ornament, so errors in drawing it are dropped.
func (p *progress) add(n int64) {
	p.done += n
	if !p.wanted || time.Since(p.begun) < progressDelay {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(p.total,
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetDescription(p.label),
			progressbar.OptionShowBytes(true),
			progressbar.OptionShowCount(),
			progressbar.OptionUseIECUnits(true),
			progressbar.OptionSetWidth(20),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionClearOnFinish(),
		)
	}
	_ = p.bar.Set64(p.done)
}

// hide clears the line for a message. The bar returns with the next add.
func (p *progress) hide() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
