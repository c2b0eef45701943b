package shard

import (
	"errors"
	"fmt"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
)

// Errors to test for with [errors.Is]. The errors returned add the details.
var (
	// ErrUncorrectable reports damage beyond repair. It is rsmend.ErrUncorrectable.
	ErrUncorrectable = rsmend.ErrUncorrectable
	// ErrAmbiguous reports damage that has more than one explanation. Such an error
	// is an [*AmbiguousError], and matches ErrUncorrectable too.
	ErrAmbiguous = errors.New("the damage has more than one explanation")
	// ErrTooFewShards reports that a shard that is needed is missing. If that
	// puts the stripe beyond repair, the error also matches ErrUncorrectable.
	ErrTooFewShards = errors.New("too few shards")
	// ErrShardSize reports shards of different lengths. For Encode and Verify,
	// which need every shard, that includes an empty one.
	ErrShardSize = errors.New("shard sizes do not match")
	// ErrShortData reports that Split or Join has too few bytes.
	ErrShortData = errors.New("not enough data")
)

// A Codec works on stripes of one shape. Make one with [New] or [NewCyclic], and
// keep it: it is safe to share, and it caches up to 16 MiB of tables for the
// patterns of loss that it meets. A call that returns an error has not changed
// the stripe. With [Leopard16] only Encode and Verify are free of allocations.
type Codec struct {
	data, parity int
	spec         grs.Spec
	options      options
	unit         *vec.Unit
	field        *ambiguity.Field
	fft          *leopard.Code // nil unless the matrix is Leopard's

	whole      *view
	views      cache[set, *view]
	transforms cache[transformKey, *transform]
}

// New returns a Codec for so many data and parity shards: at least one of each. Past 256
// together, the matrices Vandermonde and Leopard8 stand for [Leopard16], as they do in
// klauspost/reedsolomon, and the others are refused.
func New(data, parity int, opts ...Option) (*Codec, error) {
	const most = 1 << 16
	o, err := resolve(opts)
	switch {
	case err != nil:
		return nil, fmt.Errorf("shard: %w", err)
	case data < 1 || parity < 1 || data > most-parity:
		return nil, fmt.Errorf("shard: %d data and %d parity shards: there must be at least 1 of each, and at most %d in all", data, parity, most)
	case data+parity > maxShards && (o.matrix == Vandermonde || o.matrix == Leopard8):
		o.matrix = Leopard16
	}
	if err := o.matrix.check(data, parity); err != nil {
		return nil, err
	}
	f, err := gf256.New(0x11d)
	if err != nil {
		return nil, err
	}
	if isa := vec.ISA(o.Backend); o.matrix == Leopard16 {
		c := &Codec{data: data, parity: parity, spec: grs.Spec{Field: f}, options: o, unit: vec.For(f, isa)}
		c.fft = leopard.New(16, data, parity, isa)
		c.field = ambiguity.Words(c.fft.Wide())
		return c, nil
	}
	c := newCodec(o.matrix.spec(f, data, parity), o)
	if o.matrix == Leopard8 {
		c.fft = leopard.New(8, data, parity, vec.ISA(o.Backend))
	}
	return c, nil
}

// NewCyclic returns a Codec whose columns are the codewords of p: shard i holds
// symbol i of each. p.Interleave is ignored, since the shards' length says how
// many codewords there are.
func NewCyclic(p rsmend.Params, opts ...Option) (*Codec, error) {
	o, err := resolve(opts)
	if err != nil {
		return nil, fmt.Errorf("shard: %w", err)
	}
	if o.hasMatrix {
		return nil, errors.New("shard: WithMatrix does not apply to NewCyclic")
	}
	p.Interleave = 0
	spec, err := cyclic.Params(p).Spec()
	if err != nil {
		return nil, fmt.Errorf("shard: %w", err)
	}
	return newCodec(spec, o), nil
}

