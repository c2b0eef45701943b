// Package progress counts the bytes that long work has done, and tells it when to stop.
package progress

import (
	"context"
	"sync"
)

// A Meter follows one stage of work at a time. Every long loop calls Add or Err, and so ends soon
// after its context does.
type Meter struct {
	ctx    context.Context
	report func(stage string, done, total int64) // nil if nobody is watching

	mu          sync.Mutex // guards done, and is held during report
	stage       string
	done, total int64 // done ≤ total
}

// New returns a Meter that calls report, unless that is nil, from one goroutine at a time.
func New(ctx context.Context, report func(stage string, done, total int64)) *Meter {
	return &Meter{ctx: ctx, report: report}
}

// Silent returns a Meter that stops when m does, and reports nothing.
func (m *Meter) Silent() *Meter { return New(m.ctx, nil) }

// Start begins a stage of about so many bytes. No other goroutine may be using the Meter.
func (m *Meter) Start(stage string, total int64) {
	m.stage = stage
	m.done = 0
	m.total = total
}

// Add counts n more bytes, from any goroutine, and returns Err.
func (m *Meter) Add(n int64) error {
	if m.report != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.done = min(m.done+n, m.total)
		m.report(m.stage, m.done, m.total)
	}
	return m.Err()
}

// Err returns the context's error, once the work is to stop.
func (m *Meter) Err() error { return m.ctx.Err() }
