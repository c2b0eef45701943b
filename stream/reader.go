package stream

import (
	"errors"
	"fmt"
	"io"

	"github.com/rsmend/rsmend/stream/internal/buffer"
)

// Stats counts what a [Reader] has met.
type Stats struct {
	Blocks   int64 // blocks decoded or attempted
	Repaired int64 // blocks that were damaged and whose data is right
	Failed   int64 // blocks that were damaged beyond repair
	Changed  int64 // bytes of input found wrong in the repaired blocks
}

func (s *Stats) add(more Stats) {
	s.Blocks += more.Blocks
	s.Repaired += more.Repaired
	s.Failed += more.Failed
	s.Changed += more.Changed
}

// A Reader reads the data of a protected stream, or of several joined end to
// end, repairing it on the way. Make one with [NewReader]. It is not safe for
// concurrent use, and needs no closing.
//
// It uses about 10 MiB, and no input can make it hold more than 48 MiB.
type Reader struct {
	cursor *cursor // nil in a Reader that NewReader did not make
	out    output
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
	cfg, coder, err := newConfig(opts)
	if err != nil {
		return nil, err
	}
	return &Reader{cursor: newSequentialCursor(r, cfg, coder)}, nil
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
	r.out.consume(n)
	return n, err
}

// WriteTo writes the rest of the data to w. It saves [io.Copy] a copy.
func (r *Reader) WriteTo(w io.Writer) (int64, error) {
	var total int64
	for {
		ready, err := r.peekInto(w)
		if isEOF(err) {
			return total, nil
		}
		if err != nil {
			return total, err
		}
		n, err := buffer.Write(w, ready)
		r.out.consume(n)
		total += int64(n)
		if err != nil {
			r.out.copyData() // it may lie in w's memory
			return total, err
		}
	}
}

// Stats returns the counts so far. An input that was read to io.EOF with no
// block repaired is, byte for byte, what was written.
func (r *Reader) Stats() Stats {
	if r.cursor == nil {
		return Stats{}
	}
	return r.cursor.ledger.stats
}

// Repeated returns how many bytes of the streams that have ended came twice, and were passed over
// as the overlap of a copy that was resumed. If the input should have had two identical streams in
// a row, one of them is lost instead: see [Overlapping].
func (r *Reader) Repeated() int64 {
	if r.cursor == nil {
		return 0
	}
	return r.cursor.overlap.repaired
}

// peek returns either some output or the error that ends it.
func (r *Reader) peek() ([]byte, error) {
	if r.cursor == nil {
		return nil, errors.New("stream: Reader was not made by NewReader")
	}
	for r.out.empty() {
		r.advance()
	}
	return r.out.peek()
}

// peekInto is peek for output that will be written to w. It decodes into w's own memory if it
// can, but not while salvaging: the report of a loss might write to w too.
func (r *Reader) peekInto(w io.Writer) ([]byte, error) {
	if r.cursor == nil || r.cursor.ledger.salvaging() {
		return r.peek()
	}
	r.cursor.lend(buffer.Borrow(w))
	defer r.cursor.lend(nil)
	return r.peek()
}

// advance fills the output from the next block of the input, or from its end.
func (r *Reader) advance() {
	ledger := &r.cursor.ledger
	next, err := r.cursor.readNext()
	if err != nil {
		r.cursor.release()
	}
	if isEOF(err) && ledger.firstLoss != nil {
		err = fmt.Errorf("stream: not everything was salvaged; the first loss: %w", ledger.firstLoss)
	}
	r.out = output{zeros: next.zeros, data: next.data, err: err}
}
