package rsmend

import (
	"fmt"
	"strings"

	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/kernels"
)

// ErrUncorrectable reports damage beyond repair. Every package of this module
// reports it with an error that matches this one under [errors.Is].
var ErrUncorrectable = grs.ErrUncorrectable

// A Code encodes and decodes frames. Make one with [New], and keep it: it is
// immutable and safe to share. Encoding, verifying and decoding accept any
// alignment, and do not allocate once warm.
//
// Wrong arguments, such as part of a frame, an erasure out of range or a byte
// too large for a small field, give an error that does not match
// [ErrUncorrectable], and change nothing.
type Code struct {
	params  Params // with the defaults filled in
	layout  cyclic.Layout
	spec    grs.Spec // one locator for each symbol that is sent, in the order of a word
	backend kernels.Backend
	frames  *grs.Frames
}

// New returns the code that p describes.
func New(p Params, opts ...Option) (*Code, error) {
	return newCode(cyclic.Preset{Params: cyclic.Params(p)}, opts)
}

// NewPreset returns the code of a standard, by one of the names in [Standards], in any letter case.
// Unlike [Lookup], it knows those that need an [Option].
func NewPreset(name string, opts ...Option) (*Code, error) {
	p, ok := cyclic.Presets[strings.ToLower(name)]
	if !ok {
		return nil, fmt.Errorf("rsmend: unknown preset %q; the names are %s", name, strings.Join(Standards(), ", "))
	}
	return newCode(p, opts)
}

func newCode(p cyclic.Preset, opts []Option) (*Code, error) {
	o := options{Options: settings.Default(), layout: p.Layout}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&o)
		}
	}
	spec, err := o.layout.Spec(p.Params)
	if err != nil {
		return nil, prefixed(err)
	}
	if err := o.Resolve(); err != nil {
		return nil, prefixed(err)
	}
	params := Params(p.Params.WithDefaults())
	engine := grs.New(spec, o.Engine())
	return &Code{
		params:  params,
		layout:  o.layout,
		spec:    spec,
		backend: o.Backend,
		frames:  engine.Frames(params.Interleave, o.Workers),
	}, nil
}

// prefixed puts the package's name before an error of the engine's.
func prefixed(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("rsmend: %w", err)
}

// Params returns the code's parameters, with the defaults filled in.
func (c *Code) Params() Params { return c.params }

// Backend returns the backend that the code runs on.
func (c *Code) Backend() kernels.Backend { return c.backend }

// FrameSize returns the number of bytes in a frame, N·Interleave less any parity that
// is not sent.
func (c *Code) FrameSize() int { return len(c.spec.Locators) * c.params.Interleave }

// DataSize returns the number of data bytes in a frame, K·Interleave.
func (c *Code) DataSize() int { return c.params.K * c.params.Interleave }

// Encode overwrites the parity of any whole number of frames.
func (c *Code) Encode(frames []byte) error { return prefixed(c.frames.Encode(frames)) }

// Verify reports whether every codeword in a whole number of frames is intact.
// It does not write to them.
func (c *Code) Verify(frames []byte) (bool, error) {
	ok, err := c.frames.Verify(frames)
	return ok, prefixed(err)
}

// Stats says what decoding found.
type Stats struct {
	Words    int // codewords in all
	Repaired int // codewords that were changed
	Failed   int // codewords beyond repair, and left as they came
	Changed  int // bytes changed
}

// Decode repairs one frame in place, parity too, and returns the number of bytes
// that it changed. Erasures and failures are as for [Code.DecodeBatch], which is
// many times faster per frame.
func (c *Code) Decode(frame []byte, erasures []int) (changed int, err error) {
	stats, err := outcome(c.frames.DecodeFrame(frame, erasures))
	return stats.Changed, err
}

// DecodeBatch repairs any whole number of frames in place, parity too. If all
// are intact it does not write to them.
//
// erasures lists the offsets in frames of bytes known to be suspect. They may
// come in any order, though ascending is quickest; they may repeat, and may
// turn out to be right.
//
// counts is nil, or has one slot for each codeword, frame by frame. It receives
// the number of symbols changed in that codeword, or −1 if it is beyond repair.
//
// A codeword beyond repair, as is any with more erasures than parity, is left as
// it came. The others are still repaired, and the error is [ErrUncorrectable].
func (c *Code) DecodeBatch(frames []byte, erasures, counts []int) (Stats, error) {
	return outcome(c.frames.Decode(frames, erasures, counts))
}

// DecodePositions is [Code.DecodeBatch], and also appends to positions the
// offset in frames of every byte that it changed, in ascending order.
func (c *Code) DecodePositions(frames []byte, erasures, counts, positions []int) ([]int, Stats, error) {
	found, positions, err := c.frames.DecodePositions(frames, erasures, counts, positions)
	stats, err := outcome(found, err)
	return positions, stats, err
}

// outcome turns the engine's count of failed words into ErrUncorrectable.
func outcome(stats grs.Stats, err error) (Stats, error) {
	if stats.Failed > 0 {
		return Stats(stats), ErrUncorrectable
	}
	return Stats(stats), prefixed(err)
}