func newCodec(spec grs.Spec, o options) *Codec {
	c := &Codec{data: len(spec.Locators) - spec.Checks, parity: spec.Checks, spec: spec, options: o, unit: vec.For(spec.Field, vec.ISA(o.Backend))}
	toField, _ := spec.Maps()
	c.field = ambiguity.Bytes(c.unit, toField)
	c.whole = c.newView(set{})
	return c
}

// DataShards returns the number of data shards in a stripe.
func (c *Codec) DataShards() int { return c.data }

// ParityShards returns the number of parity shards in a stripe.
func (c *Codec) ParityShards() int { return c.parity }

// Matrix returns the matrix, of which [New] may have chosen another than it was given. It
// means nothing after [NewCyclic].
func (c *Codec) Matrix() Matrix { return c.options.matrix }

// Backend returns the backend that the codec runs on.
func (c *Codec) Backend() kernels.Backend { return c.options.Backend }

func (c *Codec) total() int { return c.data + c.parity }

// measure returns the length of a stripe's shards, and those of the first 256 that are missing.
func (c *Codec) measure(shards [][]byte) (size int, missing set, err error) {
	if len(shards) != c.total() {
		return 0, missing, c.countError(len(shards))
	}
	for i, s := range shards {
		switch {
		case len(s) == 0 && i < maxShards:
			missing.add(i)
		case len(s) == 0:
		case size == 0:
			size = len(s)
		case len(s) != size:
			return 0, missing, sizeError(shards)
		}
	}
	if c.fft != nil && size%leopard.Granule != 0 {
		return 0, missing, granuleError(size)
	}
	return size, missing, nil
}

func (c *Codec) countError(given int) error {
	detail := fmt.Sprintf("%d shards given, but a %d+%d stripe has %d", given, c.data, c.parity, c.total())
	if given < c.total() {
		return fmt.Errorf("shard: %w: %s", ErrTooFewShards, detail)
	}
	return errors.New("shard: " + detail)
}

// sizeError blames the first shard that lacks the commonest length.
func sizeError(shards [][]byte) error {
	votes, usual := map[int]int{}, 0
	for _, s := range shards {
		if len(s) > 0 {
			if votes[len(s)]++; votes[len(s)] > votes[usual] {
				usual = len(s)
			}
		}
	}
	odd := 0
	for len(shards[odd]) == usual || len(shards[odd]) == 0 {
		odd++
	}
	return fmt.Errorf("shard: %w: shard %d has %d bytes, not %d", ErrShardSize, odd, len(shards[odd]), usual)
}

// complete returns the length of a stripe's shards, if none is missing and the
// first inputs of them hold symbols.
func (c *Codec) complete(shards [][]byte, inputs int) (size int, err error) {
	size, _, err = c.measure(shards)
	switch missing := empties(shards); {
	case err != nil:
		return 0, err
	case missing != nil:
		return 0, fmt.Errorf("shard: %w: shards %v are empty, so %w", ErrTooFewShards, missing, ErrShardSize)
	}
	return size, c.checkSymbols(shards[:inputs])
}

// recoverable returns nil if the shards that are present can give the rest.
func (c *Codec) recoverable(shards [][]byte) error {
	missing := 0
	for _, s := range shards {
		missing += 1 - min(1, len(s))
	}
	if missing > c.parity {
		return fmt.Errorf("shard: %w: shards %v are missing, with only %d of parity: %w",
			ErrTooFewShards, empties(shards), c.parity, ErrUncorrectable)
	}
	return c.checkSymbols(shards)
}

func (c *Codec) checkSymbols(shards [][]byte) error {
	if c.spec.Field.Bits() == 8 {
		return nil
	}
	for i, s := range shards {
		if err := grs.CheckSymbols(c.spec.Field, s, 0); err != nil {
			return fmt.Errorf("shard: shard %d: %w", i, err)
		}
	}
	return nil
}
