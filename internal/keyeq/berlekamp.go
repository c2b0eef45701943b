// Berlekamp-Massey finds the shortest linear feedback shift register with
//
//	Σ Λ_i·S_(j−i) = 0   for L ≤ j < r,
//
// one syndrome at a time. Where the sum, the discrepancy, is not zero, it is
// cancelled by a shifted multiple of the register that was last outgrown.

package keyeq

import (
	"encoding/binary"
	"slices"

	"github.com/rsmend/rsmend/gf256"
)

// BerlekampMassey solves the key equation. erased holds the distinct locators
// of the erased symbols.
func (w *Workspace) BerlekampMassey(f *gf256.Field, syndromes, erased []byte) (locator, evaluator []byte, ok bool) {
	reversed := reverse(w.poly[0][:], syndromes)
	locator = synthesize(f, reversed, erased, w.poly[1][:], w.poly[2][:])
	length := len(locator) - 1
	if 2*length-len(erased) > len(syndromes) {
		return nil, nil, false
	}
	evaluator = w.poly[3][:length]
	evaluate(f, evaluator, locator, reversed)
	return locator, evaluator, true
}

// ShortestLFSR returns the L+1 coefficients of a shortest register that
// generates sequence, which may have any length.
func ShortestLFSR(f *gf256.Field, sequence []byte) []byte {
	n := len(sequence) + 1
	reversed := reverse(make([]byte, n), sequence)
	return slices.Clone(synthesize(f, reversed, nil, make([]byte, n), make([]byte, n)))
}

// A MasseyStep is the outcome of taking in the syndrome S_Index.
type MasseyStep struct {
	Index       int
	Discrepancy byte
	Locator     []byte
}

// MasseySteps returns one step for each syndrome that the erasures leave over.
//
// The state after a step is the solution for the syndromes so far, so solving
// every prefix shows the solver at work without a hook in its loop.
func MasseySteps(f *gf256.Field, syndromes, erased []byte) []MasseyStep {
	var a, b, c [MaxSyndromes + 1]byte
	var steps []MasseyStep
	locator := erasureLocator(f, a[:], erased)
	for j := len(erased); j < len(syndromes); j++ {
		prefix := reverse(c[:], syndromes[:j+1])
		d := discrepancy(f, locator, prefix[1:])
		locator = synthesize(f, prefix, erased, a[:], b[:])
		steps = append(steps, MasseyStep{Index: j, Discrepancy: d, Locator: slices.Clone(locator)})
	}
	return steps
}

// reverse writes a spare byte and then the syndromes, last first, to dst. That
// order makes each discrepancy a forward dot product, and the spare byte lets
// the last step look ahead like the others.
func reverse(dst, syndromes []byte) []byte {
	dst = dst[:len(syndromes)+1]
	// Eight at a time, by reading in one byte order and writing in the other.
	for ; len(syndromes) >= 8; syndromes = syndromes[8:] {
		binary.BigEndian.PutUint64(dst[len(syndromes)-7:], binary.LittleEndian.Uint64(syndromes))
	}
	for j, s := range syndromes {
		dst[len(syndromes)-j] = s
	}
	return dst
}

// synthesize returns, in a, the shortest register that is a multiple of the
// erasure locator. It leaves in b what one more step would add a multiple of,
// divided by x. a and b are at least as long as reversed.
func synthesize(f *gf256.Field, reversed, erased, a, b []byte) []byte {
	clear(a[:len(reversed)])
	clear(b[:len(reversed)])
	rho := len(erased)
	locator := erasureLocator(f, a, erased)

	// S_j is reversed[at]. The shifted register that was last outgrown is
	// b[at−1:], so that each step multiplies it by x for free, and 1/scale is
	// the discrepancy it had.
	at := len(reversed) - 1 - rho
	scale := byte(1)
	copy(b[at:], locator)
	var d byte // the discrepancy at S_j; each update sums the next on its way
	for ; at > 0; at-- {
		if d == 0 {
			at, d = nextDiscrepancy(f, locator, reversed, at)
			if at == 0 {
				break
			}
		}
		c := f.Mul(scale, d)
		j := len(reversed) - 1 - at
		length := len(locator) - 1
		if 2*length > j+rho {
			d = cancel(f, locator, c, b[at-1:], reversed[at-1:])
		} else { // the register is outgrown, and its length becomes j+ρ+1 − length
			locator = locator[:j+rho+2-length]
			scale = f.Inv(d)
			d = cancelAndKeep(f, locator, c, b[at-1:], reversed[at-1:])
		}
	}
	return locator
}

// The loops below are kept out of line, where all they need fits in registers.
// In each product with a syndrome, the syndrome picks the row of the table, so
// that the same few rows serve every step and stay in the cache. The constant
// terms take no product: that of locator is 1, and that of outgrown is 0.

// nextDiscrepancy returns the first discrepancy from reversed[at] on that is
// not zero, and its place, which is 0 if there is none.
//
//go:noinline
func nextDiscrepancy(f *gf256.Field, locator, reversed []byte, at int) (int, byte) {
	for ; at > 0; at-- {
		if d := discrepancy(f, locator, reversed[at:]); d != 0 {
			return at, d
		}
	}
	return 0, 0
}

// cancel adds c·outgrown to locator and returns its discrepancy with ahead.
//
//go:noinline
func cancel(f *gf256.Field, locator []byte, c byte, outgrown, ahead []byte) (d byte) {
	outgrown, ahead = outgrown[:len(locator)], ahead[:len(locator)]
	d = ahead[0]
	for i := 1; i < len(locator); i++ {
		a := locator[i] ^ f.Mul(c, outgrown[i])
		locator[i] = a
		d ^= f.Mul(ahead[i], a)
	}
	return d
}

// cancelAndKeep is cancel, but leaves the old locator in outgrown.
//
//go:noinline
func cancelAndKeep(f *gf256.Field, locator []byte, c byte, outgrown, ahead []byte) (d byte) {
	outgrown, ahead = outgrown[:len(locator)], ahead[:len(locator)]
	d = ahead[0]
	outgrown[0] = 1
	for i := 1; i < len(locator); i++ {
		old := locator[i]
		a := old ^ f.Mul(c, outgrown[i])
		locator[i] = a
		outgrown[i] = old
		d ^= f.Mul(ahead[i], a)
	}
	return d
}

// evaluate sets evaluator to the first coefficients of Λ·S.
//
//go:noinline
func evaluate(f *gf256.Field, evaluator, locator, reversed []byte) {
	for j := range evaluator {
		evaluator[j] = discrepancy(f, locator[:j+1], reversed[len(reversed)-1-j:])
	}
}

// discrepancy returns Σ locator[i]·reversed[i], given that locator[0] is 1.
func discrepancy(f *gf256.Field, locator, reversed []byte) byte {
	reversed = reversed[:len(locator)]
	d := reversed[0]
	for i := 1; i < len(locator); i++ {
		d ^= f.Mul(reversed[i], locator[i])
	}
	return d
}
