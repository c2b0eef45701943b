package kernels

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// Checks are the parity checks of a generalized Reed-Solomon code, for the two stages of
// decoding that touch every position. Make them with [NewChecks]. They are immutable and
// safe to share, and their methods do not allocate once warm.
//
// Both stages work on 64 words at once, and take as long for fewer. A byte too large for a
// small field is an error.
type Checks struct {
	field  *gf256.Field
	n      int         // the symbols in a word
	count  int         // of checks
	engine *grs.Frames // of one word each; nil in the zero value
}

// NewChecks returns count checks on words with a symbol for each of the distinct
// locators X and the multipliers v, none of which is 0. count is at least 1, and less than
// the length of a word.
func NewChecks(f *gf256.Field, locators, multipliers []byte, count int, b Backend) (*Checks, error) {
	spec := grs.Spec{Field: f, Locators: locators, Multipliers: multipliers, Checks: count}
	if err := spec.Check(); err != nil {
		return nil, fmt.Errorf("kernels: %w", err)
	}
	if i := slices.Index(locators, 0); i >= 0 {
		return nil, fmt.Errorf("kernels: locator %d is 0, which has no inverse", i)
	}
	if err := b.Check(); err != nil {
		return nil, err
	}
	code := grs.New(spec, grs.Options{ISA: vec.ISA(b)})
	return &Checks{field: f, n: len(locators), count: count, engine: code.Frames(1, 1)}, nil
}

// Syndromes takes any number of words c that lie back to back, and sets dst to the
// syndromes of each in turn:
//
//	S_j = Σ v_i·X_i^j·c_i,  for j from 0 to count−1.
//
// dst has just that length, and does not overlap words.
func (c *Checks) Syndromes(dst, words []byte) error {
	if err := c.check(words); err != nil {
		return err
	}
	switch {
	case len(words)%c.n != 0:
		return fmt.Errorf("kernels: %d bytes are not a whole number of %d-byte words", len(words), c.n)
	case len(dst) != len(words)/c.n*c.count:
		return fmt.Errorf("kernels: dst has %d bytes, not %d for each of %d words", len(dst), c.count, len(words)/c.n)
	case vec.Overlap(dst, words):
		return errOverlap
	}
	c.engine.EachSyndromes(dst, words)
	return nil
}

// Chien takes a polynomial Λ for each element of dst, and sets bit i%64 of word i/64 of
// that element exactly when Λ(1/X_i) = 0.
//
// The polynomials lie back to back, each from its constant term up, and padded with zeros
// to the same length, from 1 to count+1.
func (c *Checks) Chien(dst [][4]uint64, polynomials []byte) error {
	if err := c.check(polynomials); err != nil {
		return err
	}
	if len(dst) == 0 && len(polynomials) == 0 {
		return nil
	}
	terms := len(polynomials) / max(1, len(dst))
	if terms*len(dst) != len(polynomials) || terms < 1 || terms > c.count+1 {
		return fmt.Errorf("kernels: %d bytes are not %d polynomials of one length, from 1 to %d",
			len(polynomials), len(dst), c.count+1)
	}
	c.engine.EachRoots(dst, polynomials, terms)
	return nil
}

// check returns an error unless c is from NewChecks and every symbol is in its field.
func (c *Checks) check(symbols []byte) error {
	if c == nil || c.engine == nil {
		return errors.New("kernels: the Checks are not from NewChecks")
	}
	if err := grs.CheckSymbols(c.field, symbols, 0); err != nil {
		return fmt.Errorf("kernels: %w", err)
	}
	return nil
}
