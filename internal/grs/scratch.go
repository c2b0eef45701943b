package grs

import (
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

const (
	lanes     = vec.Lanes
	fieldSize = 256       // of the largest field; a table this long takes any byte as an index
	maxWord   = fieldSize // symbols, since their locators differ
	wordRows  = maxWord / lanes
)

type (
	row = vec.Row
	// rows has room for a row per symbol, and for the kernels' overshoot.
	rows = [maxWord + vec.Slack]row
)

// noRows is all zeros, and never written.
var noRows rows

// firstLanes returns the set of the lanes below n.
func firstLanes(n int) uint64 { return ^uint64(0) >> (lanes - n) }

// A Scratch is the memory of one goroutine's work on any code. Scratches are pooled, so that
// decoding allocates nothing. One arrives with whatever its last user left in it, and must
// leave with no reference to the caller's memory.
//
// Results that lie in a Scratch hold until its next use.
type Scratch struct {
	group   []row  // the words in hand, transposed; or for a stripe, their errors
	staging []byte // a short last group, padded with zeros
	*alignedScratch

	// For a batch of frames.
	keys      keyScratch
	erasures  groupErasures
	pack      pack
	positions []int // the offsets that this goroutine has changed

	// For a run of columns.
	sources, sums [][]byte    // the arguments of a matrix product
	points        vec.Sources // the shard at each point of the FFT

	// manyErrors says that the last tile had a word with more than two errors. The next
	// probably has too, so the closed form is not tried on it. Either value is correct.
	manyErrors bool

	starts [lanes]int      // the offset of each word of a tile
	masks  [maxWord]uint64 // sets of lanes, one for each of some rows
	fixes  [maxWord]Fix    // of one word
}

// alignedScratch is the part of a Scratch that kernels work in. It is allocated apart because
// an object that is large and has no pointers starts on a page, which puts every row on a
// cache line.
type alignedScratch struct {
	state vec.State // what the stages of solveTile know about each lane
	spare vec.Spare // for any kernel, during one call

	current rows // the moments of the tile in hand, then its syndromes, then its errors

	packed       rows // the moments of the pack; for a stripe, which has none, a copy of the syndromes
	packedErased rows // the locators of the pack's erasures

	polynomial rows     // each lane's locator polynomial, lowest degree first
	roots      rows     // the locators that it names
	locators   rows     // each lane's erasures, and then those
	marks      vec.Bits // the roots as a bit for each point, before they are listed

	temporary rows                // never holds anything from one step to the next
	pairs     [pairTiles]vec.Pair // from the closed form
	workspace [2 * maxWord]row    // of Berlekamp-Massey; or the syndromes of several tiles of a stripe

	word wordScratch
}

var scratches = sync.Pool{New: func() any { return &Scratch{alignedScratch: new(alignedScratch)} }}

// GetScratch returns a Scratch, which the caller releases.
func GetScratch() *Scratch { return scratches.Get().(*Scratch) }

// Release gives s up for reuse.
func (s *Scratch) Release() { scratches.Put(s) }

// startBatch forgets what the last batch left.
func (s *Scratch) startBatch() {
	s.positions = s.positions[:0]
	s.pack.count = 0
}

// sized returns *buffer with length n and arbitrary contents. It replaces a buffer that is too small.
func sized[T any](buffer *[]T, n int) []T {
	if cap(*buffer) < n {
		*buffer = make([]T, n)
	}
	return (*buffer)[:n]
}
