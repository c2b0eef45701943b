package leopard

// Syndromes, in 16 bits, by additions alone. With Λ and Z as for erasures, those of a column are
//
//	S_j = Σ e_i·Λ(X_i)·X_i^j,  for j below the parity less the erasures.
//
// The erasures have no part in them, since Λ vanishes there. Let s_l vanish at the positions below
// 2^l. In the basis of the FFT, coefficient m−1−k of Z is the moment
//
//	M_k = Σ e_i·Λ(X_i)·P_k(X_i),  where P_k = Π (1 + s_l) over the bits l of k.
//
// P_k has degree k, so the first moments give as many syndromes. Over a Cantor basis its
// coefficients are 0 and 1, because s_l is the sum of x^(2^i) over the i whose bits are all in l.

import (
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// planes is the number of Rows that hold 64 symbols of 16 bits.
const planes = 2

// A syndromeCache has the syndromes of the strip in hand. They are made for 64 columns at a time,
// and only when one of those is asked for.
type syndromeCache struct {
	product    []vec.Row // Z, for the erasures without the suspects
	hasProduct bool

	rows   []vec.Row // S_j of 64 columns is in the planes from planes·j on
	group  int       // which 64 columns those are, or −1
	column []uint16  // the syndromes that were last asked for
}

// forget is for the start of a strip.
func (s *syndromeCache) forget() {
	s.hasProduct = false
	s.group = -1
}

// syndromes returns those of a column, until the next call. The plan is the same throughout a strip.
func (w *Worker) syndromes(p *Plan, column int) []uint16 {
	c, s := w.code, &w.search.syndromes
	count := c.parity - len(p.erased)
	if !s.hasProduct {
		w.keepProduct(p)
	}
	group := column / vec.Lanes
	if group != s.group {
		vec.Resize(&s.rows, planes*count)
		for k := range count {
			moments := w.run(s.product, c.block-1-k)
			copy(s.rows[planes*k:][:planes], moments[planes*group:])
		}
		w.momentsToSyndromes(s.rows)
		s.group = group
	}
	s.column = slices.Grow(s.column[:0], count)[:count]
	vec.Column(s.column, s.rows, column%vec.Lanes)
	return s.column
}

// keepProduct follows reopen, and puts Z where new suspects do not overwrite it.
func (w *Worker) keepProduct(p *Plan) {
	s := &w.search.syndromes
	if w.search.suspects == p {
		copy(vec.Resize(&s.product, len(w.product)), w.product)
	} else {
		w.multiply(&s.product, p)
	}
	s.hasProduct = true
}

// momentsToSyndromes works in place. With h = 2^l and k < h, P_(h+k) is P_k·(1 + s_l). So the
// moments from h on are those of the same errors times 1 + s_l, whose syndromes are
//
//	U_j = S_j + S_(j+h) + Σ S_(j+d),  over the terms x^d of s_l below x^h.
//
// Each half is converted alone, and then that is solved for S_(j+h).
func (w *Worker) momentsToSyndromes(rows []vec.Row) {
	count := len(rows) / planes
	if count <= 1 {
		return
	}
	l := bits.Len(uint(count-1)) - 1
	h := 1 << l
	w.momentsToSyndromes(rows[:planes*h])
	w.momentsToSyndromes(rows[planes*h:])

	// No d is above h/2, so that many syndromes depend only on those before them.
	step := max(1, h/2)
	for j := 0; j+h < count; j += step {
		end := min(j+h+step, count)
		unknown := rows[planes*(j+h) : planes*end]
		w.add(unknown, rows[planes*j:][:len(unknown)])
		for i := range l {
			if i&l == i { // s_l has the term x^(2^i)
				d := 1 << i
				w.add(unknown, rows[planes*(j+d):][:len(unknown)])
			}
		}
	}
}
