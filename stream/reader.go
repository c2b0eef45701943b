package stream

import (
	"errors"
	"fmt"
	"io"

	"github.com/rsmend/rsmend/shard"
)

// Stats counts what a [Reader] has met.
type Stats struct {
	Blocks   int64 // blocks decoded or attempted
	Repaired int64 // blocks that were damaged and whose data is right
	Failed   int64 // blocks that were damaged beyond repair
	Changed  int64 // bytes of input found wrong in the repaired blocks
}

// A Reader reads the data of a protected stream, or of several joined end to
// end, repairing it on the way. Make one with [NewReader]. It is not safe for
// concurrent use, and needs no closing.
//
// It uses about 10 MiB, and no input can make it hold more than 48 MiB.
type Reader struct {
	in        scanner
	decoder   decoder
	assembled []byte
	onLoss    func(*DamageError)

	previous header // the latest block accepted; zero at first
	open     bool   // previous is not the last of its stream
	torn     bool   // previous failed, and its end was not found
	expected int64  // where in the input the next block should start
	produced int64  // bytes of output, including those not yet returned

	// What is yet to be returned, in this order.
	zeros int64
	data  []byte
	err   error

	firstLoss *DamageError
	stats     Stats
}

// NewReader returns a Reader that reads from r. It reads nothing yet, and fails
// only if its arguments are invalid.
func NewReader(r io.Reader, opts ...Option) (*Reader, error) {
	if r == nil {
		return nil, errors.New("stream: nil io.Reader")
	}
	c, cfg, err := newCoder(opts)
	if err != nil {
		return nil, err
	}
	return &Reader{
		in:      scanner{window: window{src: r}, code: c.headerCode},
		decoder: decoder{coder: c, rebuilders: cache[*shard.Codec]{limit: 1}},
		onLoss:  cfg.onLoss,
	}, nil
}

// Read reads repaired data. It returns io.EOF only after the whole input has
// proved to be complete streams. Otherwise the data ends with a [*DamageError],
// an error that matches [ErrFormat] or [ErrVersion], or the underlying reader's
// own error. Later calls return the same error.
func (r *Reader) Read(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	ready, err := r.peek()
	n := copy(p, ready)
	r.consume(n)
	return n, err
}

// WriteTo writes the rest of the data to w. It saves [io.Copy] a copy.
func (r *Reader) WriteTo(w io.Writer) (int64, error) {
	var total int64
	for {
		ready, err := r.peek()
		if isEOF(err) {
			return total, nil
		}
		if err != nil {
			return total, err
		}
		n, err := writeAll(w, ready)
		r.consume(n)
		total += int64(n)
		if err != nil {
			return total, err
		}
	}
}

// Stats returns the counts so far. An input that was read to io.EOF with no
// block repaired is, byte for byte, what was written.
func (r *Reader) Stats() Stats { return r.stats }

var zeroes [256 << 10]byte

// peek returns either some output or the error that ends it.
func (r *Reader) peek() ([]byte, error) {
	for {
		switch {
		case r.zeros > 0:
			return zeroes[:min(r.zeros, int64(len(zeroes)))], nil
		case len(r.data) > 0:
			return r.data, nil
		case r.err != nil:
			return nil, r.err
		case r.in.src == nil:
			return nil, errors.New("stream: Reader was not made by NewReader")
		}
		if r.err = r.advance(); r.err != nil {
			r.in.held = nil
			release(&r.in.store, &r.assembled, &r.decoder.matrix)
		}
		if isEOF(r.err) && r.firstLoss != nil {
			r.err = fmt.Errorf("stream: not everything was salvaged; the first loss: %w", r.firstLoss)
		}
	}
}

func (r *Reader) consume(n int) {
	if r.zeros > 0 {
		r.zeros -= int64(n)
	} else {
		r.data = r.data[n:]
	}
}

