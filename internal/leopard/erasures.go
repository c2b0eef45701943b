package leopard

// Erasures. The stored parity plus the parity of the stored data is the residue. At position y,
//
//	r(y) = e_y + Σ e_i·s(X_i)/(y + X_i),
//
// over the errors e_i of the data, where s vanishes on the first block. Let Λ vanish at the
// erasures, among which are the unused positions of that block. Then r·Λ is a polynomial Z of a
// lower degree than Λ, if all the errors are erasures, and
//
//	e_i = Z(X_i) / (s(X_i)·Λ'(X_i)),    e_y = r(y) + Z'(y)/Λ'(y).
//
// So the steps are findResidue, multiply and eachErasure.

import "github.com/rsmend/rsmend/internal/vec"

// Rebuild writes some columns of the plan's shards, which are empty in the stripe, to those
// of dst that are not. An empty shard counts as zeros, so its errors are what it should hold.
func (w *Worker) Rebuild(dst [][]byte, p *Plan, from, to int) {
	below := 0 // the shards from here on need no work
	for shard := range dst {
		if len(dst[shard]) > 0 && len(w.shards[shard]) == 0 {
			below = shard + 1
		}
	}
	for s := range w.code.strips(from, to) {
		w.findResidue(s)
		w.multiply(&w.product, p)
		w.eachErasure(p, below, func(shard int, errors []vec.Row) {
			if len(dst[shard]) > 0 {
				w.move(dst[shard][s.Start:s.End], vec.Bytes(errors))
			}
		})
	}
}

// findResidue takes a strip in hand, and sets w.sum to its residue.
func (w *Worker) findResidue(s strip) {
	w.findParity(s)
	run := w.run(w.temporary, 0)
	for y, shard := range w.shards[w.code.data:] {
		if len(shard) > 0 {
			w.load(run, shard)
			w.add(w.run(w.sum, y), run)
		}
	}
}

// multiply follows findResidue, and sets *product to the coefficients of Z, for a plan's Λ.
func (w *Worker) multiply(product *[]vec.Row, p *Plan) {
	c := w.code
	z := vec.Resize(product, len(w.sum))
	w.inverse(z, 0, c.parity, func(y int) {
		run := w.run(z, y)
		if y < c.parity {
			copy(run, w.run(w.sum, y))
			c.wide.Scale(run, c.wide.From(p.atParity, y))
		} else {
			clear(run)
		}
	})
}

// eachErasure passes on the errors of each erased shard below some number, from the Z in
// w.product. They are take's to change, and last only during that call.
func (w *Worker) eachErasure(p *Plan, below int, take func(shard int, errors []vec.Row)) {
	c := w.code
	erased := p.erased
	for len(erased) > 0 && erased[len(erased)-1] >= below {
		erased = erased[:len(erased)-1]
	}

	// One transform serves all the erasures in a block, which are erased[first:end].
	for first := 0; first < len(erased); {
		block := c.blockOf(erased[first])
		end := first + 1
		for end < len(erased) && c.blockOf(erased[end]) == block {
			end++
		}
		isParity := block == 0
		values := w.temporary
		copy(values, w.product)
		if isParity {
			w.addDerivative(values) // Z is 0 at these erasures, so that leaves Z'
		}
		w.forward(values, block, c.position(erased[end-1])-block+1)

		for k := first; k < end; k++ {
			i := c.position(erased[k]) - block
			errors := w.run(values, i)
			c.wide.Scale(errors, c.wide.From(p.reciprocals, k))
			if isParity {
				w.add(errors, w.run(w.sum, i))
			}
			take(erased[k], errors)
		}
		first = end
	}
}
