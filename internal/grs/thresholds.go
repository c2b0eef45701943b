package grs

// The numbers that choose between two ways to the same result. They affect only speed. To
// measure one again, change it and run the benchmark that its comment names, as in
//
//	go test -C bench -run '^$' -bench BatchSize

import "github.com/rsmend/rsmend/internal/vec"

// A tile takes as long however few of its lanes are used, and longer on a backend whose
// products cost more. So the next three thresholds grow with vec.Unit.Cost:
//
//	Cost           1 (AVX-512, GFNI)   8 (AVX2)   64 (pure Go)
//	worthLoading   5                   9          37
//	worthSolving   6                   13         28
//	worthKeeping   24                  52         52

// worthLoading is the fewest words for which a tile finds the syndromes sooner than single
// words do. Measure with BenchmarkBatchSize, errors=0.
func (c *Code) worthLoading() int { return 5 + c.unit.Cost()/2 }

// worthSolving is the fewest dirty words for which a tile finds the errors sooner than single
// words do. Measure with BenchmarkBatchSize, errors=16.
func (c *Code) worthSolving() int { return min(5+c.unit.Cost(), 28) }

// worthKeeping is the fewest dirty lanes for which a tile is solved as it is, because moving
// them to a pack would cost more than the idle lanes do. Measure with BenchmarkDirtyShare.
func (c *Code) worthKeeping() int { return min(20+4*c.unit.Cost(), 52) }

// worthFFT reports whether the two linear stages of a tile are quicker by the FFT than by a
// matrix. It compares their products of rows. The FFT exists only for GF(256), and visits all
// of it however short the code is. Measure with BenchmarkSweep.
func (c *Code) worthFFT() bool {
	const (
		productsPerPoint = 3 // and one more for each block of moments
		outputsAtOnce    = 4 // of the matrix, so fewer save nothing
	)
	byFFT := fieldSize * (productsPerPoint + c.r/vec.MomentsBlock)
	byFFT += byFFT / 4 // for its additions
	byMatrix := c.n * roundUp(c.r, outputsAtOnce)
	return c.spec.Field.Bits() == 8 && byMatrix > byFFT
}

// PrefersFFT reports whether a stripe has so many shards that the FFT beats a matrix product for
// encoding and checking it.
//
// Both costs are in products of rows. BenchmarkShardEncode has shapes on either side.
func (s Spec) PrefersFFT() bool {
	const (
		fftFixed    = 2000
		fftPerCheck = 16
	)
	byMatrix := (len(s.Locators) - s.Checks) * s.Checks
	byFFT := fftFixed + fftPerCheck*s.Checks + s.Checks*s.Checks // the square is from moments to parity
	return s.Field.Bits() == 8 && byMatrix > byFFT
}

// deepFrom is the least depth of interleaving at which copying runs of bytes into a tile
// beats a transposition. BenchmarkStandard has depths on either side.
const deepFrom = 16

// pairTiles is the most tiles of a stripe that SolvePairColumns takes at once. More share the
// cost of a call, and waste more work when one of them has a third error. Measure with
// BenchmarkShardCorrect, damage=two-changing.
const pairTiles = 16

// minColumnsInPlace is the fewest columns for which the FFT reads the shards where they lie.
// That needs a pointer for each point to be set first. It is a judgement that one tile does not
// repay that; BenchmarkShardEncode, on shards of 64 and 128 bytes, would show it wrong.
const minColumnsInPlace = 2 * lanes

// How a batch is shared among goroutines. Measure with BenchmarkGiB, which uses two cores.
const (
	// bytesPerWorker is the least work that repays waking a goroutine.
	bytesPerWorker = 128 << 10

	// Several parts for each goroutine even out the load. Long parts keep the prefetching going.
	partsPerWorker = 8
	minPartBytes   = 64 << 10
	maxPartBytes   = 4 << 20
)
