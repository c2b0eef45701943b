package stream

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/rsmend/rsmend/internal/disk"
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
	decoder   *decoder
	assembled []byte
	onLoss    func(*DamageError)
	picky     bool // input that does not soon show a header is not a stream

	previous header    // the latest block accepted; zero at first
	open     bool      // previous is not the last of its stream
	stored   int64     // the least input that the stream has filled, up to the end of previous
	torn     bool      // previous failed, and its end was not found
	loose    placement // previous, if it was repaired and its end is yet to be confirmed
	expected int64     // where in the input the next block should start
	unedited int64     // or here, if previous only looks as if its last header had been edited
	produced int64     // bytes of output, including those not yet returned
	opening  []byte    // the input's first bytes, if they are no header

	overlap  overlap // of the open stream
	again    bool    // since previous, a header has come whose turn had passed
	repeated int64   // the overlaps that have been repaired

	gathered []sighting // for reuse
	latest   attempt    // what the decoder holds, if that is of use
	broken   error      // of the decoder itself
	credit   int64      // see lookahead.go
	sound    placement  // a block ahead that is known to decode
	hasty    bool       // something was not waited for
	patient  bool       // everything is to be waited for

	// What is yet to be returned, in this order.
	zeros int64
	data  []byte
	err   error

	firstLoss *DamageError
	stats     Stats
}

// NewReader returns a Reader that reads from r. It reads nothing yet, and fails
// only if its arguments are invalid.
//
// If r can seek, a sector that the medium cannot deliver is damage like any other.
// The Reader gives up after 64 MiB of them in a row.
func NewReader(r io.Reader, opts ...Option) (*Reader, error) {
	if r == nil {
		return nil, errors.New("stream: nil io.Reader")
	}
	c, cfg, err := newCoder(opts)
	if err != nil {
		return nil, err
	}
	return newReader(r, readStep, &decoder{coder: c, rebuilders: newRebuilders()}, cfg.onLoss), nil
}

func newRebuilders() *cache[*shard.Codec] { return &cache[*shard.Codec]{limit: 1} }

func newReader(src io.Reader, slack int, d *decoder, onLoss func(*DamageError)) *Reader {
	r := &Reader{in: scanner{code: d.headerCode}, decoder: d, onLoss: onLoss, picky: onLoss == nil, credit: maxCredit}
	r.in.open(src, slack)
	return r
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
		// A report of a loss might write to w too.
		if r.decoder != nil && r.onLoss == nil {
			r.decoder.loan = spareRoom(w)
		}
		ready, err := r.peek()
		if r.decoder != nil {
			r.decoder.loan = nil
		}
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
			r.data = bytes.Clone(r.data) // it may lie in w's memory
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
		r.advance()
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
func (r *Reader) advance() {
	p, err := r.find()
	if err == nil {
		err = r.read(p)
	}
	switch r.err = err; {
	case err == nil:
		return
	case isEOF(err) && !isEOF(r.in.err):
		r.err = r.in.err
	case isEOF(err) && r.firstLoss != nil:
		r.err = fmt.Errorf("stream: not everything was salvaged; the first loss: %w", r.firstLoss)
	}
	r.data = nil
	r.releaseInput()
	r.decoder.release()
}

func (r *Reader) releaseInput() {
	r.in.held = nil
	release(&r.in.store, &r.assembled)
}

// failure returns what ended the input, unless it was a plain end. To salvage, a medium's
// error that cannot be read around is an end too, and is returned when all is delivered.
func (r *Reader) failure() error {
	if err := r.in.err; r.broken == nil && !isEOF(err) && (r.onLoss == nil || !disk.Unreadable(err)) {
		return err
	}
	return r.broken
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
