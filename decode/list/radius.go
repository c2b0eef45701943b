// A curve Q(x,y) = 0 can pass m times through each of n points if Q has more than
//
//	n·m·(m+1)/2
//
// monomials x^i·y^j. If they all have i + j·(k−1) ≤ D, then Q(x, p(x)) has degree
// at most D and m roots for each point that p meets, so it is zero as soon as p
// meets more than D/m points.

package list

import (
	"math"
	"sort"
)

const (
	// maxWork bounds the products of one interpolation, so that no call runs for hours. It is a
	// judgement, and MaxRadius makes it API. BenchmarkGuruswamiSudan in bench times the products.
	maxWork = 1 << 37
	// maxMultiplicity keeps every count of monomials within 64 bits.
	maxMultiplicity = 1 << 16
)

func validCode(n, k int) bool { return 1 <= k && k <= n && n <= MaxPoints }

// UniqueRadius returns ⌊(n−k)/2⌋, the reach of [WelchBerlekamp] for n points and
// k coefficients. Like the other radius functions, it returns −1 unless
// 1 ≤ k ≤ n ≤ [MaxPoints].
func UniqueRadius(n, k int) int {
	if !validCode(n, k) {
		return -1
	}
	return (n - k) / 2
}

// SudanRadius returns the reach of [Sudan], by an exact count of monomials. It
// is never less than [UniqueRadius].
func SudanRadius(n, k int) int { return GuruswamiSudanRadius(n, k, 1) }

// GuruswamiSudanRadius returns the reach of interpolation with the given
// multiplicity, affordable or not, or −1 unless that is from 1 to 65536.
func GuruswamiSudanRadius(n, k, multiplicity int) int {
	switch {
	case !validCode(n, k) || multiplicity < 1 || multiplicity > maxMultiplicity:
		return -1
	case k == 1:
		return n - 1
	}
	return leastCurve(n, k, multiplicity).radius()
}

// JohnsonRadius returns the largest radius below n − √(n·(k−1)). No multiplicity
// reaches further.
func JohnsonRadius(n, k int) int {
	if !validCode(n, k) {
		return -1
	}
	return n - 1 - int(math.Sqrt(float64(n*(k-1))))
}

// MaxRadius returns the largest radius that [Decode] accepts for n points with
// distinct x. It is at most [JohnsonRadius]. Where an x repeats, the largest can
// be one less.
func MaxRadius(n, k int) int {
	if !validCode(n, k) {
		return -1
	}
	return max(affordableRadius(n, k, maxMultiplicity), syndromeRadius(n, k))
}

// SudanBound returns ε(κ), the share of errors that [Sudan] corrects in long
// codes of rate κ = k/n:
//
//	ε(κ) = 1 − 1/(1+ρ) − κ·ρ/2,   ρ = ⌊√(2/κ + 1/4) − 1/2⌋.
//
// From κ = 1/3 up it is (1−κ)/2, half the distance. It is NaN unless 0 ≤ κ ≤ 1.
func SudanBound(rate float64) float64 {
	switch {
	case !(0 <= rate && rate <= 1):
		return math.NaN()
	case math.IsInf(2/rate, 0):
		return 1
	}
	rho := math.Floor(math.Sqrt(2/rate+0.25) - 0.5)
	return 1 - 1/(1+rho) - rate*rho/2
}

// syndromeRadius returns the reach of the methods that fit no curve, and so need
// distinct x.
func syndromeRadius(n, k int) int {
	if n > 256 {
		return 0
	}
	return min(UniqueRadius(n, k)+1, JohnsonRadius(n, k))
}

// affordableRadius returns the best reach of the multiplicities up to limit that
// stay within maxWork.
func affordableRadius(n, k, limit int) int {
	if k == 1 {
		return n - 1
	}
	best := 0
	for m := 1; m <= limit; m++ {
		c := leastCurve(n, k, m)
		if c.work() > maxWork {
			break
		}
		best = max(best, c.radius())
	}
	return best
}

// A curve is the shape of a polynomial Q for n points and k ≥ 2.
type curve struct {
	n, k         int
	multiplicity int
	degree       int // D, the bound on i + j·(k−1)
	yDegree      int // the bound on j, at most D/(k−1)
}

// leastCurve returns the curve of least degree that is sure to exist.
func leastCurve(n, k, multiplicity int) curve {
	ofDegree := func(degree int) curve {
		return curve{n: n, k: k, multiplicity: multiplicity, degree: degree, yDegree: degree / (k - 1)}
	}
	least := sort.Search(n*multiplicity, func(degree int) bool { return ofDegree(degree).exists() })
	return ofDegree(least)
}

// cheapestCurve returns the curve of least multiplicity, and then of least degree
// in y, that reaches radius. There must be one.
func cheapestCurve(n, k, radius int) curve {
	m := 1
	for leastCurve(n, k, m).radius() < radius {
		m++
	}
	c := curve{n: n, k: k, multiplicity: m, degree: m*(n-radius) - 1}
	for !c.exists() {
		c.yDegree++
	}
	// A small radius allows more degree than the curve needs.
	for c.exists() && c.degree >= c.yDegree*(k-1) {
		c.degree--
	}
	c.degree++
	return c
}

// constraints counts the linear equations that make Q pass through every point often enough.
func (c curve) constraints() int64 {
	m := int64(c.multiplicity)
	return int64(c.n) * m * (m + 1) / 2
}

// exists reports whether Q has more unknowns than equations, and so a solution that is not 0.
func (c curve) exists() bool {
	l := int64(c.yDegree)
	monomials := (l+1)*int64(c.degree+1) - int64(c.k-1)*l*(l+1)/2
	return monomials > c.constraints()
}

func (c curve) radius() int { return c.n - 1 - c.degree/c.multiplicity }

// work bounds the products of the interpolation, in which each constraint
// updates yDegree+1 polynomials.
func (c curve) work() int64 {
	width := int64(c.yDegree + 1)
	return c.constraints() * width * width * int64(c.degree+1)
}
