// Package cyclic turns the parameters that standards give into a code for the engine.
//
// A standard says that a codeword is a polynomial c, sent from its highest degree down, which
// vanishes at n−k consecutive powers of β = α^step, from β^firstRoot on. Written out, that is
//
//	c(β^(firstRoot+j)) = Σ v_i·X_i^j·c_i = 0,  with  X_i = β^(n−1−i),  v_i = X_i^firstRoot,
//
// and those are the checks of a generalized code. A shortened code just lacks the highest degrees.
//
// Start reading at [Params.Spec]. A [Layout] has the ways in which some standards depart from
// that, and [Presets] has the standards. Errors have no package prefix.
package cyclic

import (
	"cmp"
	"fmt"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// Params converts to and from rsmend.Params, which documents it.
type Params struct {
	N, K       int
	Poly       int
	FirstRoot  int
	RootStep   int
	DualBasis  bool
	Interleave int
}

const (
	defaultPoly = 0x11d
	ccsdsPoly   = 0x187

	// maxInterleave is a bound, far past that of any standard here. It keeps the size of a frame
	// of bytes within 24 bits.
	maxInterleave = 1 << 16
)

// toDual takes conventional symbols to those of CCSDS.
var toDual = vec.Map{0x7b, 0xaf, 0x99, 0xfa, 0x86, 0xec, 0xef, 0x8d}

// WithDefaults replaces each 0 that stands for something else.
func (p Params) WithDefaults() Params {
	p.Poly = cmp.Or(p.Poly, defaultPoly)
	p.RootStep = cmp.Or(p.RootStep, 1)
	p.Interleave = cmp.Or(p.Interleave, 1)
	return p
}

// Spec returns the code, or an error that names the parameter at fault.
func (p Params) Spec() (grs.Spec, error) {
	p = p.WithDefaults()
	isWide := p.Poly >= 1<<9 && p.Poly < 1<<17
	if isWide {
		return grs.Spec{}, fmt.Errorf("invalid Poly %#x: it must have a degree from 2 to 8; "+
			"package wide has the larger fields", p.Poly)
	}
	f, err := gf256.New(p.Poly)
	if err != nil {
		return grs.Spec{}, fmt.Errorf("invalid Poly: %w", err)
	}
	if err := p.Check(f.Bits()); err != nil {
		return grs.Spec{}, err
	}
	s := grs.Spec{Field: f, Checks: p.N - p.K, Locators: make([]byte, p.N), Multipliers: make([]byte, p.N)}
	for i := range p.N {
		s.Locators[i], s.Multipliers[i] = p.term(f, p.N-1-i)
	}
	if p.DualBasis {
		s.Basis = toDual.Inverse(8)
	}
	return s, nil
}

// term returns the locator and the multiplier of the symbol that has some degree in a codeword.
func (p Params) term(f *gf256.Field, degree int) (locator, multiplier byte) {
	locator = f.Pow(f.Exp(p.RootStep), degree)
	return locator, f.Pow(locator, p.FirstRoot)
}

// Check returns an error unless p, which has its defaults, suits symbols of so many bits. It does
// not check Poly itself.
func (p Params) Check(bits int) error {
	order := 1<<bits - 1
	switch {
	case p.N < 2 || p.N > order:
		return fmt.Errorf("invalid N %d: it must be from 2 to %d for %d-bit symbols", p.N, order, bits)
	case p.K < 1 || p.K >= p.N:
		return fmt.Errorf("invalid K %d: it must be from 1 to %d, one less than N", p.K, p.N-1)
	case p.FirstRoot < 0:
		return fmt.Errorf("invalid FirstRoot %d: it must not be negative", p.FirstRoot)
	case p.RootStep < 0 || gcd(p.RootStep, order) != 1:
		return fmt.Errorf("invalid RootStep %d: it must be positive and share no factor with %d", p.RootStep, order)
	case p.DualBasis && p.Poly != ccsdsPoly:
		return fmt.Errorf("invalid DualBasis: it is defined for Poly %#x, not %#x", ccsdsPoly, p.Poly)
	case p.Interleave < 0 || p.Interleave > maxInterleave:
		return fmt.Errorf("invalid Interleave %d: it must be from 1 to %d", p.Interleave, maxInterleave)
	}
	return nil
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
