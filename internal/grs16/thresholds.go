package grs16

// The numbers that choose between two ways to the same result. They affect only speed and
// memory. To measure one again, change it and run
//
//	go test -C bench -run '^$' -bench Wide
//
// BenchmarkWide decodes a short code that fills half its field, and the longest code.

import (
	"math/bits"

	"github.com/rsmend/rsmend/internal/vec"
)

// Chien's search.
const (
	// maxPowersBytes is a bound on the table of powers. A polynomial that is too long for it is
	// evaluated a point at a time.
	maxPowersBytes = 4 << 20

	// geometricBlock is how many locators of a geometric sequence the table of powers has. A
	// longer block takes more of the cache, and a shorter one more scaling of the polynomial.
	// Measure with BenchmarkWide, on the longest code.
	geometricBlock = 1024

	// blocksAtOnce is how many blocks are searched in one pass over the table. It is as many
	// outputs as the kernel of a product has.
	blocksAtOnce = 4
)

// The syndromes. Measure with BenchmarkWide.
const (
	// Horner's rule takes as many symbols at a time as keep their powers, of hornerBytes, in the
	// second-level cache. That is at least minGathered, and at most maxHornerBlock.
	hornerBytes    = 256 << 10
	maxHornerBlock = 256

	// maxGathered is the longest word that is transposed where it lies. Longer ones are copied
	// a block at a time. The benchmark's codes are on either side.
	maxGathered = 4000

	// chunkPoints is how many points the FFT takes at a time, so that their 16 KiB stay in the
	// first-level cache.
	chunkPoints = 128
)

// maxMatrixParity is the most parity that a tile encodes by a matrix. It is a bound on the
// matrix, which has r² constants. No benchmark covers it. It would be wrong if a code with 129
// parity symbols encoded faster than one with 128.
const maxMatrixParity = 128

// worthTile is the fewest words for which a tile finds the syndromes sooner than single words
// do. A single word has its syndromes in the lanes, so the more there are, the better it does.
// BenchmarkWide has batches on either side.
func (c *Cyclic) worthTile() int {
	if pureGo := c.wide.Rows.Width() == 1; pureGo {
		return min(c.r, vec.Lanes)
	}
	return min(c.r/4, vec.Lanes/2)
}

// worthFFT reports whether the FFT finds the syndromes of a tile sooner than Horner's rule does.
// It compares rough counts of cycles. The FFT visits the whole field however short the code is,
// and its block must fit in a chunk. Measure with BenchmarkWide.
func (c *Cyclic) worthFFT() bool {
	const (
		cyclesPerPoint       = 7
		cyclesPerRound       = 2 // for each point
		halfCyclesPerProduct = 5
	)
	if c.r > chunkPoints {
		return false
	}
	rounds := bits.Len(uint(c.r - 1))
	byFFT := c.wide.Field.Size() * (cyclesPerPoint + cyclesPerRound*rounds)
	byHorner := c.n * c.r * halfCyclesPerProduct / 2
	return byFFT < byHorner
}
