package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"
)

// A progress shows on one line of standard error how many bytes of some stage are done.
type progress struct {
	visible  bool
	label    string    // of the stage; "" before the first
	begun    time.Time // when the stage did
	nextDraw time.Time
	shown    int // the columns that are on the screen
}

// newProgress returns a progress that shows only if wanted and on a terminal.
func newProgress(wanted bool) *progress {
	now := time.Now()
	return &progress{
		visible:  wanted && isTerminal(os.Stderr) && os.Getenv("TERM") != "dumb",
		begun:    now,
		nextDraw: now.Add(progressDelay),
	}
}

// set takes a total that may be unknownSize. A new label starts the clock again.
func (p *progress) set(label string, done, total int64) {
	if !p.visible {
		return
	}
	now := time.Now()
	if p.label != label && p.label != "" {
		p.begun = now
		p.nextDraw = now.Add(progressStep)
	}
	p.label = label
	if now.Before(p.nextDraw) {
		return
	}
	p.nextDraw = now.Add(progressStep)

	width := terminalWidth() - 1 // the last column would wrap on some terminals
	line := progressLine(label, done, total, now.Sub(p.begun), width)
	fmt.Fprintf(os.Stderr, "\r%-*s", min(p.shown, width), line)
	p.shown = len(line)
}

// hide clears the line for a message. The bar returns with the next set.
func (p *progress) hide() {
	if p.shown > 0 {
		fmt.Fprintf(os.Stderr, "\r%*s\r", p.shown, "")
		p.shown = 0
	}
}

func terminalWidth() int {
	const usual = 80
	width, _, err := term.GetSize(int(os.Stderr.Fd()))
	if err != nil || width <= 0 {
		return usual
	}
	return width
}

// progressLine fits in width columns. The bar is the first thing to go.
func progressLine(label string, done, total int64, elapsed time.Duration, width int) string {
	rate := float64(done) / elapsed.Seconds()
	amount := humanize.IBytes(uint64(done))
	speed := humanize.IBytes(uint64(rate)) + "/s"
	if done <= 0 || done > total {
		return clip(fmt.Sprintf("%s %s, %s", label, amount, speed), width)
	}

	share := float64(done) / float64(total)
	left := time.Duration(float64(total-done)/rate) * time.Second
	line := fmt.Sprintf("%s %3d%% %s of %s, %s, %v left",
		label, int(100*share), amount, humanize.IBytes(uint64(total)), speed, left)

	const cells = 20
	bar := fmt.Sprintf("[%-*s] ", cells, strings.Repeat("#", int(share*cells)))
	if len(bar)+len(line) <= width {
		return bar + line
	}
	return clip(line, width)
}

func clip(line string, width int) string { return line[:max(0, min(len(line), width))] }
