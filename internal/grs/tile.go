package grs

// Decoding 64 words at once, from their syndromes S_j = Σ Y_i·X_i^j, where Y_i = v_i·error_i.
// Every lane takes the same steps, as many as the worst of them needs.
//
// Newton's step for a locator X replaces S_j by S_j + X·S_(j−1). That multiplies each Y_i by
// X_i + X, so the error at X drops out of all but the first syndrome. Such steps take the
// erasures out, and Berlekamp-Massey finds the locator polynomial of the errors in the rest.
//
// If one of length L has L distinct roots among the other positions, then errors there have
// exactly those syndromes. So the count of roots is the proof that the repaired word is a
// codeword. More steps, for the roots, leave a triangular system for the Y_i (Björck and Pereyra).

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// A tile is what the solver needs of up to 64 words. Unused lanes are zero.
type tile struct {
	moments *rows  // the first r; Code.toSyndromes turns them into syndromes where they are
	dirty   uint64 // the lanes to solve, whose moments are not all zero
	erased  erasedRows
}

// erasedRows holds each lane's erasures, as locators in the working
// representation, padded with zeros. No lane has more than r.
type erasedRows struct {
	locators []row // as many as the fullest lane needs
	counts   *row  // meaningless if there are no locators
}

// errata are what to add to a tile's words: to lane l, values[k][l] at locators[k][l], for
// every k. The rows lie in the Scratch, and its state[vec.Changed] counts each lane's changes.
type errata struct {
	locators []row  // in the working representation
	values   []row  // as stored; 0 pads, and fills a lane that failed; nil if every dirty lane did
	failed   uint64 // the dirty lanes that are beyond repair
}

// solveTile finds the errors of a tile whose moments have become syndromes. It destroys those.
func (c *Code) solveTile(s *Scratch, t *tile) errata {
	if c.worthTryingPairs(s, t) {
		solved := c.solvePairs(s, t.moments[:], 1)
		if solved == 1 {
			return c.pairErrata(s, &s.pairs[0])
		}
	}

	syndromes, erased := t.moments[:c.r], t.erased.locators
	c.unit.Newton(syndromes, erased)
	degree, fewestErased := c.findPolynomials(s, t)
	s.manyErrors = degree > pairErrors
	count := min(c.r, len(erased)+degree) // rows of errata
	if count == 0 {
		return errata{failed: t.dirty}
	}

	s.state[vec.Roots] = row{}
	if c.hasZeroLocator() {
		c.countZeroLocator(s, t, degree)
	}
	locators, roots := erased, noRows[:count]
	if degree > 0 {
		// A lane's roots start in the row after its last erasure, with zeros before them.
		roots = s.roots[:count]
		clear(roots[:fewestErased])
		c.findRoots(s, roots[fewestErased:], degree, fewestErased)
		c.unit.Newton(syndromes[fewestErased:count], roots[fewestErased:])
		locators = roots
		if len(erased) > 0 {
			locators = mergeLocators(s, erased, roots)
		}
	}

	values := syndromes[:count]
	c.unit.Substitute(values, locators)
	c.unit.Settle(&s.state, values, roots) // compares each lane's roots with its length
	failed := c.unit.Union(s.state[vec.Failed:][:1]) & t.dirty
	if failed == t.dirty {
		return errata{failed: failed}
	}
	c.unweigh(s, locators, values)
	return errata{locators: locators, values: values, failed: failed}
}

// findPolynomials runs Berlekamp-Massey, into s.polynomial and s.state. It returns the greatest
// length of a locator polynomial, and the fewest erasures of a dirty lane.
func (c *Code) findPolynomials(s *Scratch, t *tile) (degree, fewestErased int) {
	mostErased := len(t.erased.locators)
	if mostErased == 0 {
		s.state[vec.Erased] = row{}
		s.state[vec.Allowed] = c.tile.allowed
	} else {
		s.state[vec.Erased] = *t.erased.counts
		fewestErased = c.allowBesideErasures(&s.state[vec.Allowed], t)
	}
	polynomial := s.polynomial[:c.allowed(fewestErased)+1]
	degree = c.unit.BerlekampMassey(&s.state, polynomial, t.moments[:c.r], s.workspace[:], fewestErased, mostErased)
	if fewestErased < mostErased && c.unit.Union(s.state[vec.Errors:][:1]) == 0 {
		degree = 0 // no lane has anything but erasures, so there are no roots to search for
	}
	return degree, fewestErased
}

// allowBesideErasures sets the most errors to accept in each lane. It returns the fewest
// erasures of a dirty lane.
func (c *Code) allowBesideErasures(allowed *row, t *tile) (fewest int) {
	fewest = len(t.erased.locators)
	dirty := t.dirty
	for l, count := range t.erased.counts {
		allowed[l] = c.tile.allowedBeside[count]
		if int(count) < fewest && dirty>>l&1 != 0 {
			fewest = int(count)
		}
	}
	return fewest
}

// countZeroLocator starts the count of roots at 1 in each lane with an error at the locator 0.
// No search can find that, but it leaves the polynomial's degree below its length. It needs no
// place in the list of roots either, which is padded with zeros.
func (c *Code) countZeroLocator(s *Scratch, t *tile, degree int) {
	for dirty := t.dirty; dirty != 0; dirty &= dirty - 1 {
		l := vec.Lowest(dirty)
		length := int(s.state[vec.Errors][l])
		if length > degree || s.polynomial[length][l] != 0 {
			continue
		}
		erased := c.erasedIn(s, t.erased, l)
		if !slices.Contains(erased, 0) {
			s.state[vec.Roots][l] = 1
		}
	}
}

// mergeLocators returns each lane's erasures and then its roots. Each list has zeros where the
// other has its entries, so that is their sum.
func mergeLocators(s *Scratch, erased, roots []row) []row {
	locators := s.locators[:len(roots)]
	copy(locators, roots)
	for k := range erased {
		vec.AddRow(&locators[k], &erased[k])
	}
	return locators
}

// unweigh turns weighted errors, in the working representation, into stored errors.
func (c *Code) unweigh(s *Scratch, locators, values []row) {
	if c.tile.unweight != nil {
		factors := s.temporary[:len(values)]
		c.unit.Translate(factors, locators, c.tile.unweight)
		c.unit.TimesRows(values, factors)
	}
	c.unit.Apply(vec.Bytes(values), vec.Bytes(values), &c.tile.outOfWork)
}

// solveLane is solveWord for one lane of a tile whose moments have become syndromes.
func (c *Code) solveLane(s *Scratch, t *tile, lane int) (fixes []Fix, ok bool) {
	for j := range c.r {
		s.word.syndromes[j] = c.fromWork[t.moments[j][lane]]
	}
	return c.solveWord(s, s.word.syndromes[:c.r], c.erasedIn(s, t.erased, lane))
}

// erasedIn returns the locators that are erased in one lane, as field elements.
func (c *Code) erasedIn(s *Scratch, e erasedRows, lane int) []byte {
	if len(e.locators) == 0 {
		return nil
	}
	erased := s.word.erased[:e.counts[lane]]
	for k := range erased {
		erased[k] = c.fromWork[e.locators[k][lane]]
	}
	return erased
}

// places returns where the symbol with each working locator lies in a word, whose symbols are
// stride apart. With the offsets of the words, that is all that vec.Unit.Patch needs to apply errata.
func (c *Code) places(stride int) vec.Offsets {
	places := make([]int, fieldSize)
	for i, x := range c.tile.workLocators[:c.n] {
		places[x] = i * stride
	}
	return vec.NewOffsets(places)
}
