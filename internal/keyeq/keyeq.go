// Package keyeq solves the key equation of one word,
//
//	Λ(x)·S(x) ≡ Ω(x)  (mod x^r),   Λ(0) = 1,   deg Λ ≤ L,   deg Ω < L,
//
// for the least L, where S_j = Σ e_i·X_i^j, j < r, are the syndromes and the
// locator Λ is a multiple of the erasure locator Γ = Π (1 − X·x). Polynomials
// list their coefficients lowest degree first.
//
// The point is that Λ = Π (1 − X_i·x) over the wrong positions: its roots say where the errors
// are, and the evaluator Ω then says what they are. One error e at X has S_j = e·X^j, and the
// solution Λ = 1 − X·x, Ω = e. Within this package "locator" alone is Λ, and "locators" are the X.
//
// The locator has L+1 coefficients and the evaluator has L, leading zeros
// included: an error at the locator 0 adds one to L but nothing to the degree.
// With ρ erasures the solution is unique, and the solvers report ok, exactly
// when 2·(L−ρ) + ρ ≤ r. Otherwise they return nil slices. Whether the locator
// has L distinct roots in the code is for [Forney] to find out.
//
// Nothing here checks its input: the caller sees to it that ρ ≤ r ≤
// [MaxSyndromes] and that every byte is an element of the field.
//
// Start with berlekamp.go, the solver that the library uses, and then forney.go, which turns a
// solution into errors. sugiyama.go is a second solver with the same results. onestep.go goes one
// error further than they can. Each file opens with the equation that it solves.
package keyeq

import "github.com/rsmend/rsmend/gf256"

// MaxSyndromes is the most syndromes that a [Workspace] can take.
const MaxSyndromes = 255

// A Workspace is the memory of the solvers, which allocate nothing. The zero
// value is ready. Results alias it and hold until its next use.
type Workspace struct {
	poly [4][MaxSyndromes + 1]byte // each solver names them as it needs
}

// erasureLocator writes Γ = Π (1 − X·x) to the start of dst and returns it.
func erasureLocator(f *gf256.Field, dst, erased []byte) []byte {
	dst = dst[:len(erased)+1]
	dst[0] = 1
	for n, x := range erased {
		var below byte // x times the coefficient before
		for i, c := range dst[:n+1] {
			dst[i] = c ^ below
			below = f.Mul(x, c)
		}
		dst[n+1] = below
	}
	return dst
}

// addMultiple adds c·p to the start of dst.
func addMultiple(f *gf256.Field, dst, p []byte, c byte) {
	dst = dst[:len(p)]
	for i, a := range p {
		dst[i] ^= f.Mul(c, a)
	}
}

// trim returns p without its leading zero coefficients.
func trim(p []byte) []byte {
	for len(p) > 0 && p[len(p)-1] == 0 {
		p = p[:len(p)-1]
	}
	return p
}
