// Package wide is package rsmend for symbols of 9 to 16 bits, one to a uint16: codewords of up
// to 65,535 symbols, as in Ethernet and the larger Aztec barcodes.
//
// It has the same [rsmend.Params], frames and contract. A codeword is repaired exactly when
//
//	2·errors + erasures ≤ N−K
//
// takes it to a codeword, and is otherwise left as it came. Sizes and offsets count symbols. The
// time for a word grows as N·(N−K).
package wide

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/frame"
	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// ErrUncorrectable reports damage beyond repair. It is rsmend.ErrUncorrectable.
var ErrUncorrectable = rsmend.ErrUncorrectable

var presets = map[string]rsmend.Params{
	"kr4": {N: 528, K: 514, Poly: 0x409, RootStep: 1, Interleave: 1},
	"kp4": {N: 544, K: 514, Poly: 0x409, RootStep: 1, Interleave: 1},
}

// Lookup returns the code of a standard, by one of the names in [Presets], in any letter case.
func Lookup(name string) (rsmend.Params, bool) {
	p, ok := presets[strings.ToLower(name)]
	return p, ok
}

// Presets returns the names that [Lookup] knows, sorted: those of IEEE 802.3, clause 91.
func Presets() []string { return slices.Sorted(maps.Keys(presets)) }

// An Option changes how [New] makes a Code.
type Option struct{ apply func(*settings.Options) }

// WithBackend is as [rsmend.WithBackend].
func WithBackend(b kernels.Backend) Option {
	return Option{func(o *settings.Options) {
		o.Backend = b
		o.HasBackend = true
	}}
}

// WithConcurrency is as [rsmend.WithConcurrency]. A goroutine takes 64 words at a time.
func WithConcurrency(n int) Option { return Option{func(o *settings.Options) { o.Workers = n }} }

// WithMaxErrors is as [rsmend.WithMaxErrors].
func WithMaxErrors(n int) Option { return Option{func(o *settings.Options) { o.MaxErrors = n }} }

// A Code encodes and decodes frames. Make one with [New], and keep it: it is immutable and safe
// to share, and has about a megabyte of tables. Its methods do not allocate once warm.
//
// Wrong arguments, such as part of a frame, an erasure out of range or a symbol too large for the
// field, give an error that does not match [ErrUncorrectable], and change nothing.
type Code struct {
	params  rsmend.Params    // with the defaults filled in
	options settings.Options // resolved
	bits    int              // of a symbol
	engine  *grs16.Cyclic
}

// New returns the code that p describes. p.Poly has no default here: it is a primitive polynomial
// of degree 9 to 16, such as 0x409 or 0x1100b.
func New(p rsmend.Params, opts ...Option) (*Code, error) {
	if p.Poly >= 0 && p.Poly < 1<<9 {
		return nil, fmt.Errorf("wide: invalid Poly %#x: it must have a degree from 9 to 16; "+
			"package rsmend has the smaller fields", p.Poly)
	}
	f, err := gf16.New(p.Poly)
	if err != nil {
		return nil, fmt.Errorf("wide: invalid Poly: %w", err)
	}
	full := cyclic.Params(p).WithDefaults()
	if err := full.Check(f.Bits()); err != nil {
		return nil, prefixed(err)
	}
	o, err := resolve(opts)
	if err != nil {
		return nil, prefixed(err)
	}
	if int64(full.N)*int64(full.Interleave) > maxFrame {
		return nil, fmt.Errorf("wide: invalid Interleave %d: a frame has at most %d symbols", p.Interleave, maxFrame)
	}
	engine := grs16.NewCyclic(vec.NewWide(f, vec.ISA(o.Backend)), p.N, p.N-p.K, p.FirstRoot, full.RootStep)
	return &Code{params: rsmend.Params(full), options: o, bits: f.Bits(), engine: engine}, nil
}

// maxFrame is a bound on the symbols in a frame, so that its bytes can be counted in 32 bits.
const maxFrame = 1 << 29

// resolve returns the settings that some options give.
func resolve(opts []Option) (settings.Options, error) {
	o := settings.Default()
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&o)
		}
	}
	err := o.Resolve()
	return o, err
}

func prefixed(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("wide: %w", err)
}

// Params returns the code's parameters, with the defaults filled in.
func (c *Code) Params() rsmend.Params { return c.params }

// Backend returns the backend that the code runs on.
func (c *Code) Backend() kernels.Backend { return c.options.Backend }

// FrameSize returns the number of symbols in a frame, N·Interleave.
func (c *Code) FrameSize() int { return c.params.N * c.params.Interleave }

// DataSize returns the number of data symbols that start a frame, K·Interleave.
func (c *Code) DataSize() int { return c.params.K * c.params.Interleave }

// Encode overwrites the parity of any whole number of frames.
func (c *Code) Encode(frames []uint16) error {
	_, _, err := c.do(encode, frames, nil, nil, nil)
	return err
}

// Verify reports whether every codeword in a whole number of frames is intact. It does not
// write to them.
func (c *Code) Verify(frames []uint16) (bool, error) {
	_, stats, err := c.do(verify, frames, nil, nil, nil)
	if stats.Failed > 0 {
		return false, nil
	}
	return err == nil, err
}

// Decode repairs one frame in place, as [rsmend.Code.Decode] does.
func (c *Code) Decode(frame []uint16, erasures []int) (changed int, err error) {
	if len(frame) != c.FrameSize() {
		return 0, fmt.Errorf("wide: the frame has %d symbols, not %d", len(frame), c.FrameSize())
	}
	stats, err := c.DecodeBatch(frame, erasures, nil)
	return stats.Changed, err
}

// DecodeBatch repairs any whole number of frames in place, as [rsmend.Code.DecodeBatch] does.
func (c *Code) DecodeBatch(frames []uint16, erasures, counts []int) (rsmend.Stats, error) {
	_, stats, err := c.do(decode, frames, erasures, counts, nil)
	return stats, err
}

// DecodePositions is [Code.DecodeBatch], and also appends to positions the offset in frames of
// every symbol that it changed, in ascending order.
func (c *Code) DecodePositions(frames []uint16, erasures, counts, positions []int) ([]int, rsmend.Stats, error) {
	return c.do(decodePositions, frames, erasures, counts, positions)
}

// AppendFrames encodes data and appends the frames to dst, as [rsmend.Code.AppendFrames] does.
func (c *Code) AppendFrames(dst, data []uint16) ([]uint16, error) {
	if err := c.checkSymbols(data, 0); err != nil {
		return dst, prefixed(err)
	}
	all, frames, err := frame.Spread(dst, data, c.shape())
	if err != nil {
		return dst, prefixed(err)
	}
	return all, c.Encode(frames)
}

// AppendData appends the data of whole frames to dst, as [rsmend.Code.AppendData] does.
func (c *Code) AppendData(dst, frames []uint16) ([]uint16, error) {
	all, err := frame.Collect(dst, frames, c.shape())
	return all, prefixed(err)
}

func (c *Code) shape() frame.Shape { return frame.Shape{Size: c.FrameSize(), Data: c.DataSize()} }
