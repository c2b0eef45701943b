package shard

// The matrices. To add one:
//
//  1. Give it a constant, after the others.
//  2. Give it an entry in matrices, and a function here for its locators and multipliers.
//  3. Run TestEveryMatrix. It finds the new matrix by itself, and asks for some parity that the
//     other library wrote.
//
// But for Leopard's FFT, nothing else in this package or under it knows one matrix from another. Only a
// generalized Reed-Solomon code can be added, since errors are located by its algebra.

import (
	"fmt"
	"strings"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/shard/internal/stripe"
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

// matrixPoly defines GF(256) for every matrix.
const matrixPoly = 0x11d

// A definition is all that is particular to one Matrix.
type definition struct {
	name string // in lower case

	// spec returns the code for a shape that has been checked: a locator X_i and a multiplier v_i for
	// each shard, such that Σ v_i·X_i^j·c_i = 0 for each j below the parity. It is nil for wide symbols.
	spec func(f *gf256.Field, data, parity int) grs.Spec

	// checkShape returns an error if the matrix has no such shape. There is at least one shard of each kind.
	checkShape func(name string, data, parity int) error

	widens      bool // past 256 shards, it stands for Leopard16
	leopardBits int  // if Leopard's FFT computes it, the width of a symbol; otherwise 0
}

var matrices = [...]definition{
	Vandermonde: {name: "vandermonde", spec: vandermondeSpec, checkShape: checkByteShape, widens: true},
	Cauchy:      {name: "cauchy", spec: cauchySpec, checkShape: checkByteShape},
	Jerasure:    {name: "jerasure", spec: jerasureSpec, checkShape: checkByteShape},
	Zfec:        {name: "zfec", spec: zfecSpec, checkShape: checkByteShape},
	RAID6:       {name: "raid6", spec: raidSpec, checkShape: checkRAID6Shape},
	SnapRAID:    {name: "snapraid", spec: raidSpec, checkShape: checkSnapRAIDShape},
	Leopard8:    {name: "leopard8", spec: leopardSpec, checkShape: checkLeopardShape(8), widens: true, leopardBits: 8},
	Leopard16:   {name: "leopard16", checkShape: checkLeopardShape(16), leopardBits: 16},
}

func (m Matrix) known() bool { return m >= 0 && int(m) < len(matrices) }

// String returns the matrix's name in lower case.
func (m Matrix) String() string {
	if !m.known() {
		return fmt.Sprintf("Matrix(%d)", int(m))
	}
	return matrices[m].name
}

// ParseMatrix returns the matrix with the given name, in any letter case.
func ParseMatrix(name string) (Matrix, error) {
	var names [len(matrices)]string
	for m := range matrices {
		names[m] = matrices[m].name
		if strings.EqualFold(name, names[m]) {
			return Matrix(m), nil
		}
	}
	return 0, fmt.Errorf("shard: unknown matrix %q; the names are %s", name, strings.Join(names[:], ", "))
}

// forShape returns the matrix that m stands for in a shape, or an error if it has no such shape.
func (m Matrix) forShape(data, parity int) (Matrix, error) {
	if !m.known() {
		return m, fmt.Errorf("shard: unknown %v", m)
	}
	if matrices[m].widens && data+parity > stripe.MaxShards {
		m = Leopard16
	}
	return m, matrices[m].checkShape(matrices[m].name, data, parity)
}

// vandermondeSpec evaluates a polynomial at 0, 1, 2 and so on.
func vandermondeSpec(f *gf256.Field, data, parity int) grs.Spec {
	points := countingPoints(data + parity)
	return evaluationSpec(f, points, parity)
}

// zfecSpec evaluates a polynomial at 0, 1, α, α² and so on.
func zfecSpec(f *gf256.Field, data, parity int) grs.Spec {
	points := make([]point, data+parity)
	for i := 1; i < len(points); i++ {
		points[i] = point(f.Exp(i - 1))
	}
	return evaluationSpec(f, points, parity)
}

// cauchySpec gives data shard i the coefficient 1/(i + p) in parity shard p, where both are bytes.
func cauchySpec(f *gf256.Field, data, parity int) grs.Spec {
	locators := finiteLocators(f, countingPoints(data+parity))
	multipliers := inverseProducts(f, locators, locators[data:])
	return grs.Spec{Field: f, Checks: parity, Locators: locators, Multipliers: multipliers}
}

// jerasureSpec has the points 0, 1, 2 and so on, but infinity for the last.
func jerasureSpec(f *gf256.Field, data, parity int) grs.Spec {
	points := countingPoints(data + parity)
	points[len(points)-1] = infinity
	return normalizedSpec(f, points, parity)
}

// raidSpec has the points α^−i for the data, and ∞, 0, α, α² and so on for the parity. The first
// two of those make P = Σ d_i and Q = Σ α^i·d_i.
func raidSpec(f *gf256.Field, data, parity int) grs.Spec {
	points := make([]point, 0, data+parity+1)
	for i := range data {
		points = append(points, point(f.Exp(-i)))
	}
	points = append(points, infinity, 0)
	for p := 2; p < parity; p++ {
		points = append(points, point(f.Exp(p-1)))
	}
	return normalizedSpec(f, points[:data+parity], parity)
}

// leopardSpec has a shard's position for its locator, written in a Cantor basis. The parity has the
// first positions of a block, and the data follows that block. The multipliers are Π (X_i + X_l),
// over the positions l of the block that the parity leaves unused.
func leopardSpec(f *gf256.Field, data, parity int) grs.Spec {
	block := leopard.Block(parity)
	spec := grs.Spec{Field: f, Checks: parity, Basis: leopard.Basis8}
	for shard := range data + parity {
		position := block + shard
		if shard >= data {
			position = shard - data
		}
		locator := leopard.Basis8.Of(byte(position))
		multiplier := byte(1)
		for unused := parity; unused < block; unused++ {
			multiplier = f.Mul(multiplier, locator^leopard.Basis8.Of(byte(unused)))
		}
		spec.Locators = append(spec.Locators, locator)
		spec.Multipliers = append(spec.Multipliers, multiplier)
	}
	return spec
}

// checkByteShape is for a matrix whose only limit is the number of locators.
func checkByteShape(name string, data, parity int) error {
	if data+parity > stripe.MaxShards {
		return fmt.Errorf("shard: %d data and %d parity shards: "+
			"the %s matrix has at most %d in all, and leopard16 has more", data, parity, name, stripe.MaxShards)
	}
	return nil
}

func checkRAID6Shape(name string, data, parity int) error {
	const maxParity = 2 // P and Q
	if err := checkByteShape(name, data, parity); err != nil {
		return err
	}
	if parity > maxParity {
		return fmt.Errorf("shard: the %s matrix has at most %d parity shards, not %d", name, maxParity, parity)
	}
	return nil
}

func checkSnapRAIDShape(name string, data, parity int) error {
	// These are SnapRAID's own limits. It allows both at once, but that makes 257 shards, and the
	// field has only 256 locators.
	const (
		maxData   = 251
		maxParity = 6
	)
	if data <= maxData && parity <= maxParity && data+parity <= stripe.MaxShards {
		return nil
	}
	return fmt.Errorf("shard: %d data and %d parity shards: "+
		"the %s matrix has at most %d data, %d parity and %d in all, so %d data with %d parity",
		data, parity, name, maxData, maxParity, stripe.MaxShards, stripe.MaxShards-maxParity, maxParity)
}

func checkLeopardShape(bits int) func(name string, data, parity int) error {
	return func(name string, data, parity int) error {
		if leopard.Fits(bits, data, parity) {
			return nil
		}
		return fmt.Errorf("shard: %d data and %d parity shards do not fit the %s matrix: "+
			"the parity counts as %d, the next power of two", data, parity, name, leopard.Block(parity))
	}
}
