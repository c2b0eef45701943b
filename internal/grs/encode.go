package grs

// Encoding is decoding with all the parity erased. With L_p the polynomial that
// is 1 at parity locator p and 0 at the others,
//
//	error_p = Σ_j L_p[j]·S_j / v_p.
//
// So it starts from the same syndromes, and whatever the parity held cancels.

import "github.com/rsmend/rsmend/internal/vec"

type encoder struct {
	tile  *vec.Product // from moments to stored errors
	word  []byte       // L_p[j]/v_p, by j and then p
	pitch int
	first int // the position of the parity
}

func (c *Code) newEncoder() *encoder {
	parity := make([]int, c.r)
	_, first := c.spec.Parts()
	for p := range parity {
		parity[p] = first + p
	}
	polynomials := c.spec.lagrange(parity)
	e := &encoder{first: first, pitch: c.word.checkPitch, word: make([]byte, c.r*c.word.checkPitch)}
	var steps []vec.Step
	if c.tile.fft {
		steps = vec.RebaseSteps(c.r)
	}
	for p, l := range polynomials {
		for j, coefficient := range l {
			e.word[j*e.pitch+p] = coefficient
		}
		for _, s := range steps {
			l[s.To] ^= l[s.From]
		}
	}
	times := c.outOfWork
	if c.tile.fft {
		times = c.storedTimes
	}
	e.tile = c.unit.NewProduct(c.r, c.r, func(p, j int) vec.Map { return times(polynomials[p][j]) })
	return e
}

func (b *batch) encodeGroup(g group) {
	f, s := b.code, b.scratch
	e, stride := f.encoder(), f.spacing.stride
	if g.words < f.worthLoading()*f.tiles {
		for word := g.first; word < g.first+g.words; word++ {
			f.encodeWord(s, e, b.frames[f.offset(word):], f.depth)
		}
		return
	}

	// Only the rows from here on are added back.
	from := e.first * stride
	switch {
	case f.tiles > stride:
		from = 0
	case !f.deep:
		from = min(from, f.span-vec.MinSpan)
	}
	symbols := f.load(s, b.frames, g)
	for i, first := range f.first {
		f.moments(s, symbols[first:], &f.spacing, f.upcoming(b.frames, g, i))
		if f.tiles == 1 {
			f.unit.Multiply(symbols[e.first:], e.tile, s.current[:], 1, f.r)
		} else {
			f.unit.Multiply(s.values[:], e.tile, s.current[:], 1, f.r)
			for p := range f.r {
				symbols[first+(e.first+p)*stride] = s.values[p]
			}
		}
		for at := first + (e.first-1)*stride; at >= max(from, first); at -= stride {
			symbols[at] = row{}
		}
		for position := e.first + f.r; position < f.n; position++ {
			symbols[first+position*stride] = row{}
		}
	}
	f.add(s, b.frames, g, from)
}

func (c *Code) encodeWord(s *Scratch, e *encoder, word []byte, stride int) {
	errors := s.wordCoefficient[:e.pitch]
	c.unit.Combine(errors, c.syndromesOf(s, word, stride), e.word, e.pitch)
	for p, value := range errors[:c.r] {
		word[(e.first+p)*stride] ^= c.stored[value]
	}
}
