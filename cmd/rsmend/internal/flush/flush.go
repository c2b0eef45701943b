// Package flush copies a live source to a writer that holds data back, and flushes that in time.
package flush

import (
	"errors"
	"io"
	"time"
)

// A Writer holds back what it is given until Flush.
type Writer interface {
	io.Writer
	Flush() error
}

// Copy copies r to its end, reading up to bufferSize bytes at once. It flushes w once it has
// waited for r as long as idle, in all, with something to flush. Shorter waits add up, or a steady
// trickle would be held back for ever. Time spent in writing does not count, so a source that keeps
// up causes no flush.
//
// After an error from w, a read of r may still be under way.
func Copy(w Writer, r io.Reader, idle time.Duration, bufferSize int) error {
	arrivals := make(chan arrival)
	stop := make(chan struct{})
	defer close(stop)
	go readAhead(r, bufferSize, arrivals, stop)

	clock := idleClock{limit: idle}
	for {
		next, arrived := clock.await(arrivals)
		if !arrived {
			if err := w.Flush(); err != nil {
				return err
			}
			continue
		}
		if _, err := w.Write(next.bytes); err != nil {
			return err
		}
		if errors.Is(next.err, io.EOF) {
			return nil
		}
		if next.err != nil {
			return next.err
		}
	}
}

// An arrival is the result of one read.
type arrival struct {
	bytes []byte
	err   error
}

// readAhead sends the result of each read, until one fails or stop is closed.
//
// It fills one buffer while the other is written. Two suffice because the channel holds nothing:
// when an arrival is taken, the receiver has finished with the one before.
func readAhead(r io.Reader, bufferSize int, arrivals chan<- arrival, stop <-chan struct{}) {
	buffer := make([]byte, bufferSize)
	other := make([]byte, bufferSize)
	for {
		n, err := r.Read(buffer)
		select {
		case arrivals <- arrival{buffer[:n], err}:
		case <-stop:
			return
		}
		if err != nil {
			return
		}
		buffer, other = other, buffer
	}
}

// An idleClock adds up the time spent waiting, from the first arrival after each flush.
type idleClock struct {
	limit   time.Duration
	running bool          // something has arrived since the last flush
	waited  time.Duration // 0 unless running
}

// await returns the next arrival, or reports that it is time to flush first.
func (c *idleClock) await(arrivals <-chan arrival) (next arrival, arrived bool) {
	if !c.running {
		c.running = true
		return <-arrivals, true
	}
	since := time.Now()
	select {
	case next = <-arrivals:
		c.waited += time.Since(since)
		return next, true
	case <-time.After(c.limit - c.waited):
		c.running = false
		c.waited = 0
		return arrival{}, false
	}
}
