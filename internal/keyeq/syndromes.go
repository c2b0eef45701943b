// The checks of a generalized code are
//
//	S_j = Σ v_i·c_i·X_i^j,   j < r,
//
// and its words are c_i = p(X_i)/(v_i·Π (X_i − X_j)), j ≠ i, for deg p < n−r.

package keyeq

import "github.com/rsmend/rsmend/gf256"

// Syndromes returns the r syndromes of word.
func Syndromes(f *gf256.Field, locators, multipliers, word []byte, r int) []byte {
	terms := make([]byte, len(locators)) // v_i·c_i·X_i^j, for the next j
	syndromes := make([]byte, r)
	for i := range terms {
		terms[i] = f.Mul(multipliers[i], word[i])
	}
	for j := range syndromes {
		var sum byte
		for i, x := range locators {
			sum ^= terms[i]
			terms[i] = f.Mul(x, terms[i])
		}
		syndromes[j] = sum
	}
	return syndromes
}

// Spreads returns Π (X_i − X_j), j ≠ i, for each of the distinct locators X_i.
// It links a code given by checks to the same code given by polynomials.
func Spreads(f *gf256.Field, locators []byte) []byte {
	spreads := make([]byte, len(locators))
	for i, x := range locators {
		sum := 0 // of logarithms
		for _, other := range locators {
			sum += f.Log(x ^ other)
		}
		// The term j = i has added Log(0), which is −1.
		spreads[i] = f.Exp(sum + 1)
	}
	return spreads
}