// advance deals with the next block of the input, or with its end.
func (r *Reader) advance() error {
	if f, ok := r.in.at(r.expected); ok && f.copy == 0 && r.follows(&f.header) {
		if done, err := r.readInPlace(f.placement); done || err != nil {
			return err
		}
	}
	p, found, err := r.locate()
	if err != nil {
		return err
	}
	if !found {
		return r.finish()
	}
	if admitted, err := r.admit(p); !admitted || err != nil {
		return err
	}
	if done, err := r.readInPlace(p); done || err != nil {
		return err
	}
	return r.readTraced(p)
}

// readInPlace reads a block on the assumption that none of it has shifted, and
// reports whether that worked.
func (r *Reader) readInPlace(p placement) (bool, error) {
	l := p.layout()
	block := r.in.bytes(p.start, l.size())
	if block == nil {
		return false, nil
	}
	result, err := r.decoder.decode(p.header, block)
	if !result.ok {
		return false, err
	}
	r.count(result, p.start != r.expected)
	r.accept(p.header)

	r.expected, r.torn = p.end(), false
	claimed := r.expected
	if f, ok := r.in.at(p.end() - headerSize); !ok || f.placement != p {
		// Bytes inserted or deleted near the end look like a burst there.
		t := r.in.trace(p)
		if t.complete {
			r.expected = t.claimed
		}
		claimed = min(t.claimed, r.expected)
	}
	r.in.discard(claimed)
	return true, nil
}

// readTraced reads a block that is shifted, cut short or beyond repair.
func (r *Reader) readTraced(p placement) error {
	l := p.layout()
	t := r.in.trace(p)
	r.assembled = r.in.assemble(r.assembled, &l, &t)
	if err := r.in.failure(); err != nil {
		return err
	}
	result, err := r.decoder.decode(p.header, r.assembled)
	if err != nil {
		return err
	}
	r.count(result, true)
	from := max(p.start, r.in.floor)
	r.pass(&l, &t)
	r.torn = !result.ok && !t.complete
	if !result.ok {
		cause, lost := Corrupt, []span{{0, p.length}}
		if r.expected > r.in.end() {
			cause = Truncated
		}
		if r.onLoss != nil {
			lost = r.decoder.salvage()
		}
		for _, s := range lost {
			if err := r.lose(cause, int64(s.start), int64(s.end-s.start), from, r.expected); err != nil {
				return err
			}
		}
	}
	r.accept(p.header)
	return nil
}

// pass moves beyond a block that has been traced.
func (r *Reader) pass(l *layout, t *trail) {
	r.expected = t.starts[len(t.starts)-1] + int64(l.size())
	r.in.discard(t.claimed)
}

func (r *Reader) count(result outcome, displaced bool) {
	r.stats.Blocks++
	switch {
	case !result.ok:
		r.stats.Failed++
	case result.changed > 0 || displaced:
		r.stats.Repaired++
		r.stats.Changed += int64(result.changed)
	}
}

// accept releases the decoder's data as the block with header h.
func (r *Reader) accept(h header) {
	r.previous, r.open = h, !h.last
	r.data = r.decoder.data()
	r.produced += int64(h.length)
}

// damage describes the loss of length bytes, skip bytes into the output that is
// still to be produced, for a cause that lies between two positions of the input.
func (r *Reader) damage(cause Cause, skip, length, from, to int64) *DamageError {
	to = max(0, min(to, r.in.end()))
	from = max(0, min(from, to))
	return &DamageError{Cause: cause, Offset: r.produced + skip, Length: length, InputOffset: from, InputLength: to - from}
}

// lose returns such damage as an error, or reports it and returns nil if the
// Reader is salvaging.
func (r *Reader) lose(cause Cause, skip, length, from, to int64) error {
	loss := r.damage(cause, skip, length, from, to)
	if r.onLoss == nil {
		return loss
	}
	if r.firstLoss == nil {
		r.firstLoss = loss
	}
	r.onLoss(loss)
	return nil
}
