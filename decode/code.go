package decode

import (
	"fmt"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/kernels"
)

// A Code is any generalized Reed-Solomon code, on the same vector kernels as
// package rsmend. Make one with [NewCode]. It is
// immutable and safe to share, and does not allocate once warm.
type Code struct{ frames *grs.Frames }

// An Option changes how [NewCode] makes a Code.
type Option struct{ apply func(*settings.Options) }

// WithBackend runs the Code on b instead of [kernels.Default]. NewCode fails if
// the processor lacks it.
func WithBackend(b kernels.Backend) Option {
	return Option{func(o *settings.Options) { o.Backend, o.HasBackend = b, true }}
}

// NewCode returns the code with the given distinct locators, non-zero multipliers
// and number of syndromes. That many symbols at the end of a word are its parity.
func NewCode(f *gf256.Field, locators, multipliers []byte, parity int, opts ...Option) (*Code, error) {
	spec := grs.Spec{Field: f, Locators: locators, Multipliers: multipliers, Checks: parity}
	o := settings.Default()
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&o)
		}
	}
	if err := spec.Check(); err != nil {
		return nil, prefixed(err)
	}
	if err := o.Resolve(); err != nil {
		return nil, prefixed(err)
	}
	const interleave = 1
	return &Code{grs.New(spec, o.Engine()).Frames(interleave, o.Workers)}, nil
}

func prefixed(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("decode: %w", err)
}

// Encode overwrites the parity of any number of words that lie back to back.
func (c *Code) Encode(words []byte) error { return prefixed(c.frames.Encode(words)) }

// DecodeBatch repairs any number of words that lie back to back, in place, and returns
// the number of bytes that it changed. erasures are offsets in words. counts is
// nil, or has a slot for each word, which receives the number of symbols changed
// in it, or −1.
//
// A word with no codeword within 2·errors + erasures ≤ parity is left as it came.
// The others are still repaired, and the error is [ErrUncorrectable].
func (c *Code) DecodeBatch(words []byte, erasures, counts []int) (changed int, err error) {
	stats, err := c.frames.Decode(words, erasures, counts)
	if stats.Failed > 0 {
		return stats.Changed, ErrUncorrectable
	}
	return stats.Changed, prefixed(err)
}
