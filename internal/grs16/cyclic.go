package grs16

// The syndromes of a cyclic code, whose word is a polynomial:
//
//	S_j = c(β^(f+j)).
//
// Horner's rule takes a block of symbols at a time, so one block's powers serve a word of any
// length. A tile has words in its lanes, and a word on its own has its syndromes there.

import (
	"encoding/binary"
	"sync"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

// BenchmarkWide sets these.
const (
	blockBytes = 256 << 10 // of powers, to stay in the second-level cache
	leastBlock = vec.MinSpan / 2
	mostBlock  = 256

	// mostGathered is the longest word that is transposed where it lies.
	mostGathered = 4000

	// mostEncoded is the most parity that is encoded by a matrix.
	mostEncoded = 128
)

// A Cyclic is a cyclic or shortened code. It is immutable.
type Cyclic struct {
	wide      *vec.Wide
	n, r      int
	positions *Positions
	unweight  []gf16.Log // of 1/v
	parity    []int

	block      int
	shifts     []uint16 // β^((f+j)·block)
	tileShifts vec.Constants
	tilePowers func() vec.Constants // by syndrome, then symbol
	wordPowers func() vec.Runs      // by symbol
	transform  func() *transform
	encoder    func() vec.Constants // from syndromes to what the parity lacks
}

// NewCyclic returns the code of n symbols, of which r are parity, with β = α^step.
func NewCyclic(w *vec.Wide, n, r, first, step int) *Cyclic {
	f := w.Field
	beta, locators := f.Exp(int64(step)), make([]uint16, n)
	first %= int(f.Order())
	c := &Cyclic{wide: w, n: n, r: r, unweight: make([]gf16.Log, n), block: max(leastBlock, min(mostBlock, blockBytes/w.Size(r)))}
	for i := range locators {
		locators[i] = f.Pow(beta, n-1-i)
		c.unweight[i] = f.Log(f.Div(1, f.Pow(locators[i], first)))
	}
	blocks := (n + c.block - 1) / c.block
	c.positions, c.block = NewPositions(w, locators, r/2), max(leastBlock, (n+blocks-1)/blocks)
	power := func(j, i int) uint16 { return f.Pow(f.Pow(beta, first+j), c.block-1-i) }
	for j := range r {
		c.shifts, c.parity = append(c.shifts, power(j, -1)), append(c.parity, n-r+j)
	}
	c.tileShifts, c.encoder = w.Pack(nil, c.shifts), sync.OnceValue(c.newEncoder)
	c.transform = sync.OnceValue(c.newTransform)
	c.tilePowers = sync.OnceValue(func() vec.Constants {
		powers := make([]uint16, r*c.block)
		for at := range powers {
			powers[at] = power(at/c.block, at%c.block)
		}
		return w.Pack(nil, powers)
	})
	c.wordPowers = sync.OnceValue(func() vec.Runs {
		powers := vec.Runs{Rows: vec.NewRows(c.block * vec.RunRows(r)), Pitch: vec.RunRows(r)}
		for at := range r * c.block {
			vec.SetSymbol(powers.Run(at/r), at%r, power(at%r, at/r))
		}
		return powers
	})
	return c
}

func (c *Cyclic) newEncoder() vec.Constants {
	var t Tile
	matrix := make([]uint16, c.r*c.r)
	for j := range c.r {
		clear(sized(&t.word, c.r))
		t.word[j] = 1
		fixes, _ := c.Solve(&t, c.parity, 0) // erasures alone always yield
		for _, fix := range fixes {
			matrix[(fix.Position-c.parity[0])*c.r+j] = fix.Value
		}
	}
	return c.wide.Pack(nil, matrix)
}

// A Tile is one goroutine's memory for up to 64 words. The zero value is ready.
type Tile struct {
	Words  [][]uint16 // consecutive, each to the end of its batch; their symbols are Stride apart
	Stride int

	singly         bool
	staging        []uint16
	rows           []vec.Row
	syndromes      []vec.Row
	chunk, moments []vec.Row
	spare          vec.Spare
	word           []uint16 // the syndromes of the one in hand
	constants      vec.Constants
	solver         Solver
}

// symbols copies some of a word.
func (t *Tile) symbols(dst []uint16, lane, from int) {
	word := t.Words[lane][from*t.Stride:]
	if t.Stride == 1 {
		copy(dst, word)
		return
	}
	for i := range dst {
		dst[i] = word[i*t.Stride]
	}
}

var bigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// worthTile is the fewest words for which a tile beats single words.
func (c *Cyclic) worthTile() int {
	if c.wide.Rows.Width() == 1 {
		return min(c.r, vec.Lanes)
	}
	return min(c.r/4, vec.Lanes/2)
}

// Start takes new Words in hand, and returns those that may be dirty.
func (c *Cyclic) Start(t *Tile) uint64 {
	used := ^uint64(0) >> (vec.Lanes - len(t.Words))
	if t.singly = len(t.Words) < c.worthTile(); t.singly {
		return used
	}
	w, sums := c.wide, vec.Runs{Rows: vec.Resize(&t.syndromes, 2*c.r), Count: c.r, Pitch: 2}
	clear(sums.Rows)
	if !c.worthTransform() {
		c.horner(t, sums)
		return w.Rows.Union(sums.Rows) & used
	}
	fft, rows := c.transform(), vec.Resize(&t.rows, 2*(c.n+c.block))
	if words := t.Words[0]; len(t.Words) == vec.Lanes && t.Stride == 1 && c.n >= leastBlock && c.n <= mostGathered {
		t.gather(w, rows[:2*c.n], words)
	} else {
		for from := 0; from < c.n; from += c.block {
			c.gatherBlock(t, rows[2*from:], from, min(c.block, c.n-from))
		}
	}
	moments := c.moments(t, fft, rows)
	dirty := w.Rows.Union(moments) & used
	if dirty != 0 {
		w.Product(sums, vec.Runs{Rows: moments, Count: c.r, Pitch: 2}, fft.toPowers, c.r, 2)
	}
	return dirty
}

// gather takes 64 words that lie back to back.
func (t *Tile) gather(w *vec.Wide, rows []vec.Row, words []uint16) {
	w.Rows.Gather(rows, vec.Memory(words), &t.spare)
	for i := 0; bigEndian && i < len(rows); i += 2 {
		rows[i], rows[i+1] = rows[i+1], rows[i]
	}
}

// gatherBlock fills a block of rows, with some symbols of each word and then anything.
func (c *Cyclic) gatherBlock(t *Tile, rows []vec.Row, from, count int) {
	staging := sized(&t.staging, vec.Lanes*c.block)
	for lane := range t.Words {
		t.symbols(staging[lane*c.block:][:count], lane, from)
	}
	t.gather(c.wide, rows[:2*c.block], staging)
}

func (c *Cyclic) horner(t *Tile, sums vec.Runs) {
	w, powers, rows := c.wide, c.tilePowers(), vec.Resize(&t.rows, 2*c.block)
	for from, count := 0, (c.n-1)%c.block+1; from < c.n; from, count = from+count, c.block {
		c.gatherBlock(t, rows, from, count)
		for j := 0; from > 0 && j < c.r; j++ {
			w.Scale(sums.Run(j)[:2], w.From(c.tileShifts, j))
		}
		w.Product(sums, vec.Runs{Rows: rows, Count: count, Pitch: 2}, w.From(powers, c.block-count), c.block, 2)
	}
}

// Dirty takes one word in hand, and reports whether it is no codeword.
func (c *Cyclic) Dirty(t *Tile, lane int) bool {
	w, syndromes := c.wide, sized(&t.word, c.r)
	if !t.singly {
		vec.Column(syndromes, t.syndromes, lane)
		return true
	}
	powers := c.wordPowers()
	sums := vec.Resize(&t.syndromes, powers.Pitch)
	clear(syndromes)
	var dirty uint16
	for from, count := 0, (c.n-1)%c.block+1; from < c.n; from, count = from+count, c.block {
		t.symbols(sized(&t.staging, count), lane, from)
		t.constants, dirty = w.Pack(t.constants, t.staging), 0
		clear(sums)
		w.Product(vec.Runs{Rows: sums, Count: 1}, vec.Runs{Rows: powers.Run(c.block - count), Count: count, Pitch: powers.Pitch}, t.constants, 0, len(sums))
		for j, shift := range c.shifts {
			syndromes[j] = w.Field.Mul(syndromes[j], shift) ^ vec.Symbol(sums, j)
			dirty |= syndromes[j]
		}
	}
	return dirty != 0
}

// Solve is [Solver.Solve] for the word in hand, and gives the errors themselves.
func (c *Cyclic) Solve(t *Tile, erased []int, most int) (fixes []Fix, ok bool) {
	fixes, ok = t.solver.Solve(c.positions, t.word, erased, most)
	for i, fix := range fixes {
		fixes[i].Value = c.wide.Field.Power(c.wide.Field.Log(fix.Value) + c.unweight[fix.Position])
	}
	return fixes, ok
}

// Encode follows Start, and changes the parity of the words so that they are codewords.
func (c *Cyclic) Encode(t *Tile) {
	if t.singly || c.r > mostEncoded {
		for lane, word := range t.Words {
			c.Dirty(t, lane)
			fixes, _ := c.Solve(t, c.parity, 0) // erasures alone always yield
			for _, fix := range fixes {
				word[fix.Position*t.Stride] ^= fix.Value
			}
		}
		return
	}
	errors := vec.Resize(&t.rows, 2*c.r)
	clear(errors)
	c.wide.Product(vec.Runs{Rows: errors, Count: c.r, Pitch: 2}, vec.Runs{Rows: t.syndromes, Count: c.r, Pitch: 2}, c.encoder(), c.r, 2)
	for lane, word := range t.Words {
		for p, i := range c.parity {
			word[i*t.Stride] ^= vec.Symbol(errors[2*p:], lane)
		}
	}
}
