package stream

import (
	"errors"
	"fmt"

	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/stream/internal/block"
)

// DefaultParity is the number of parity bytes in each codeword of 255 unless
// [WithParity] says otherwise.
const DefaultParity = 32

// An Option configures a [Writer] or a [Reader]. Each ignores the options that
// concern only the other, but refuses invalid ones.
type Option struct{ apply func(*config) error }

// A config is the value of every option. NewWriter, NewReader, NewReaderAt and Repair all get
// theirs from newConfig. NewWriter reads only the parity, and newCursor is handed the whole. The
// shared settings reach both through the block.Coder.
//
// To add an option, give it a field here whose zero value means "as before", and a With function
// that checks its argument. Then read the field in NewWriter or newCursor, and hand it to the
// part that it concerns.
//
// Streams that are already stored stay readable, because all that a reader needs in order to decode
// a block is in the block's header. Package block, which alone knows the bytes, never sees a config.
type config struct {
	parity int
	report func(*DamageError) // nil unless salvaging
	shared settings.Options   // the backend and the number of goroutines
}

// salvaging reports whether reading carries on past damage beyond repair.
func (c *config) salvaging() bool { return c.report != nil }

// WithParity makes a Writer spend n bytes of every 255 on parity, from 2 to
// 128. The stream is about n/(255−n) + 0.5% larger than its data, and a block
// survives the loss of nearly n/255 of itself in bursts.
func WithParity(n int) Option {
	return Option{func(c *config) error {
		if n < block.MinParity || n > block.MaxParity {
			return fmt.Errorf("stream: parity %d is not from %d to %d", n, block.MinParity, block.MaxParity)
		}
		c.parity = n
		return nil
	}}
}

// WithConcurrency shares the work on each block among up to n goroutines; 0
// means one for each core. The default is 1, the caller's own. No goroutine
// outlives the call that started it, and the result does not depend on n. With
// more than 1, [Writer.ReadFrom] may read and write on any of them, one call at a time.
func WithConcurrency(n int) Option {
	return Option{func(c *config) error {
		if n < 0 {
			return fmt.Errorf("stream: concurrency %d is negative", n)
		}
		c.shared.Workers = n
		return nil
	}}
}

// WithBackend uses b instead of [kernels.Default].
func WithBackend(b kernels.Backend) Option {
	return Option{func(c *config) error {
		c.shared.Backend = b
		c.shared.HasBackend = true
		return nil
	}}
}

// WithSalvage makes a Reader carry on past damage that it cannot repair.
//
// Lost data reads as zeros, so that what follows keeps its offset. The Reader
// calls report for each loss, in order, on the goroutine that is reading and
// before it returns those zeros. If there was any loss, the data ends with an
// error that wraps the first one, instead of io.EOF.
//
// A gap of more than 1 TiB is not filled: it stops the Reader.
func WithSalvage(report func(*DamageError)) Option {
	return Option{func(c *config) error {
		if report == nil {
			return errors.New("stream: WithSalvage needs a function to report losses to")
		}
		c.report = report
		return nil
	}}
}

// newConfig applies options in order, and fails at the first that is invalid. It also returns
// the Coder that they call for.
func newConfig(opts []Option) (*config, block.Coder, error) {
	c := &config{parity: DefaultParity, shared: settings.Default()}
	for _, opt := range opts {
		if opt.apply == nil {
			continue
		}
		if err := opt.apply(c); err != nil {
			return nil, block.Coder{}, err
		}
	}
	// A backend that was forced and cannot run is left for NewCoder to refuse.
	if err := c.shared.Resolve(); err != nil && !c.shared.HasBackend {
		return nil, block.Coder{}, fmt.Errorf("stream: %w", err)
	}
	coder, err := block.NewCoder(c.shared.Backend, min(c.shared.Workers, maxWorkers))
	return c, coder, err
}
