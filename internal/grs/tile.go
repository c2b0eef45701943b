package grs

// Decoding 64 words at once, from their syndromes S:
//
//	locator·S = evaluator (mod x^r)
//	error_i = X_i·evaluator(1/X_i) / (v_i·locator′(1/X_i)), where locator(1/X_i) = 0
//
// If a locator of length L generates all r syndromes and has L distinct roots
// among the positions, then these errors have exactly those syndromes. So the
// count of roots is the proof that the repaired word is a codeword.

import "github.com/rsmend/rsmend/internal/vec"

// A tile is the syndromes and erasures of up to 64 words. Unused lanes are zero.
type tile struct {
	moments *rows
	dirty   uint64 // the lanes whose moments are not all zero
	erased  erasedRows
}

// erasedRows holds each lane's erasures, as locators in the working
// representation, padded with zeros. No lane has more than r.
type erasedRows struct {
	locators []row // as many as the fullest lane needs
	counts   *row  // meaningless if there are no locators
}

// findLocators runs Berlekamp-Massey, after syndromes. It leaves s.locator and
// s.state, and returns the greatest length of a locator; 0 means
// that no dirty lane can be repaired.
func (c *Code) findLocators(s *Scratch, t *tile) (length int) {
	most := len(t.erased.locators)
	fewest := most
	if most == 0 {
		s.state[vec.Erased], s.state[vec.Allowed] = row{}, c.tile.allowed
	} else {
		s.state[vec.Erased] = *t.erased.counts
		for l, count := range t.erased.counts {
			s.state[vec.Allowed][l] = byte(c.allowed(int(count)))
			if t.dirty>>l&1 != 0 {
				fewest = min(fewest, int(count))
			}
		}
	}
	locator := s.locator[:most+c.allowed(most)+1]
	c.unit.ErasureLocator(locator, t.erased.locators)
	return c.unit.BerlekampMassey(&s.state, locator, t.moments[:c.r], s.previous[:], fewest, most)
}

// findRoots follows findLocators. It leaves the locator's derivative in the
// rows of roots, zero wherever there is no error, and returns the dirty lanes
// that are beyond repair. If values are wanted it also leaves s.evaluator.
func (c *Code) findRoots(s *Scratch, t *tile, length int, roots []row, values bool) (failed uint64) {
	if length == 0 {
		return t.dirty
	}
	if values {
		c.unit.Evaluator(s.evaluator[:length], s.locator[:], t.moments[:c.r])
	}
	// In characteristic 2, locator′(x) is the odd coefficients taken at x².
	odd := (length + 1) / 2
	for j := range odd {
		s.odd[j] = s.locator[2*j+1]
	}
	zero, atZero := int(c.position[0]), uint64(0)
	if zero >= 0 {
		atZero = s.lanesWithLocatorZero(t.dirty, length)
	}
	c.evaluate(roots, &s.odd, odd, atInverseSquared)
	c.evaluate(s.values[:], &s.locator, length+1, atInverse)
	if zero >= 0 {
		// Stand in for the root at infinity.
		roots[zero], s.values[zero] = row{}, row{}
		for ; atZero != 0; atZero &= atZero - 1 {
			roots[zero][vec.Lowest(atZero)] = 1
		}
	}
	c.unit.Chien(&s.state, roots[:c.n], s.values[:])
	return c.unit.Union(s.state[vec.Failed:][:1]) & t.dirty
}

// lanesWithLocatorZero returns the lanes whose locator has a degree below its
// length: the locator 0 contributes the factor 1 − 0·x.
func (s *Scratch) lanesWithLocatorZero(dirty uint64, greatest int) (found uint64) {
	for ; dirty != 0; dirty &= dirty - 1 {
		l := vec.Lowest(dirty)
		if length := s.length(l); length <= greatest && s.locator[length][l] == 0 {
			found |= 1 << l
		}
	}
	return found
}

// length returns the length of a lane's locator.
func (s *Scratch) length(lane int) int {
	return int(s.state[vec.Errors][lane]) + int(s.state[vec.Erased][lane])
}

// findValues follows findRoots. It sets errors[i·stride] to what must be added
// to symbol i, zero in lanes that failed. With a stride of 1, errors may be roots.
func (c *Code) findValues(s *Scratch, t *tile, length int, roots, errors []row, stride int) {
	zero, atZero := int(c.position[0]), uint64(0)
	c.evaluate(s.values[:], &s.evaluator, length, atInverse)
	if zero >= 0 {
		atZero = c.unit.Union(roots[zero:][:1]) &^ c.unit.Union(s.state[vec.Failed:][:1])
		roots[zero] = row{}
	}
	c.unit.Forney(&s.state, errors, stride, s.values[:], roots[:c.n], &c.tile.forney)

	// The error at the locator 0 is whatever the others leave of S_0.
	f := c.spec.Field
	for ; atZero != 0; atZero &= atZero - 1 {
		l := vec.Lowest(atZero)
		rest := c.fromWork[t.moments[0][l]]
		for i, v := range c.spec.Multipliers {
			rest ^= f.Mul(v, c.toField.Of(errors[i*stride][l]))
		}
		errors[zero*stride][l] = c.stored[f.Div(rest, c.spec.Multipliers[zero])]
		s.state[vec.Changed][l] += min(rest, 1)
	}
}

// lone decodes one lane by itself, after syndromes.
func (c *Code) lone(s *Scratch, t *tile, lane int) (fixes []fix, ok bool) {
	for j := range c.r {
		s.wordSyndromes[j] = c.fromWork[t.moments[j][lane]]
	}
	return c.solveWord(s, s.wordSyndromes[:c.r], c.erasedIn(s, t.erased, lane))
}

// erasedIn returns the locators that are erased in one lane.
func (c *Code) erasedIn(s *Scratch, e erasedRows, lane int) []byte {
	if len(e.locators) == 0 {
		return nil
	}
	erased := s.wordErased[:e.counts[lane]]
	for k := range erased {
		erased[k] = c.fromWork[e.locators[k][lane]]
	}
	return erased
}
