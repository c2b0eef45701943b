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
}

func (c *Code) newEncoder() *encoder {
	parity := make([]int, c.r)
	for p := range parity {
		parity[p] = c.n - c.r + p
	}
	polynomials := c.spec.lagrange(parity)
	e := &encoder{pitch: c.word.checkPitch, word: make([]byte, c.r*c.word.checkPitch)}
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
	e, k, stride := b.code.encoder(), b.code.n-b.code.r, b.code.spacing.stride
	if g.words < b.code.worthLoading()*b.code.tiles {
		for word := g.first; word < g.first+g.words; word++ {
			b.code.encodeWord(b.scratch, e, b.frames[b.code.offset(word):], b.code.depth)
		}
		return
	}

	// Only the rows from here on are added back.
	from := k * stride
	switch {
	case b.code.tiles > stride:
		from = 0
	case !b.code.deep:
		from = min(from, b.code.span-vec.MinSpan)
	}
	symbols := b.code.load(b.scratch, b.frames, g)
	for i, first := range b.code.first {
		b.code.moments(b.scratch, symbols[first:], &b.code.spacing, b.code.upcoming(b.frames, g, i))
		if b.code.tiles == 1 {
			b.code.unit.Multiply(symbols[k:], e.tile, b.scratch.current[:], 1, b.code.r)
		} else {
			b.code.unit.Multiply(b.scratch.values[:], e.tile, b.scratch.current[:], 1, b.code.r)
			for p := range b.code.r {
				symbols[first+(k+p)*stride] = b.scratch.values[p]
			}
		}
		for at := first + (k-1)*stride; at >= max(from, first); at -= stride {
			symbols[at] = row{}
		}
	}
	b.code.add(b.scratch, b.frames, g, from)
}

func (c *Code) encodeWord(s *Scratch, e *encoder, word []byte, stride int) {
	errors := s.wordCoefficient[:e.pitch]
	c.unit.Combine(errors, c.syndromesOf(s, word, stride), e.word, e.pitch)
	for p, value := range errors[:c.r] {
		word[(c.n-c.r+p)*stride] ^= c.stored[value]
	}
}
