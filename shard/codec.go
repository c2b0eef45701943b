package shard

import (
	"errors"
	"fmt"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
	"github.com/rsmend/rsmend/shard/internal/fftstripe"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A Codec works on stripes of one shape. Make one with [New] or [NewCyclic], and
// keep it: it is safe to share, and it caches up to 16 MiB of tables for the
// patterns of loss that it meets. A call that returns an error has not changed
// the stripe. With [Leopard16] only Encode and Verify are free of allocations.
type Codec struct {
	data, parity int
	options      options

	// These do the work. Leopard8 has both.
	code *stripe.Code    // nil if the symbols are wide
	fft  *fftstripe.Code // nil unless the matrix is one of Leopard's

	smallField *gf256.Field     // of a cyclic code in which not every byte is a symbol; otherwise nil
	arithmetic *ambiguity.Field // for weighing
}

// maxWideShards is the most shards of any stripe: each needs a wide symbol for a locator.
const maxWideShards = 1 << 16

// New returns a Codec for so many data and parity shards: at least one of each. Past 256
// together, the matrices Vandermonde and Leopard8 stand for [Leopard16], as they do in
// klauspost/reedsolomon, and the others are refused.
func New(data, parity int, opts ...Option) (*Codec, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	if data < 1 || parity < 1 || data > maxWideShards-parity {
		return nil, fmt.Errorf("shard: %d data and %d parity shards: "+
			"there must be at least 1 of each, and at most %d in all", data, parity, maxWideShards)
	}
	o.matrix, err = o.matrix.forShape(data, parity)
	if err != nil {
		return nil, err
	}
	field, err := gf256.New(matrixPoly)
	if err != nil {
		return nil, err
	}

	c := &Codec{data: data, parity: parity, options: o}
	matrix := matrices[o.matrix]
	if matrix.leopardBits > 0 {
		c.fft = fftstripe.NewCode(matrix.leopardBits, data, parity, o.shared)
	}
	if matrix.spec == nil {
		c.arithmetic = ambiguity.WideField(c.fft.Kernels())
	} else {
		c.setCode(matrix.spec(field, data, parity))
	}
	return c, nil
}

// NewCyclic returns a Codec whose columns are the codewords of p: shard i holds
// symbol i of each. p.Interleave is ignored, since the shards' length says how
// many codewords there are.
func NewCyclic(p rsmend.Params, opts ...Option) (*Codec, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	if o.hasMatrix {
		return nil, errors.New("shard: WithMatrix does not apply to NewCyclic")
	}
	p.Interleave = 0
	spec, err := cyclic.Params(p).Spec()
	if err != nil {
		return nil, fmt.Errorf("shard: %w", err)
	}
	c := &Codec{data: len(spec.Locators) - spec.Checks, parity: spec.Checks, options: o}
	c.setCode(spec)
	return c, nil
}

// setCode completes a Codec whose symbols are not wide.
func (c *Codec) setCode(spec grs.Spec) {
	c.code = stripe.NewCode(spec, c.options.shared)
	toField, _ := spec.Maps()
	c.arithmetic = ambiguity.ByteField(c.code.Unit(), toField)
	if spec.Field.Bits() < 8 {
		c.smallField = spec.Field
	}
}

// DataShards returns the number of data shards in a stripe.
func (c *Codec) DataShards() int { return c.data }

// ParityShards returns the number of parity shards in a stripe.
func (c *Codec) ParityShards() int { return c.parity }

// Matrix returns the matrix, of which [New] may have chosen another than it was given. It
// means nothing after [NewCyclic].
func (c *Codec) Matrix() Matrix { return c.options.matrix }

// Backend returns the backend that the codec runs on.
func (c *Codec) Backend() kernels.Backend { return c.options.shared.Backend }

func (c *Codec) total() int { return c.data + c.parity }

func (c *Codec) isData(shard int) bool   { return shard < c.data }
func (c *Codec) isParity(shard int) bool { return shard >= c.data }

// isWide reports whether the symbols have 16 bits.
func (c *Codec) isWide() bool { return c.code == nil }

// leastFFTShards is how many inputs, and how many outputs, Leopard8 needs for its FFT to beat its
// matrix. BenchmarkLeopard in bench has a shape on either side.
const leastFFTShards = 16

// usesFFT reports whether c.fft is the way to compute so many shards.
func (c *Codec) usesFFT(outputs int) bool {
	if c.fft == nil {
		return false
	}
	return c.isWide() || min(c.data, outputs) >= leastFFTShards
}
