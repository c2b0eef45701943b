package grs

import (
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

const (
	lanes    = vec.Lanes
	maxWord  = 256
	wordRows = maxWord / lanes
)

type (
	row = vec.Row
	// rows has room for a row per symbol, and for the kernels' overshoot.
	rows = [maxWord + vec.Slack]row
)

// scratchRows has no pointers and is large, so it starts on a page, and every
// row on a cache line.
type scratchRows struct {
	state                       vec.State
	spare                       vec.Spare
	current                     rows
	packed, packedX             rows
	locator, roots, locators    rows
	marks                       vec.Bits
	values                      rows
	pairs                       [pairRows]vec.Pair
	previous                    [2 * maxWord]row
	wordValues                  [2][wordRows]row
	wordSymbols, wordSyndromes  [maxWord]byte
	wordErased, wordCoefficient [maxWord]byte
	solver                      vec.Word
}

// A Scratch is the memory of one goroutine's work on any code.
type Scratch struct {
	group   []row  // the words in hand, transposed
	staging []byte // a short last group, padded
	*scratchRows

	erasures  erasureScratch
	pack      pack
	positions []int

	// For a run of columns.
	sources, sums [][]byte
	points        vec.Sources

	crowded bool       // the last tile had a word with more than two errors
	starts  [lanes]int // of the words in a tile
	masks   [maxWord]uint64
	fixes   [maxWord]Fix
}

var scratches = sync.Pool{New: func() any { return &Scratch{scratchRows: new(scratchRows)} }}

// GetScratch returns a Scratch, which the caller releases.
func GetScratch() *Scratch { return scratches.Get().(*Scratch) }

// Release gives s up for reuse.
func (s *Scratch) Release() { scratches.Put(s) }

// sized returns *buffer with length n and arbitrary contents.
func sized[T any](buffer *[]T, n int) []T {
	if cap(*buffer) < n {
		*buffer = make([]T, n)
	}
	return (*buffer)[:n]
}
