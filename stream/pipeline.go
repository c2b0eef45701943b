package stream

// Encoding and writing blocks in order: on the caller's goroutine, or in two lanes
// behind it, so that one block is written while the next is coded and a third is read.

import "io"

type blockWriter struct {
	dst      io.Writer
	lanes    [2]lane
	overlaps bool
	turn     int
}

type lane struct {
	encoder encoder
	data    []byte   // a buffer that it has taken over
	latest  *pending // nil if it is idle
}

// A pending block is being written. Its error holds once done is closed.
type pending struct {
	done chan struct{}
	err  error
}

func (p *pending) wait() error {
	if p == nil {
		return nil
	}
	<-p.done
	return p.err
}

func newBlockWriter(dst io.Writer, c coder) blockWriter {
	b := blockWriter{dst: dst}
	b.lanes[0].encoder.coder, b.lanes[1].encoder.coder = c, c
	b.lanes[1].encoder.workers = make([]worker, len(c.workers)/2)
	return b
}

// overlap waits for the blocks in the background, and says whether there may be more.
func (b *blockWriter) overlap(on bool) error {
	first, second := &b.lanes[0], &b.lanes[1]
	err := b.lanes[1-b.turn].latest.wait()
	first.latest, second.latest, b.turn = nil, nil, 0
	b.overlaps = on && len(second.encoder.workers) > 0

	// The lanes share the goroutines.
	if first.encoder.workers = first.encoder.workers[:cap(first.encoder.workers)]; b.overlaps {
		first.encoder.workers = first.encoder.workers[:cap(first.encoder.workers)-len(second.encoder.workers)]
	}
	return err
}

// write writes a block, or starts to. If the data is in a buffer that the caller will
// reuse before it calls overlap, it gets another in exchange.
func (b *blockWriter) write(h header, data []byte, buffer *[]byte) error {
	l, before := &b.lanes[b.turn], b.lanes[1-b.turn].latest
	work := func() error {
		err := l.encoder.encode(h, data)
		if earlier := before.wait(); earlier != nil {
			return earlier
		} else if err == nil {
			err = l.encoder.writeTo(b.dst)
		}
		return err
	}
	if !b.overlaps {
		return work()
	}
	if err := l.latest.wait(); err != nil {
		return err
	}
	if buffer != nil {
		*buffer, l.data = l.data, *buffer
	}
	p := &pending{done: make(chan struct{})}
	l.latest, b.turn = p, 1-b.turn
	go func() {
		p.err = work()
		close(p.done)
	}()
	return nil
}

func (b *blockWriter) release() {
	for i := range b.lanes {
		release(&b.lanes[i].data)
		b.lanes[i].encoder.release()
	}
}
