package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"
)

const (
	progressDelay = 500 * time.Millisecond // keeps quick commands from flashing a bar
	progressStep  = 100 * time.Millisecond
)

// A progress shows on one line of standard error how many bytes are done.
type progress struct {
	wanted      bool
	label       string
	begun, next time.Time
	shown       int // columns
}

// newProgress returns a progress that shows only if wanted and on a terminal.
func newProgress(wanted bool) *progress {
	now := time.Now()
	return &progress{wanted: wanted && isTerminal(os.Stderr) && os.Getenv("TERM") != "dumb", begun: now, next: now.Add(progressDelay)}
}

// set takes a total of −1 for unknown. A new label starts the clock again.
func (p *progress) set(label string, done, total int64) {
	if !p.wanted {
		return
	}
	now := time.Now()
	if p.label != label && p.label != "" {
		p.begun, p.next = now, now.Add(progressStep)
	}
	if p.label = label; now.Before(p.next) {
		return
	}
	p.next = now.Add(progressStep)
	width, _, err := term.GetSize(int(os.Stderr.Fd()))
	if err != nil || width <= 0 {
		width = 80
	}
	// The last column would wrap on some terminals.
	line := progressLine(label, done, total, now.Sub(p.begun), width-1)
	fmt.Fprintf(os.Stderr, "\r%-*s", min(p.shown, width-1), line)
	p.shown = len(line)
}

// progressLine fits in width columns. The bar is the first thing to go.
func progressLine(label string, done, total int64, elapsed time.Duration, width int) string {
	rate := float64(done) / elapsed.Seconds()
	amount, speed := humanize.IBytes(uint64(done)), humanize.IBytes(uint64(rate))+"/s"
	line := fmt.Sprintf("%s %s, %s", label, amount, speed)
	if total > 0 && done > 0 && done <= total {
		share, left := float64(done)/float64(total), time.Duration(float64(total-done)/rate)*time.Second
		line = fmt.Sprintf("%s %3d%% %s of %s, %s, %v left", label, int(100*share), amount, humanize.IBytes(uint64(total)), speed, left)
		const cells = 20
		if filled := int(share * cells); len(line)+cells+3 <= width {
			line = fmt.Sprintf("[%-*s] %s", cells, strings.Repeat("#", filled), line)
		}
	}
	return line[:max(0, min(len(line), width))]
}

// hide clears the line for a message. The bar returns with the next set.
func (p *progress) hide() {
	if p.shown > 0 {
		fmt.Fprintf(os.Stderr, "\r%*s\r", p.shown, "")
		p.shown = 0
	}
}
