package grs

// Decoding one word, in four steps:
//
//  1. The syndromes are S_j = Σ Y_i·X_i^j, over the weighted errors Y_i.
//  2. Package keyeq solves Λ·S ≡ Ω (mod x^r) for the locator polynomial Λ = Π (1 − X_i·x).
//  3. Chien's search tries 1/X_i in Λ for every position. The word fails unless it finds as
//     many roots as Ω has terms.
//  4. Forney's formula gives Y_i = X_i·Ω(1/X_i) / Λ'(1/X_i).
//
// Steps 1 and 3 are combinations of the rows of a table, so even one word fills the lanes of a
// vector: with its syndromes, or with its positions.

import (
	"crypto/subtle"

	"github.com/rsmend/rsmend/internal/keyeq"
	"github.com/rsmend/rsmend/internal/vec"
)

// wordTables are for single words. They hold field elements. A pitch is the length of a row of
// a table, with the padding that suits the backend.
type wordTables struct {
	checks     []byte // v_i·X_i^j, at i·checkPitch + j
	checkPitch int
	powers     []byte // 1/X_i^j, at j·powerPitch + i
	powerPitch int
	searchable [wordRows]uint64 // a bit for each position whose locator is not 0
	unweight   [maxWord]byte    // 1/v_i
	toField    vec.Table        // Code.toField, for the kernels

	// Forney's formula goes by logarithms, whose tables stay in the cache.
	log   [fieldSize]byte
	power [3 * fieldSize]byte // α^(i − logBias), for i up to a sum of three logarithms
}

// logBias keeps a difference of logarithms from being negative. For a byte l, logBias − l is ^l.
const logBias = 255

// wordScratch is the memory in which one word is decoded.
type wordScratch struct {
	values             [2][wordRows]row // of two polynomials, at every position
	symbols, syndromes [maxWord]byte
	erased             [maxWord]byte // locators
	terms              [maxWord]byte // some of a polynomial's; or in encoding, the errors of the parity
	solver             vec.Word
}

func (c *Code) prepareWord() {
	f, w := c.spec.Field, &c.word
	w.checkPitch = c.unit.Pitch(c.r)
	w.checks = make([]byte, c.n*w.checkPitch)
	w.powerPitch = c.unit.Pitch(c.n)
	w.powers = make([]byte, (c.r+1)*w.powerPitch)
	w.toField = c.unit.NewTable([]vec.Map{c.toField})
	for x := range w.log {
		w.log[x] = byte(f.Log(byte(x)))
	}
	for i := range w.power {
		w.power[i] = f.Exp(i - logBias)
	}
	for i, x := range c.spec.Locators {
		check := c.spec.Multipliers[i]
		for j := range c.r {
			w.checks[i*w.checkPitch+j] = check
			check = f.Mul(check, x)
		}
		power := byte(1)
		for j := range c.r + 1 {
			w.powers[j*w.powerPitch+i] = power
			power = f.Div(power, x)
		}
		w.unweight[i] = f.Inv(c.spec.Multipliers[i])
		if x != 0 {
			w.searchable[i/lanes] |= 1 << (i % lanes)
		}
	}
}

// A Fix is a value to add to the stored symbol at a position. The value is not 0.
type Fix struct{ Position, Value byte }

// syndromesOf returns the syndromes of the word whose symbols are stride bytes
// apart, or nil if all are zero.
func (c *Code) syndromesOf(s *Scratch, word []byte, stride int) []byte {
	symbols := word[:c.n]
	if stride > 1 || c.toField != vec.Identity {
		symbols = c.copySymbols(s, word, stride)
	}
	c.unit.Combine(s.word.syndromes[:c.word.checkPitch], symbols, c.word.checks, c.word.checkPitch)
	syndromes := s.word.syndromes[:c.r]
	if string(syndromes) == string(noSyndromes[:c.r]) {
		return nil
	}
	return syndromes
}

// noSyndromes is all zeros, and never written.
var noSyndromes [maxWord]byte

// copySymbols returns the symbols of a word side by side, as field elements.
func (c *Code) copySymbols(s *Scratch, word []byte, stride int) []byte {
	symbols := s.word.symbols[:c.n]
	if stride == 1 {
		copy(symbols, word)
	} else {
		for i := range symbols {
			symbols[i] = word[i*stride]
		}
	}
	if c.toField != vec.Identity {
		c.unit.Apply(s.word.symbols[:], s.word.symbols[:], &c.word.toField)
	}
	return symbols
}

// solveWord returns the fixes for syndromes that are not all zero, given the locators of the
// erasures. The fixes hold until the next use of s.
func (c *Code) solveWord(s *Scratch, syndromes, erased []byte) (fixes []Fix, ok bool) {
	var polynomial, evaluator []byte // Λ and Ω
	if c.sugiyama {
		polynomial, evaluator, ok = s.word.solver.Sugiyama(c.spec.Field, syndromes, erased)
	} else {
		polynomial, evaluator, ok = c.unit.SolveWord(&s.word.solver, syndromes, erased)
	}
	length := len(evaluator) // the number of errors and erasures
	switch {
	case !ok || length-len(erased) > c.maxErrors:
		return nil, false
	case length == 1:
		return c.oneError(s, polynomial[1], syndromes[0])
	case length == 2:
		return c.twoErrors(s, polynomial[1], polynomial[2], syndromes[0], syndromes[1])
	}
	roots, ok := c.chien(s, polynomial)
	if !ok {
		return nil, false
	}
	return c.forney(s, roots, evaluator, syndromes[0]), true
}

