package shard

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/kernels"
)

// An Option changes how [New] or [NewCyclic] makes a Codec.
type Option struct{ apply func(*options) }

type options struct {
	shared    settings.Options // those that every codec has
	matrix    Matrix
	hasMatrix bool // it was given
	noBursts  bool
}

// WithMatrix chooses the matrix for New. The default is [Vandermonde].
func WithMatrix(m Matrix) Option {
	return Option{func(o *options) {
		o.matrix = m
		o.hasMatrix = true
	}}
}

// WithBackend runs the Codec on b instead of [kernels.Default]. Making the Codec
// fails if the processor lacks it.
func WithBackend(b kernels.Backend) Option {
	return Option{func(o *options) {
		o.shared.Backend = b
		o.shared.HasBackend = true
	}}
}

// WithConcurrency shares each stripe among at most n goroutines, where 0 means
// GOMAXPROCS. A stripe gets one for every 256 KiB, though Repair weighs damage with
// at most one for every 64 KiB of a shard. By default a call runs on the caller's
// goroutine alone.
func WithConcurrency(n int) Option {
	return Option{func(o *options) { o.shared.Workers = n }}
}

// WithMaxErrors refuses a stripe with more than n corrupt shards in one column
// or burst. Capacity given up buys detection: a column with up to
// parity − missing − n corrupt shards is then never repaired wrongly.
func WithMaxErrors(n int) Option {
	return Option{func(o *options) { o.shared.MaxErrors = n }}
}

// WithoutBurstRepair judges every column on its own, so that a stripe is repaired
// exactly when each is within 2·corrupt + missing ≤ parity of a codeword.
func WithoutBurstRepair() Option {
	return Option{func(o *options) { o.noBursts = true }}
}

// newOptions applies some options to the defaults, and checks the result.
func newOptions(opts []Option) (options, error) {
	o := options{shared: settings.Default()}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&o)
		}
	}
	if err := o.shared.Resolve(); err != nil {
		return options{}, fmt.Errorf("shard: %w", err)
	}
	return o, nil
}
