package rsmend

import (
	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/kernels"
)

// An Option changes how [New] makes a Code.
type Option struct{ apply func(*settings.Options) }

// WithBackend runs the Code on b instead of [kernels.Default]. New fails if the
// processor lacks it.
func WithBackend(b kernels.Backend) Option {
	return Option{func(o *settings.Options) { o.Backend, o.HasBackend = b, true }}
}

// WithConcurrency shares each batch among at most n goroutines, where 0 means
// GOMAXPROCS. A batch gets one for every 128 KiB. By default a call runs on the
// caller's goroutine alone.
func WithConcurrency(n int) Option {
	return Option{func(o *settings.Options) { o.Workers = n }}
}

// WithMaxErrors refuses to repair a codeword with more than n errors, not
// counting erasures. Capacity given up buys detection: without erasures, any
// word with up to N−K−n errors is either repaired rightly or reported. A cap
// above (N−K)/2 changes nothing.
func WithMaxErrors(n int) Option {
	return Option{func(o *settings.Options) { o.MaxErrors = n }}
}

// WithSugiyama solves the key equation by Sugiyama's extended Euclidean
// algorithm instead of Berlekamp-Massey. The results are the same. It solves
// one damaged word at a time, so it is much slower on batches.
func WithSugiyama() Option {
	return Option{func(o *settings.Options) { o.Sugiyama = true }}
}