// appendFix appends the fix for a weighted error at position i, unless that is 0, as it is for
// an erased symbol that was right.
func (c *Code) appendFix(fixes []Fix, i int, weighted byte) []Fix {
	if weighted == 0 {
		return fixes
	}
	return append(fixes, Fix{byte(i), c.stored[c.spec.Field.Mul(weighted, c.word.unweight[byte(i)])]})
}

// oneError is for Λ = 1 + locator·x. The weighted error is S_0.
func (c *Code) oneError(s *Scratch, locator, s0 byte) (fixes []Fix, ok bool) {
	i := int(c.position[locator])
	if i < 0 {
		return nil, false
	}
	return c.appendFix(s.fixes[:0], i, s0), true
}

// twoErrors is for Λ = 1 + sum·x + product·x². The locators are the roots of
// X² + sum·X + product, and the weighted errors solve
//
//	Y_i + Y_j = S_0,  Y_i·X_i + Y_j·X_j = S_1.
func (c *Code) twoErrors(s *Scratch, sum, product, s0, s1 byte) (fixes []Fix, ok bool) {
	f := c.spec.Field
	locators, count := keyeq.Quadratic(f, 1, sum, product)
	i, j := int(c.position[locators[0]]), int(c.position[locators[1]])
	if count < 2 || i < 0 || j < 0 {
		return nil, false
	}
	yi := f.Div(s1^f.Mul(c.spec.Locators[j], s0), sum)
	fixes = c.appendFix(s.fixes[:0], i, yi)
	return c.appendFix(fixes, j, s0^yi), true
}

// chien returns a bit for each position i at which Λ(1/X_i) = 0, and reports whether those
// account for the whole length of Λ. It evaluates the even and the odd terms apart, and leaves
// the values of the odd ones in s.word.values[1] for forney.
func (c *Code) chien(s *Scratch, polynomial []byte) (roots []uint64, ok bool) {
	sums, odd := s.word.valuesAsBytes()
	c.evaluate(sums, s.word.everyOtherTerm(polynomial), 0, 2)
	c.evaluate(odd, s.word.everyOtherTerm(polynomial[1:]), 1, 2)
	subtle.XORBytes(sums[:], sums[:], odd[:])

	roots = s.masks[:wordRows]
	c.unit.NonZero(roots, s.word.values[0][:])
	found := 0
	for k, nonZero := range roots {
		roots[k] = c.word.searchable[k] &^ nonZero
		found += vec.Count(roots[k])
	}
	length := len(polynomial) - 1
	if c.hasZeroLocator() && polynomial[length] == 0 {
		found++ // the locator 0 adds to the length, but not to the degree
	}
	return roots, found == length
}

// forney follows chien, and returns the fixes. In characteristic 2 the odd terms of Λ are
// x·Λ'(x), so Y_i is Ω over those, both at 1/X_i.
func (c *Code) forney(s *Scratch, roots []uint64, evaluator []byte, s0 byte) []Fix {
	w := &c.word
	numerators, denominators := s.word.valuesAsBytes()
	c.evaluate(numerators, evaluator, 0, 1)
	count := 0
	for k, found := range roots {
		for ; found != 0; found &= found - 1 {
			i := byte(k*lanes + vec.Lowest(found)) // as a byte, an index needs no bounds check
			if numerators[i] == 0 {
				continue // an erased symbol that was right
			}
			logY := uint(w.log[numerators[i]]) + uint(^w.log[denominators[i]]) // plus logBias
			value := w.power[logY+uint(w.log[w.unweight[i]])]
			s0 ^= w.power[logY]
			s.fixes[byte(count)] = Fix{i, c.stored[value]}
			count++
		}
	}
	// S_0 is the sum of the Y_i, so what is left of it is the error at the locator 0. In a code
	// without that locator, nothing is left.
	return c.appendFix(s.fixes[:count], int(c.position[0]), s0)
}

// evaluate sets values[i] to Σ terms[k]·x^(first + k·step), at x = 1/X_i.
func (c *Code) evaluate(values *[maxWord]byte, terms []byte, first, step int) {
	pitch := c.word.powerPitch
	c.unit.Combine(values[:pitch], terms, c.word.powers[first*pitch:], step*pitch)
}

// valuesAsBytes returns both of w.values, to be indexed by position.
func (w *wordScratch) valuesAsBytes() (first, second *[maxWord]byte) {
	return (*[maxWord]byte)(vec.Bytes(w.values[0][:])), (*[maxWord]byte)(vec.Bytes(w.values[1][:]))
}

// everyOtherTerm returns p[0], p[2] and so on, until the next call.
func (w *wordScratch) everyOtherTerm(p []byte) []byte {
	terms := w.terms[:(len(p)+1)/2]
	for j := range terms {
		terms[j] = p[2*j]
	}
	return terms
}
