package leopard

import "github.com/rsmend/rsmend/internal/vec"

// transform takes a block from coefficients to its values at the positions from one on, of which
// only so many are wanted. The inverse goes back from values of which only so many are not zero.
// It calls fill, unless that is nil, for each run just before it is first needed.
func (w *Worker) transform(block []vec.Row, position, used int, inverse bool, fill func(i int)) {
	t := transform{w, inverse, position, used}
	t.rounds(block, 0, w.code.block, fill)
}

type transform struct {
	worker         *Worker
	inverse        bool
	position, used int
}

// rounds transforms each span of the runs, which start with number first. It goes depth first
// until they fit the first-level cache.
func (t *transform) rounds(runs []vec.Row, first, span int, fill func(int)) {
	length := t.worker.length
	small := span == 1 || span*length <= cacheRows
	for i := 0; small && fill != nil && i < len(runs)/length; i++ {
		fill(first + i)
	}
	if span == 1 {
		return
	}
	radix := min(4, span)
	if !t.inverse {
		t.round(runs, first, span, radix)
	}
	if part := span / radix; small {
		t.rounds(runs, first, part, nil)
	} else {
		for i := 0; i < span; i += part {
			t.rounds(runs[i*length:][:part*length], first+i, part, fill)
		}
	}
	if t.inverse {
		t.round(runs, first, span, radix)
	}
}

func (t *transform) round(runs []vec.Row, first, span, radix int) {
	c, length := t.worker.code, t.worker.length
	if needed := (t.used - first + span - 1) / span * span; needed > 0 {
		round := vec.Round{Radix: radix, Inverse: t.inverse}
		c.wide.Butterflies(round, runs[:min(len(runs), needed*length)], span/radix*length, c.twiddles, (t.position+first)/span)
	}
}

// addDerivative adds to a polynomial its derivative. Over a Cantor basis, that of term j is
// the sum of the terms whose numbers are j without one of its bits.
func (w *Worker) addDerivative(block []vec.Row) {
	for j := 1; j < w.code.block; j++ {
		rows := j & -j * w.length
		w.add(block[j*w.length-rows:][:rows], block[j*w.length:][:rows])
	}
}
