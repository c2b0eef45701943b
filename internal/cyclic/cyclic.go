// Package cyclic describes a cyclic or shortened code as a generalized one:
//
//	X_i = α^(step·(n−1−i)),  v_i = X_i^firstRoot.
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
	maxInterleave = 1 << 16
	ccsdsPoly     = 0x187
)

// toDual takes conventional symbols to those of CCSDS.
var toDual = vec.Map{0x7b, 0xaf, 0x99, 0xfa, 0x86, 0xec, 0xef, 0x8d}

// WithDefaults replaces each 0 that stands for something else.
func (p Params) WithDefaults() Params {
	p.Poly, p.RootStep, p.Interleave = cmp.Or(p.Poly, 0x11d), cmp.Or(p.RootStep, 1), cmp.Or(p.Interleave, 1)
	return p
}

// Spec returns the code, or an error with no package prefix that names the
// parameter at fault.
func (p Params) Spec() (grs.Spec, error) {
	p = p.WithDefaults()
	if p.Poly >= 1<<9 && p.Poly < 1<<17 {
		return grs.Spec{}, fmt.Errorf("invalid Poly %#x: it must have a degree from 2 to 8; package wide has the larger fields", p.Poly)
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
		s.Locators[i] = f.Pow(f.Exp(p.RootStep), p.N-1-i)
		s.Multipliers[i] = f.Pow(s.Locators[i], p.FirstRoot)
	}
	if p.DualBasis {
		s.Basis = toDual.Inverse(8)
	}
	return s, nil
}

// Check takes parameters with their defaults, and symbols of so many bits.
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
