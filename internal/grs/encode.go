package grs

// Encoding is decoding with all the parity erased. With L_p the polynomial that
// is 1 at parity locator p and 0 at the others,
//
//	error_p = Σ_j L_p[j]·S_j / v_p.
//
// So it starts from the same syndromes, and whatever the parity held cancels.

import "github.com/rsmend/rsmend/internal/vec"

// An encoder is the matrix of that equation, for tiles and for single words.
type encoder struct {
	tile     *vec.Product // from moments to stored errors
	word     []byte       // L_p[j]/v_p, at j·pitch + p
	pitch    int
	parityAt int // the position of the first parity symbol
}

func (c *Code) newEncoder() *encoder {
	e := &encoder{pitch: c.word.checkPitch}
	_, e.parityAt = c.spec.Parts()
	parity := make([]int, c.r)
	for p := range parity {
		parity[p] = e.parityAt + p
	}
	polynomials := c.spec.lagrange(parity)

	e.word = make([]byte, c.r*e.pitch)
	for p, polynomial := range polynomials {
		for j, coefficient := range polynomial {
			e.word[j*e.pitch+p] = coefficient
		}
	}

	// The matrix's moments are syndromes in the working representation. The FFT's are stored
	// bytes, and belong to its own basis of polynomials, so the L_p are rewritten in that.
	times := c.outOfWork
	if c.tile.byFFT {
		times = c.storedTimes
		steps := vec.RebaseSteps(c.r)
		for _, polynomial := range polynomials {
			for _, step := range steps {
				polynomial[step.To] ^= polynomial[step.From]
			}
		}
	}
	e.tile = c.unit.NewProduct(c.r, c.r, func(p, j int) vec.Map { return times(polynomials[p][j]) })
	return e
}

// encodeWord writes the parity of the word whose symbols are stride bytes apart.
func (c *Code) encodeWord(s *Scratch, e *encoder, word []byte, stride int) {
	errors := s.word.terms[:e.pitch]
	c.unit.Combine(errors, c.syndromesOf(s, word, stride), e.word, e.pitch)
	for p, value := range errors[:c.r] {
		word[(e.parityAt+p)*stride] ^= c.stored[value]
	}
}

// encodeGroup writes the parity of a group. It replaces the rows of each tile by their errors,
// which are zero for the data, and adds those to the frames.
func (f *Frames) encodeGroup(s *Scratch, frames []byte, g group) {
	c := f.code
	e := c.encoder()
	if !f.fillsTiles(g.words) {
		for word := g.first; word < g.first+g.words; word++ {
			c.encodeWord(s, e, frames[f.offset(word):], f.depth)
		}
		return
	}

	symbols := f.load(s, frames, g)
	from := f.firstRowToAdd(e.parityAt)
	stride := f.spacing.stride
	for i, top := range f.topRows {
		c.moments(s, symbols[top:], &f.spacing, f.upcoming(frames, g, i))
		parityRow := top + e.parityAt*stride
		if f.tiles == 1 {
			c.unit.Multiply(symbols[parityRow:], e.tile, s.current[:], 1, c.r)
		} else {
			c.unit.Multiply(s.temporary[:], e.tile, s.current[:], 1, c.r)
			for p := range c.r {
				symbols[parityRow+p*stride] = s.temporary[p]
			}
		}

		// Clear the data that would be added back, before the parity and after it.
		for at := parityRow - stride; at >= max(from, top); at -= stride {
			symbols[at] = row{}
		}
		for position := e.parityAt + c.r; position < c.n; position++ {
			symbols[top+position*stride] = row{}
		}
	}
	f.add(s, frames, g, from)
}

// firstRowToAdd returns the last row of a group from which Frames.add can start, and still take
// in the parity of every tile.
func (f *Frames) firstRowToAdd(parityAt int) int {
	stride := f.spacing.stride
	switch {
	case f.deep:
		return parityAt * stride
	case f.tiles > stride: // a lane has several frames, each with its parity
		return 0
	}
	return min(parityAt*stride, f.groupRows-vec.MinPitch)
}
