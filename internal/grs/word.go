package grs

// Decoding one word. The equations are those of tile.go, but the lanes are
// syndromes or positions.

import (
	"crypto/subtle"

	"github.com/rsmend/rsmend/internal/keyeq"
	"github.com/rsmend/rsmend/internal/vec"
)

type wordTables struct {
	checks     []byte // by position, then syndrome
	checkPitch int
	powers     []byte // 1/X_i^j, by j and then i
	powerPitch int
	searchable [wordRows]uint64 // the positions whose locator is not 0
	unweight   [maxWord]byte    // 1/v_i
	toField    vec.Table
	log        [256]byte
	power      [3 * 256]byte // α^(i−255)
}

func (c *Code) prepareWord() {
	f, w := c.spec.Field, &c.word
	w.checkPitch, w.powerPitch = c.unit.Pitch(c.r), c.unit.Pitch(c.n)
	w.checks, w.powers = make([]byte, c.n*w.checkPitch), make([]byte, (c.r+1)*w.powerPitch)
	w.toField = c.unit.NewTable([]vec.Map{c.toField})
	for i := range w.power {
		w.power[i], w.log[byte(i)] = f.Exp(i-255), byte(f.Log(byte(i)))
	}
	for i, x := range c.spec.Locators {
		for j, check := 0, c.spec.Multipliers[i]; j < c.r; j, check = j+1, f.Mul(check, x) {
			w.checks[i*w.checkPitch+j] = check
		}
		for j, power := 0, byte(1); j <= c.r; j, power = j+1, f.Div(power, x) {
			w.powers[j*w.powerPitch+i] = power
		}
		w.unweight[i] = f.Inv(c.spec.Multipliers[i])
		if x != 0 {
			w.searchable[i/lanes] |= 1 << (i % lanes)
		}
	}
}

// A Fix is a value to add to the stored symbol at a position.
type Fix struct{ Position, Value byte }

// syndromesOf returns the syndromes of the word whose symbols are stride bytes
// apart, or nil if all are zero.
func (c *Code) syndromesOf(s *Scratch, word []byte, stride int) []byte {
	symbols := word[:c.n]
	if stride > 1 || c.toField != vec.Identity {
		symbols = s.wordSymbols[:c.n]
		if stride == 1 {
			copy(symbols, word)
		} else {
			for i := range symbols {
				symbols[i] = word[i*stride]
			}
		}
		if c.toField != vec.Identity {
			c.unit.Apply(s.wordSymbols[:], s.wordSymbols[:], &c.word.toField)
		}
	}
	c.unit.Combine(s.wordSyndromes[:c.word.checkPitch], symbols, c.word.checks, c.word.checkPitch)
	syndromes := s.wordSyndromes[:c.r]
	if string(syndromes) == string(noSyndromes[:c.r]) {
		return nil
	}
	return syndromes
}

var noSyndromes [maxWord]byte

// solveWord returns the fixes for syndromes that are not all zero. They hold until
// the next use of s.
func (c *Code) solveWord(s *Scratch, syndromes, erased []byte) (fixes []Fix, ok bool) {
	var locator, evaluator []byte
	if c.sugiyama {
		locator, evaluator, ok = s.solver.Sugiyama(c.spec.Field, syndromes, erased)
	} else {
		locator, evaluator, ok = c.unit.SolveWord(&s.solver, syndromes, erased)
	}
	switch length := len(evaluator); {
	case !ok || length-len(erased) > c.maxErrors:
		return nil, false
	case length == 1:
		return c.oneError(s, locator[1], syndromes[0])
	case length == 2:
		return c.twoErrors(s, locator[1], locator[2], syndromes[0], syndromes[1])
	}
	return c.search(s, locator, evaluator, syndromes[0])
}

// appendFix appends the fix for the error whose product with v_i is weighted.
func (c *Code) appendFix(fixes []Fix, i int, weighted byte) []Fix {
	if weighted == 0 {
		return fixes // an erased symbol that was right
	}
	return append(fixes, Fix{byte(i), c.stored[c.spec.Field.Mul(weighted, c.word.unweight[byte(i)])]})
}

// oneError solves the locator 1 + x·X.
func (c *Code) oneError(s *Scratch, x, s0 byte) (fixes []Fix, ok bool) {
	i := int(c.position[x])
	if i < 0 {
		return nil, false
	}
	return c.appendFix(s.fixes[:0], i, s0), true
}

// twoErrors solves the locator 1 + sum·x + product·x², whose X are the roots of
// X² + sum·X + product.
func (c *Code) twoErrors(s *Scratch, sum, product, s0, s1 byte) (fixes []Fix, ok bool) {
	f := c.spec.Field
	x, roots := keyeq.Quadratic(f, 1, sum, product)
	i, j := int(c.position[x[0]]), int(c.position[x[1]])
	if roots < 2 || i < 0 || j < 0 {
		return nil, false
	}
	first := f.Div(s1^f.Mul(c.spec.Locators[j], s0), sum)
	return c.appendFix(c.appendFix(s.fixes[:0], i, first), j, s0^first), true
}

// search is Chien's search and Forney's formula. The locator's odd terms are x times
// its derivative.
func (c *Code) search(s *Scratch, locator, evaluator []byte, s0 byte) (fixes []Fix, ok bool) {
	w, length := &c.word, len(evaluator)
	evaluate := func(slot int, p []byte, first, step int) *[maxWord]byte {
		terms := p
		if step > 1 {
			terms = s.wordCoefficient[:(len(p)-first+1)/2]
			for j := range terms {
				terms[j] = p[first+2*j]
			}
		}
		values := (*[maxWord]byte)(vec.Bytes(s.wordValues[slot][:]))
		c.unit.Combine(values[:w.powerPitch], terms, w.powers[first*w.powerPitch:], step*w.powerPitch)
		return values
	}
	sums, denominators := evaluate(0, locator, 0, 2), evaluate(1, locator, 1, 2)
	subtle.XORBytes(sums[:], sums[:], denominators[:])
	roots, missing := s.masks[:wordRows], length
	c.unit.NonZero(roots, s.wordValues[0][:])
	for k := range roots {
		roots[k] = w.searchable[k] &^ roots[k]
		missing -= vec.Count(roots[k])
	}
	zero := int(c.position[0])
	if zero >= 0 && locator[length] == 0 {
		missing--
	}
	if missing != 0 {
		return nil, false
	}

	numerators := evaluate(0, evaluator, 0, 1)
	count := 0
	for k, found := range roots {
		for ; found != 0; found &= found - 1 {
			// Logarithms have tables that stay in the cache.
			if i := byte(k*lanes + vec.Lowest(found)); numerators[i] != 0 {
				log := uint(w.log[numerators[i]]) + uint(^w.log[denominators[i]])
				value := w.power[log+uint(w.log[w.unweight[i]])]
				s.fixes[byte(count)], s0, count = Fix{i, c.stored[value]}, s0^w.power[log], count+1
			}
		}
	}
	// What the others leave of S_0 is the error at the locator 0.
	return c.appendFix(s.fixes[:count], zero, s0), true
}
