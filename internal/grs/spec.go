package grs

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Spec describes a code. The last Checks symbols are the parity, unless ParityFirst.
type Spec struct {
	Field                 *gf256.Field
	Locators, Multipliers []byte
	Checks                int
	ParityFirst           bool    // only Frames can encode such a code
	Basis                 vec.Map // from stored bytes to field elements; zero means no change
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
		if v := s.Multipliers[i]; v == 0 || int(v) >= s.Field.Size() {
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

// lagrange returns L_p/v_p for each of the given positions p.
func (s Spec) lagrange(positions []int) [][]byte {
	f, roots := s.Field, make([]byte, len(positions))
	for k, p := range positions {
		roots[k] = s.Locators[p]
	}
	all, polynomials := f.PolyFromRoots(roots), make([][]byte, len(positions))
	for k, p := range positions {
		others, _ := f.PolyDiv(all, []byte{roots[k], 1})
		polynomials[k] = f.PolyMul(others, []byte{f.Inv(f.Mul(s.Multipliers[p], f.Eval(others, roots[k])))})
	}
	return polynomials
}

// Recovery returns the weights that give each of the unknown symbols, of which
// there are Checks, from the known ones:
//
//	c_p = Σ_i v_i·L_p(X_i)/v_p · c_i,  L_p(x) = Π (x + X_q)/(X_p + X_q) over unknown q ≠ p.
func (s Spec) Recovery(unknown []int) func(p, i int) byte {
	f := s.Field
	scale := s.without(unknown)
	return func(p, i int) byte { return f.Div(scale[i], f.Mul(scale[p], s.Locators[i]^s.Locators[p])) }
}

// without returns v_i·Π (X_i + X_q) over the positions q ≠ i, for every i.
func (s Spec) without(positions []int) []byte {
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
	for i, v := range s.without(removed) {
		if !slices.Contains(removed, i) {
			left.Locators, left.Multipliers = append(left.Locators, s.Locators[i]), append(left.Multipliers, v)
		}
	}
	return left
}
