package grs16

import (
	"sync"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Cyclic is a cyclic or shortened code. Its word is a polynomial c, highest degree first, and
// its syndromes are the values of that at r consecutive powers of β:
//
//	S_j = c(β^(first+j)),  which is to say  X_i = β^(n−1−i),  v_i = X_i^first.
//
// To use one, put some words in a [Tile] and call [Cyclic.Start]. Then either [Cyclic.Encode]
// them all, or call [Cyclic.Dirty] and [Cyclic.Solve] for each that Start named.
//
// It is immutable. The larger tables are functions, which make them at the first call.
type Cyclic struct {
	wide      *vec.Wide
	n, r      int
	positions *Positions
	unweight  []gf16.Log // of 1/v_i
	parity    []int      // the last r positions

	horner  *horner
	fft     func() *fft
	encoder func() vec.Constants // from syndromes to the errors of the parity
}

// NewCyclic returns the code of n symbols, of which r are parity, with β = α^step.
func NewCyclic(w *vec.Wide, n, r, first, step int) *Cyclic {
	f := w.Field
	beta := f.Exp(int64(step))
	first %= int(f.Order())
	c := &Cyclic{wide: w, n: n, r: r, unweight: make([]gf16.Log, n), parity: make([]int, r)}
	locators := make([]uint16, n)
	for i := range locators {
		locators[i] = f.Pow(beta, n-1-i)
		c.unweight[i] = f.Log(f.Div(1, f.Pow(locators[i], first)))
	}
	c.positions = NewPositions(w, locators, r/2)

	roots := make([]uint16, r)
	for j := range r {
		roots[j] = f.Pow(beta, first+j)
		c.parity[j] = n - r + j
	}
	c.horner = newHorner(w, n, roots)
	c.fft = sync.OnceValue(c.newFFT)
	c.encoder = sync.OnceValue(c.newEncoder)
	return c
}

// Start takes new Words in hand, and returns those that may be dirty, as a bit for each. If they
// are enough to fill a tile it finds all their syndromes. Otherwise it leaves that to Dirty.
func (c *Cyclic) Start(t *Tile) uint64 {
	used := ^uint64(0) >> (vec.Lanes - len(t.Words))
	t.singly = len(t.Words) < c.worthTile()
	if t.singly {
		return used
	}
	syndromes := vec.Resize(&t.syndromes, planes*c.r)
	clear(syndromes)
	if !c.worthFFT() {
		c.horner.ofTile(t, syndromes)
		return c.wide.Rows.Union(syndromes) & used
	}

	fft := c.fft()
	symbols := t.loadWords(c.wide, c.n, c.horner.block)
	moments := fft.moments(&t.fft, symbols)
	dirty := c.wide.Rows.Union(moments) & used
	if dirty != 0 {
		c.wide.Product(symbolRuns(syndromes), symbolRuns(moments), fft.toSyndromes, c.r, planes)
	}
	return dirty
}

// Dirty takes in hand one of the words that Start named, and reports whether it is no codeword.
func (c *Cyclic) Dirty(t *Tile, lane int) bool {
	syndromes := sized(&t.word, c.r)
	if t.singly {
		return c.horner.ofWord(t, syndromes, lane)
	}
	vec.Column(syndromes, t.syndromes, lane)
	return true
}

// Solve is [Solver.Solve] for the word in hand, and gives the errors themselves, not weighted.
func (c *Cyclic) Solve(t *Tile, erased []int, most int) (fixes []Fix, ok bool) {
	f := c.wide.Field
	fixes, ok = t.solver.Solve(c.positions, t.word, erased, most)
	for i, fix := range fixes {
		fixes[i].Value = f.Power(f.Log(fix.Value) + c.unweight[fix.Position])
	}
	return fixes, ok
}

// Encode follows Start, and changes the parity of the words so that they are codewords. That is
// decoding with the parity erased, so whatever it held cancels.
func (c *Cyclic) Encode(t *Tile) {
	if t.singly || c.r > maxMatrixParity {
		for lane, word := range t.Words {
			c.Dirty(t, lane)
			for _, fix := range c.parityErrors(t) {
				word[fix.Position*t.Stride] ^= fix.Value
			}
		}
		return
	}
	errors := vec.Resize(&t.rows, planes*c.r)
	clear(errors)
	c.wide.Product(symbolRuns(errors), symbolRuns(t.syndromes), c.encoder(), c.r, planes)
	for lane, word := range t.Words {
		for p, position := range c.parity {
			word[position*t.Stride] ^= vec.Symbol(errors[planes*p:], lane)
		}
	}
}

// parityErrors returns what to add to the parity of the word in hand.
func (c *Cyclic) parityErrors(t *Tile) []Fix {
	fixes, _ := c.Solve(t, c.parity, 0) // r erasures explain any syndromes
	return fixes
}

// newEncoder returns parityErrors as a matrix. Column j is its result for S_j = 1.
func (c *Cyclic) newEncoder() vec.Constants {
	t := Tile{word: make([]uint16, c.r)}
	matrix := make([]uint16, c.r*c.r)
	for j := range c.r {
		clear(t.word)
		t.word[j] = 1
		for _, fix := range c.parityErrors(&t) {
			p := fix.Position - c.parity[0]
			matrix[p*c.r+j] = fix.Value
		}
	}
	return c.wide.Pack(nil, matrix)
}
