package rsmend

import (
	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/kernels"
)

// An Option changes how [New] makes a Code.
type Option struct{ apply func(*options) }

type options struct {
	settings.Options
	layout cyclic.Layout
}

// WithLowestDegreeFirst reverses each codeword, so that a frame is its parity and then its data.
func WithLowestDegreeFirst() Option { return Option{func(o *options) { o.layout.LowestFirst = true }} }

// WithZerosAfterData puts the zeros that shorten the code between the data and the parity, as FX.25
// does, instead of before the data. Either way they are not sent.
func WithZerosAfterData() Option { return Option{func(o *options) { o.layout.ZerosAfterData = true }} }

// WithUnsentParity leaves out the n parity symbols of lowest degree, which is to puncture the code.
// N still counts them, but frames do not: a word has N−n symbols, and each costs one erasure.
func WithUnsentParity(n int) Option { return Option{func(o *options) { o.layout.Unsent = n }} }

// WithDataByCodeword makes [Code.AppendFrames] take, and [Code.AppendData] give, the data of an
// interleaved frame one codeword after another, as the payload of a UAT uplink is. The frames are the same.
func WithDataByCodeword() Option { return Option{func(o *options) { o.layout.ByCodeword = true }} }

// WithBackend runs the Code on b instead of [kernels.Default]. New fails if the
// processor lacks it.
func WithBackend(b kernels.Backend) Option {
	return Option{func(o *options) { o.Backend, o.HasBackend = b, true }}
}

// WithConcurrency shares each batch among at most n goroutines, where 0 means
// GOMAXPROCS. A batch gets one for every 128 KiB. By default a call runs on the
// caller's goroutine alone.
func WithConcurrency(n int) Option {
	return Option{func(o *options) { o.Workers = n }}
}

// WithMaxErrors refuses to repair a codeword with more than n errors, not
// counting erasures. Capacity given up buys detection: without erasures, any
// word with up to N−K−n errors is either repaired rightly or reported. A cap
// above (N−K)/2 changes nothing.
func WithMaxErrors(n int) Option {
	return Option{func(o *options) { o.MaxErrors = n }}
}

// WithSugiyama solves the key equation by Sugiyama's extended Euclidean
// algorithm instead of Berlekamp-Massey. The results are the same. It solves
// one damaged word at a time, so it is much slower on batches.
func WithSugiyama() Option {
	return Option{func(o *options) { o.Sugiyama = true }}
}
