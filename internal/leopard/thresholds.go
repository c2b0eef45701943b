package leopard

// The numbers that choose between two ways to the same result. They affect only speed and memory.

import "github.com/rsmend/rsmend/internal/vec"

// The width of a strip is the greatest power of two within these limits. To measure them again,
// change one and run
//
//	go test -C bench -run '^$' -bench Leopard
const (
	// maxStrip is also a bound. It must divide a sector, because package shard weighs the errors
	// of a strip as part of one sector row.
	maxStrip = 4096

	// minStrip holds 64 wide symbols, which is the least that a kernel works on.
	minStrip = 2 * Granule

	// blockBytes is the most for a block of runs, so that a few stay in the second-level cache.
	blockBytes = 128 << 10

	// stripeBytes is the most for a run of every shard. It bounds the memory for a strip's errors.
	stripeBytes = 8 << 20
)

// cacheRows fit the first-level cache, so the FFT takes whole rounds on so many. Measure with
// BenchmarkLeopard.
const cacheRows = 16 << 10 / vec.Lanes

// New suspects cost a plan and a transform of the whole strip, so they are held back by two
// judgements. Too much of that would slow BenchmarkLeopard, work=correct, where the same shards are
// always wrong. Too little would slow BenchmarkMovingErrors, in this package, where they are not.
const (
	// maxReplans is how often the suspects may change within a strip.
	maxReplans = 3

	// fewColumns are solved one by one, even if new suspects might explain them all.
	fewColumns = 4
)
