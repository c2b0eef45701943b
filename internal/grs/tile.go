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
	dirty   uint64 // exactly the lanes whose moments are not all zero
	erased  erasedRows
}

// erasedRows holds each lane's erasures, as locators in the working
// representation, padded with zeros. No lane has more than r.
type erasedRows struct {
	locators []row // as many as the fullest lane needs
	counts   *row  // meaningless if there are no locators
}

// solveTile follows syndromes. It returns the dirty lanes that are beyond repair.
// Unless those are all of them, it sets the rows of errors to what must be added to
// each symbol, and counts them in s.state; both are zero in lanes that failed.
func (c *Code) solveTile(s *Scratch, t *tile, errors []row, at *spacing) (failed uint64) {
	length := c.findLocators(s, t)
	if length == 0 {
		return t.dirty
	}
	c.unit.Evaluator(s.evaluator[:length], s.locator[:], t.moments[:c.r])
	for j := range (length + 1) / 2 {
		s.derivative[j] = s.locator[2*j+1]
	}
	atZero := c.rootsAtInfinity(s, t.dirty, length)
	c.forney(s, length, errors, at)
	if c.position[0] >= 0 {
		c.valuesAtZero(s, t, atZero, errors, at.stride)
	}
	if failed = c.unit.Union(s.state[vec.Failed:][:1]) & t.dirty; failed != 0 && failed != t.dirty {
		c.unit.Discard(errors, at.stride, c.n, &s.state[vec.Failed])
		c.unit.Discard(s.state[vec.Changed:], 1, 1, &s.state[vec.Failed])
	}
	return failed
}

// findLocators runs Berlekamp-Massey. It leaves s.locator and s.state, and returns
// the greatest length of a locator; 0 means that no dirty lane can be repaired.
func (c *Code) findLocators(s *Scratch, t *tile) (length int) {
	most := len(t.erased.locators)
	fewest := most
	if most == 0 {
		s.state[vec.Erased], s.state[vec.Allowed] = row{}, c.tile.allowed
	} else {
		s.state[vec.Erased] = *t.erased.counts
		allowed, dirty := &s.state[vec.Allowed], t.dirty
		for l, count := range t.erased.counts {
			if allowed[l] = c.tile.allowedBeside[count]; int(count) < fewest && dirty>>l&1 != 0 {
				fewest = int(count)
			}
		}
	}
	locator := s.locator[:most+c.allowed(most)+1]
	c.unit.ErasureLocator(locator, t.erased.locators)
	return c.unit.BerlekampMassey(&s.state, locator, t.moments[:c.r], s.previous[:], fewest, most)
}

// rootsAtInfinity starts the count of roots. The locator 0 contributes the factor
// 1 − 0·x, which no search can find, but which leaves the degree below the length.
func (c *Code) rootsAtInfinity(s *Scratch, dirty uint64, greatest int) (found uint64) {
	s.state[vec.Roots], s.state[vec.Changed] = row{}, row{}
	for ; dirty != 0 && c.position[0] >= 0; dirty &= dirty - 1 {
		l := vec.Lowest(dirty)
		if length := int(s.state[vec.Errors][l]) + int(s.state[vec.Erased][l]); length <= greatest && s.locator[length][l] == 0 {
			s.state[vec.Roots][l], found = 1, found|1<<l
		}
	}
	return found
}

// valuesAtZero sets the errors at the locator 0 to whatever the others leave of S_0.
func (c *Code) valuesAtZero(s *Scratch, t *tile, atZero uint64, errors []row, stride int) {
	f, zero := c.spec.Field, int(c.position[0])
	errors[zero*stride] = row{}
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
