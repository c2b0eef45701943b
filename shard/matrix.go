package shard

// Every supported matrix but Leopard16 is the systematic form of a generalized Reed-Solomon
// code over GF(256) modulo 0x11d. They differ only in their locators X and
// multipliers v.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/leopard"
)

// A Matrix says how parity is computed. A stripe must be read with the one that
// wrote it.
type Matrix int

const (
	// Vandermonde is the default of klauspost/reedsolomon, which SeaweedFS uses.
	Vandermonde Matrix = iota
	// Cauchy is klauspost's WithCauchyMatrix, and ISA-L's gf_gen_cauchy1_matrix.
	Cauchy
	// Jerasure is that library's reed_sol_van, and klauspost's WithJerasureMatrix.
	Jerasure
	// Zfec is the matrix of zfec and storj.io/infectious.
	Zfec
	// RAID6 is the P and Q of Linux md, and Jerasure's reed_sol_r6_op. It has at most
	// two parity shards.
	RAID6
	// SnapRAID is that program's matrix, without z-parity. It has at most 251 data shards,
	// six parity shards and 256 in all, so 250 data shards with six. Up to two it is RAID6.
	SnapRAID
	// Leopard8 is klauspost's WithLeopardGF, and Leopard-RS in 8 bits. The data and the power of two
	// at or above the parity are at most 256 shards together. Their length is a multiple of 64.
	Leopard8
	// Leopard16 is klauspost's WithLeopardGF16: the same for up to 65,536 shards. Its symbols have
	// 16 bits, from two bytes that are 32 apart. Bursts are not repaired past half the parity.
	Leopard16
)

var matrixNames = [...]string{
	Vandermonde: "vandermonde", Cauchy: "cauchy", Jerasure: "jerasure", Zfec: "zfec", RAID6: "raid6", SnapRAID: "snapraid",
	Leopard8: "leopard8", Leopard16: "leopard16",
}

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

// These are SnapRAID's own limits. It allows both at once, but that makes 257 shards, and the
// field has only 256 locators.
const (
	snapRAIDData   = 251
	snapRAIDParity = 6
)

func fitsSnapRAID(data, parity int) bool {
	return data <= snapRAIDData && parity <= snapRAIDParity && data+parity <= maxShards
}

// check returns an error if m has no such shape, which is otherwise valid.
func (m Matrix) check(data, parity int) error {
	switch {
	case !m.known():
		return fmt.Errorf("shard: unknown %v", m)
	case m == Leopard8 && !leopard.Fits(8, data, parity), m == Leopard16 && !leopard.Fits(16, data, parity):
		return fmt.Errorf("shard: %d data and %d parity shards do not fit the %v matrix: the parity counts as %d, the next power of two",
			data, parity, m, leopard.Block(parity))
	case m == SnapRAID && !fitsSnapRAID(data, parity):
		return fmt.Errorf("shard: %d data and %d parity shards: the snapraid matrix has at most %d data, %d parity and %d in all, so %d data with %d parity",
			data, parity, snapRAIDData, snapRAIDParity, maxShards, maxShards-snapRAIDParity, snapRAIDParity)
	case m != Leopard16 && data+parity > maxShards:
		return fmt.Errorf("shard: %d data and %d parity shards: the %v matrix has at most %d in all, and leopard16 has more", data, parity, m, maxShards)
	case m == RAID6 && parity > 2:
		return fmt.Errorf("shard: the raid6 matrix has at most 2 parity shards, not %d", parity)
	}
	return nil
}

func (m Matrix) spec(f *gf256.Field, data, parity int) grs.Spec {
	if m == Leopard8 {
		return leopardSpec(f, data, parity)
	}
	n := data + parity
	s := grs.Spec{Field: f, Checks: parity, Locators: finite(f, m.points(f, data, n)), Multipliers: slices.Repeat([]byte{1}, n)}
	if m == Jerasure || m == RAID6 || m == SnapRAID {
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

// A point is an element of the field, or infinity.
type point int

const infinity point = 256

// points returns the locators of n shards.
func (m Matrix) points(f *gf256.Field, data, n int) []point {
	points := make([]point, n)
	for i := range points {
		switch raid := m == RAID6 || m == SnapRAID; {
		case m == Zfec && i > 0:
			points[i] = point(f.Exp(i - 1))
		case m == Jerasure && i == n-1, raid && i == data:
			points[i] = infinity
		case raid && i < data:
			points[i] = point(f.Exp(-i))
		case raid && i == data+1:
			points[i] = 0
		case raid:
			points[i] = point(f.Exp(i - data - 1))
		default:
			points[i] = point(i)
		}
	}
	return points
}

// finite returns the points as locators. If infinity is among them, it takes each x
// to 1/(x+a), for an a that is not. That changes only the code's multipliers.
func finite(f *gf256.Field, points []point) []byte {
	spare, move := point(255), slices.Contains(points, infinity)
	for move && slices.Contains(points, spare) {
		spare--
	}
	locators := make([]byte, len(points))
	for i, x := range points {
		if locators[i] = byte(x); move && x != infinity {
			locators[i] = f.Inv(byte(x ^ spare))
		}
	}
	return locators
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
