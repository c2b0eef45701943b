package grs

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Spec describes a code, by the equation in the package's comment. It has no tables, so it
// is cheap to make and to change.
type Spec struct {
	Field                 *gf256.Field
	Locators, Multipliers []byte // X_i and v_i, by position
	Checks                int    // r, which is also the number of parity symbols

	// The parity is the last symbols of a word, unless ParityFirst. Only Frames can encode a
	// code whose parity is first.
	ParityFirst bool

	// Basis takes stored bytes to field elements. The zero value means no change.
	Basis vec.Map
}

// Check returns an error, with no package prefix, unless s describes a code.
func (s Spec) Check() error {
	n := len(s.Locators)
	switch {
	case s.Field == nil || s.Field.Bits() == 0:
		return errors.New("the field is not from gf256.New")
	case len(s.Multipliers) != n:
		return fmt.Errorf("there are %d locators but %d multipliers", n, len(s.Multipliers))
	case s.Checks < 1 || s.Checks >= n:
		return fmt.Errorf("the parity is %d symbols; it must be at least 1 and less than the length, %d", s.Checks, n)
	}
	for i, x := range s.Locators {
		v := s.Multipliers[i]
		if v == 0 || int(v) >= s.Field.Size() {
			return fmt.Errorf("multiplier %d is %d, which is not a non-zero element of GF(%d)", i, v, s.Field.Size())
		}
		if int(x) >= s.Field.Size() {
			return fmt.Errorf("locator %d is %d, which is not an element of GF(%d)", i, x, s.Field.Size())
		}
		if first := slices.Index(s.Locators, x); first < i {
			return fmt.Errorf("locators %d and %d are both %d", first, i, x)
		}
	}
	return nil
}

// Parts returns where the data and the parity start.
func (s Spec) Parts() (data, parity int) {
	if s.ParityFirst {
		return s.Checks, 0
	}
	return 0, len(s.Locators) - s.Checks
}

// Maps returns the maps from stored bytes to field elements, and back.
func (s Spec) Maps() (toField, toStored vec.Map) {
	if s.Basis == (vec.Map{}) {
		return vec.Identity, vec.Identity
	}
	return s.Basis, s.Basis.Inverse(8)
}

// lagrange returns the polynomial L_p/v_p for each of the given positions p, where L_p is 1 at
// the locator of p and 0 at those of the others.
func (s Spec) lagrange(positions []int) [][]byte {
	f := s.Field
	roots := make([]byte, len(positions))
	for k, p := range positions {
		roots[k] = s.Locators[p]
	}
	all := f.PolyFromRoots(roots)
	polynomials := make([][]byte, len(positions))
	for k, p := range positions {
		others, _ := f.PolyDiv(all, []byte{roots[k], 1})
		divisor := f.Mul(s.Multipliers[p], f.Eval(others, roots[k]))
		polynomials[k] = f.PolyMul(others, []byte{f.Inv(divisor)})
	}
	return polynomials
}

// Recovery returns the weights that give each of the unknown symbols, of which
// there are Checks, from the known ones:
//
//	c_p = Σ_i v_i·L_p(X_i)/v_p · c_i,  L_p(x) = Π (x + X_q)/(X_p + X_q) over unknown q ≠ p.
func (s Spec) Recovery(unknown []int) func(p, i int) byte {
	f := s.Field
	scale := s.multipliersWithout(unknown)
	return func(p, i int) byte { return f.Div(scale[i], f.Mul(scale[p], s.Locators[i]^s.Locators[p])) }
}

// multipliersWithout returns v_i·Π (X_i + X_q) over the positions q ≠ i, for every i. For the
// other symbols, those are the multipliers of the checks in which the positions have no part.
func (s Spec) multipliersWithout(positions []int) []byte {
	scale := slices.Clone(s.Multipliers)
	for i, x := range s.Locators {
		for _, q := range positions {
			if q != i {
				scale[i] = s.Field.Mul(scale[i], x^s.Locators[q])
			}
		}
	}
	return scale
}

// Puncture returns the code of the symbols that are left when some, fewer than
// Checks, are removed.
func (s Spec) Puncture(removed []int) Spec {
	left := Spec{Field: s.Field, Checks: s.Checks - len(removed), Basis: s.Basis}
	for i, v := range s.multipliersWithout(removed) {
		if !slices.Contains(removed, i) {
			left.Locators = append(left.Locators, s.Locators[i])
			left.Multipliers = append(left.Multipliers, v)
		}
	}
	return left
}
