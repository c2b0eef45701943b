package kernels

import (
	"errors"
	"fmt"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Multiplier multiplies slices of field elements by constants. Make one with
// [NewMultiplier]. It is immutable and safe to share, and its methods do not
// allocate. Slices may have any length and alignment; those shorter than 64
// bytes may not use vector instructions.
//
// As in package gf256, a byte too large for a small field stands for its
// remainder.
type Multiplier struct{ unit *vec.Unit }

// NewMultiplier returns a Multiplier for f that runs on b.
func NewMultiplier(f *gf256.Field, b Backend) (*Multiplier, error) {
	if f == nil || f.Bits() == 0 {
		return nil, errors.New("kernels: the field is not from gf256.New")
	}
	if err := b.Check(); err != nil {
		return nil, err
	}
	return &Multiplier{vec.For(f, vec.ISA(b))}, nil
}

var errOverlap = errors.New("kernels: dst overlaps an input")

// Mul sets dst[i] = c·src[i]. The slices must have the same length, and either
// be the same or not overlap.
func (m *Multiplier) Mul(dst, src []byte, c byte) error { return m.scale(dst, src, c, vec.Overwrite) }

// MulAdd adds c·src[i] to dst[i], under the same conditions as Mul.
func (m *Multiplier) MulAdd(dst, src []byte, c byte) error {
	return m.scale(dst, src, c, vec.Accumulate)
}

func (m *Multiplier) scale(dst, src []byte, c byte, add bool) error {
	if len(dst) != len(src) {
		return fmt.Errorf("kernels: dst has %d bytes and src has %d", len(dst), len(src))
	}
	if vec.Overlap(dst, src) && &dst[0] != &src[0] {
		return errOverlap
	}
	m.unit.Scale(dst, src, c, add)
	return nil
}

// Combine multiplies a vector by a matrix: it sets dst to the sum over i of
// coefficients[i] times row i. The rows lie back to back, each as long as dst,
// which must overlap neither them nor the coefficients.
func (m *Multiplier) Combine(dst, coefficients, rows []byte) error {
	// The product could overflow an int of 32 bits.
	if uint64(len(dst))*uint64(len(coefficients)) != uint64(len(rows)) {
		return fmt.Errorf("kernels: rows has %d bytes, not %d rows of %d", len(rows), len(coefficients), len(dst))
	}
	if vec.Overlap(dst, rows) || vec.Overlap(dst, coefficients) {
		return errOverlap
	}
	m.unit.Combine(dst, coefficients, rows, len(dst))
	return nil
}
