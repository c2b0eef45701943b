package stream

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/rsmend/rsmend/kernels"
)

// DefaultParity is the number of parity bytes in each codeword of 255 unless
// [WithParity] says otherwise.
const DefaultParity = 32

// An Option configures a [Writer] or a [Reader]. Each ignores the options that
// concern only the other, but refuses invalid ones.
type Option struct{ apply func(*config) error }

type config struct {
	parity  int
	workers int
	backend kernels.Backend
	forced  bool               // backend came from an option
	onLoss  func(*DamageError) // nil unless salvaging
}

// WithParity makes a Writer spend n bytes of every 255 on parity, from 2 to
// 128. The stream is about n/(255−n) + 0.5% larger than its data, and a block
// survives the loss of nearly n/255 of itself in bursts.
func WithParity(n int) Option {
	return Option{func(c *config) error {
		if n < minParity || n > maxParity {
			return fmt.Errorf("stream: parity %d is not from %d to %d", n, minParity, maxParity)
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
		c.workers = n
		if n == 0 {
			c.workers = runtime.GOMAXPROCS(0)
		}
		return nil
	}}
}

// WithBackend uses b instead of [kernels.Default].
func WithBackend(b kernels.Backend) Option {
	return Option{func(c *config) error {
		c.backend, c.forced = b, true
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
		c.onLoss = report
		return nil
	}}
}

func newConfig(opts []Option) (config, error) {
	c := config{parity: DefaultParity, workers: 1}
	for _, opt := range opts {
		if opt.apply == nil {
			continue
		}
		if err := opt.apply(&c); err != nil {
			return c, err
		}
	}
	if !c.forced {
		var err error
		if c.backend, err = kernels.Default(); err != nil {
			return c, fmt.Errorf("stream: %w", err)
		}
	}
	return c, nil
}
