package grs16

// Berlekamp-Massey finds the shortest linear feedback shift register Λ, of length L, with
//
//	Σ Λ_i·S_(j−i) = 0   for L ≤ j < r,
//
// one syndrome at a time. Where the sum, the discrepancy, is not zero, it is cancelled by a
// shifted multiple of the register that was last outgrown. For the syndromes of few enough errors,
// Λ is their locator polynomial, Π (1 − X_i·x).

import "github.com/rsmend/rsmend/internal/gf16"

// A register is the memory of Berlekamp-Massey. Whatever is a factor in its products is kept as
// logarithms, so that a product is one look-up.
type register struct {
	polynomial []uint16   // Λ
	logs       []gf16.Log // Λ again
	backwards  []gf16.Log // the syndromes, last first, so that a discrepancy is a forward product

	// The register that was last outgrown is in one of these. Each takes its turn, because the
	// step that replaces it still needs it.
	outgrown [2][]gf16.Log
}

// berlekampMassey returns the L+1 coefficients of the shortest register that generates the
// syndromes, unless L is above the limit. They last until the next call.
func (r *register) berlekampMassey(f *gf16.Field, syndromes []uint16, limit int) (polynomial []uint16, ok bool) {
	n := len(syndromes)
	backwards := sized(&r.backwards, n)
	for j, syndrome := range syndromes {
		backwards[n-1-j] = f.Log(syndrome)
	}

	// Λ and the outgrown register both start as 1, whose logarithm is 0.
	polynomial = append(r.polynomial[:0], 1)
	logs := sized(&r.logs, limit+1)
	logs[0] = 0
	outgrown := sized(&r.outgrown[0], limit+1)[:1]
	outgrown[0] = 0
	spare := sized(&r.outgrown[1], limit+1)
	outgrownAt := -1                 // the step at which that happened
	var outgrownDiscrepancy gf16.Log // and its discrepancy then

	for j := range syndromes {
		length := len(polynomial) - 1
		discrepancy := dot(f, logs[:length+1], backwards[n-1-j:])
		if discrepancy == 0 {
			continue
		}
		ratio := f.Reduce(f.Log(discrepancy) + f.Order() - outgrownDiscrepancy)
		added, shift := outgrown, j-outgrownAt
		if 2*length <= j { // no register of this length will do
			newLength := j + 1 - length
			if newLength > limit {
				return nil, false
			}
			outgrown = append(spare[:0], logs[:length+1]...)
			outgrownAt = j
			outgrownDiscrepancy = f.Log(discrepancy)
			spare = added
			for len(polynomial) <= newLength {
				logs[len(polynomial)] = f.Log(0)
				polynomial = append(polynomial, 0)
			}
		}
		addMultiple(f, polynomial[shift:], logs[shift:], ratio, added)
	}
	r.polynomial = polynomial
	return polynomial, true
}

// The two inner loops stay out of line to have the registers to themselves. The lines before
// each loop take the bounds checks, and the check of f for nil, out of it.

// dot returns the sum of the products of the elements with these logarithms.
//
//go:noinline
func dot(f *gf16.Field, a, b []gf16.Log) (sum uint16) {
	b = b[:len(a)]
	_ = f.Order()
	for i := range a {
		sum ^= f.Power(a[i] + b[i])
	}
	return sum
}

// addMultiple adds ratio·src to dst, and keeps dstLogs its logarithms.
//
//go:noinline
func addMultiple(f *gf16.Field, dst []uint16, dstLogs []gf16.Log, ratio gf16.Log, src []gf16.Log) {
	dst = dst[:len(src)]
	dstLogs = dstLogs[:len(src)]
	_ = f.Order()
	for i, l := range src {
		sum := dst[i] ^ f.Power(ratio+l)
		dst[i], dstLogs[i] = sum, f.Log(sum)
	}
}
