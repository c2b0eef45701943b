package grs

// Decoding 64 words at once, from their syndromes S_j = Σ Y_i·X_i^j, where Y_i = v_i·error_i.
//
// Newton's steps take the erasures out of the syndromes, and Berlekamp-Massey finds the
// locator of the errors in the rest. If one of length L has L distinct roots among the
// other positions, then errors there have exactly those syndromes. So the count of roots
// is the proof that the repaired word is a codeword.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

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

// errata are what to add to a tile's words: stored values, at locators in the working
// representation. A value of 0 pads, as all do in a lane that failed. They lie in the
// Scratch, whose state counts them in vec.Changed.
type errata struct {
	locators, values []row
	failed           uint64
}

// solveTile follows syndromes, and destroys them. If every dirty lane fails, there are no values.
func (c *Code) solveTile(s *Scratch, t *tile) errata {
	if !s.crowded && c.solvePair(s, t) {
		return c.pairErrata(s, &s.pairs[0])
	}
	u, syndromes, erased := c.unit, t.moments[:c.r], t.erased.locators
	u.Newton(syndromes, erased)
	degree, fewest := c.findLocators(s, t)
	s.crowded = degree > 2
	count := min(c.r, len(erased)+degree)
	if count == 0 {
		return errata{failed: t.dirty}
	}

	// Each lane's roots follow its erasures.
	locators, roots := erased, noRows[:count]
	if c.creditZero(s, t, degree); degree > 0 {
		roots, locators = s.roots[:count], s.roots[:count]
		clear(roots[:fewest])
		c.findRoots(s, roots[fewest:], degree, fewest)
		u.Newton(syndromes[fewest:count], roots[fewest:])
	}
	if degree > 0 && len(erased) > 0 {
		locators = s.locators[:count]
		copy(locators, roots)
		for k := range erased {
			vec.AddRow(&locators[k], &erased[k])
		}
	}
	values := syndromes[:count]
	u.Substitute(values, locators)
	u.Settle(&s.state, values, roots)
	failed := u.Union(s.state[vec.Failed:][:1]) & t.dirty
	if failed == t.dirty {
		return errata{failed: failed}
	}
	c.unweigh(s, locators, values)
	return errata{locators, values, failed}
}

var noRows rows

// findLocators runs Berlekamp-Massey. It leaves s.locator and s.state, and returns the
// greatest length of a locator and the fewest erasures of a dirty lane.
func (c *Code) findLocators(s *Scratch, t *tile) (degree, fewest int) {
	most := len(t.erased.locators)
	if fewest = most; most == 0 {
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
	degree = c.unit.BerlekampMassey(&s.state, s.locator[:c.allowed(fewest)+1], t.moments[:c.r], s.previous[:], fewest, most)
	if fewest < most && c.unit.Union(s.state[vec.Errors:][:1]) == 0 {
		degree = 0
	}
	return degree, fewest
}

// creditZero starts the count of roots. The locator 0 contributes the factor 1 − 0·x,
// which no search can find, but which leaves the degree below the length. It needs no
// place in the list either, which is padded with zeros.
func (c *Code) creditZero(s *Scratch, t *tile, degree int) {
	s.state[vec.Roots] = row{}
	for dirty := t.dirty; dirty != 0 && c.position[0] >= 0; dirty &= dirty - 1 {
		l := vec.Lowest(dirty)
		if length := int(s.state[vec.Errors][l]); length <= degree && s.locator[length][l] == 0 && !slices.Contains(c.erasedIn(s, t.erased, l), 0) {
			s.state[vec.Roots][l] = 1
		}
	}
}

// unweigh turns values Y into stored errors.
func (c *Code) unweigh(s *Scratch, locators, values []row) {
	if t := &c.tile; t.unweight != nil {
		factors := s.values[:len(values)]
		c.unit.Translate(factors, locators, t.unweight)
		c.unit.TimesRows(values, factors)
	}
	c.unit.Apply(vec.Bytes(values), vec.Bytes(values), &c.tile.outOfWork)
}

// lone decodes one lane by itself, after syndromes.
func (c *Code) lone(s *Scratch, t *tile, lane int) (fixes []Fix, ok bool) {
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

// places returns where the symbol with each locator lies in a word, whose symbols are
// stride apart.
func (c *Code) places(stride int) vec.Offsets {
	places := make([]int, 256)
	for i, x := range c.tile.workLocators[:c.n] {
		places[x] = i * stride
	}
	return vec.NewOffsets(places)
}
