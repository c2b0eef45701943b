package shard

// Every supported matrix is the systematic form of a generalized Reed-Solomon
// code over GF(256) modulo 0x11d. They differ only in their locators X and
// multipliers v.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
)

// A Matrix says how parity is computed. A stripe must be read with the one that
// wrote it.
type Matrix int

const (
	// Vandermonde is the default of klauspost/reedsolomon, Backblaze and MinIO.
	Vandermonde Matrix = iota
	// Cauchy is klauspost's WithCauchyMatrix, and ISA-L's gf_gen_cauchy1_matrix.
	Cauchy
	// Jerasure is klauspost's WithJerasureMatrix.
	Jerasure
	// Zfec is the matrix of zfec and storj.io/infectious.
	Zfec
)

var matrixNames = [...]string{Vandermonde: "vandermonde", Cauchy: "cauchy", Jerasure: "jerasure", Zfec: "zfec"}

func (m Matrix) known() bool { return m >= 0 && int(m) < len(matrixNames) }

// String returns the matrix's name in lower case.
func (m Matrix) String() string {
	if !m.known() {
		return fmt.Sprintf("Matrix(%d)", int(m))
	}
	return matrixNames[m]
}

// ParseMatrix returns the matrix with the given name, in any letter case.
func ParseMatrix(name string) (Matrix, error) {
	for m, known := range matrixNames {
		if strings.EqualFold(name, known) {
			return Matrix(m), nil
		}
	}
	return 0, fmt.Errorf("shard: unknown matrix %q; the names are %s", name, strings.Join(matrixNames[:], ", "))
}

func (m Matrix) spec(f *gf256.Field, data, parity int) grs.Spec {
	n := data + parity
	s := grs.Spec{Field: f, Checks: parity, Locators: make([]byte, n), Multipliers: slices.Repeat([]byte{1}, n)}
	for i := range n {
		s.Locators[i] = m.locator(f, i, n)
	}
	if m == Jerasure {
		normalize(s)
		return s
	}
	// v_i = 1 / Π (X_i + X_j) over j ≠ i: for Cauchy, only the parity's j.
	others := s.Locators
	if m == Cauchy {
		others = others[data:]
	}
	for i, x := range s.Locators {
		for _, other := range others {
			if other != x {
				s.Multipliers[i] = f.Div(s.Multipliers[i], x^other)
			}
		}
	}
	return s
}

func (m Matrix) locator(f *gf256.Field, i, n int) byte {
	switch {
	case m == Zfec && i > 0:
		return f.Exp(i - 1)
	case m == Jerasure && i < n-1:
		// Its points are 0 to n−2 and then ∞, which 1/(x+255) makes finite.
		return f.Inv(byte(i) ^ 255)
	case m == Jerasure:
		return 0
	}
	return byte(i)
}

// normalize rescales the multipliers, from all ones, so that the first parity
// shard is the plain sum of the data and the first data shard has the weight 1
// in all of the parity.
func normalize(s grs.Spec) {
	f, n := s.Field, len(s.Locators)
	data := n - s.Checks
	weight := s.Recovery(between(data, n).list())
	for i := range data {
		s.Multipliers[i] = f.Inv(weight(data, i))
	}
	for p := data; p < n; p++ {
		s.Multipliers[p] = f.Mul(weight(p, 0), s.Multipliers[0])
	}
}
