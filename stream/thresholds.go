package stream

// The numbers that were chosen. None is part of the format, which is in package block, and
// only fullColumns changes what a Writer writes. The benchmarks are in the module bench.

import (
	"time"

	"github.com/rsmend/rsmend/stream/internal/block"
)

// Writing.
const (
	// fullColumns is the width of every block that is neither the last nor flushed. With rows this
	// long, a burst of 64 KiB touches at most 7 pieces of a strip, and a block meets at most 4 bursts
	// if one starts in each MiB: 28 erasures, of the 32 that the default parity repairs.
	// TestBurstBound does that sum.
	//
	// It is half of block.MaxColumns, so that the last block can take in the remainder, and no block
	// is short and weak. The specification gives it, and TestWriterFollowsTheSpecification holds it.
	fullColumns = 10 * block.StripColumns

	// maxWorkers is a bound: a full block has no more strips to share out.
	maxWorkers = fullColumns / block.StripColumns

	// maxPipelineWorkers bounds the memory of a pipeline, at two blocks for each. Reading and writing
	// take turns, so more would gain little. It is a judgement, and a profile of Writer.ReadFrom in
	// which they seldom wait for a turn would show it too low.
	maxPipelineWorkers = 3

	// maxSpin is how long a pipeline's goroutine waits for a turn before it sleeps. It is about the
	// time that a block takes, which BenchmarkStream/work=encode gives.
	maxSpin = 500 * time.Microsecond

	// maxSmallStream is the most data for which a Writer's buffer grows by steps. After that it takes
	// a whole block's at once, because steps would touch twice the memory. It is a judgement, between
	// the memory of a small stream and the page faults of a large one.
	maxSmallStream = 32 << 10
)

// Reading.
const (
	// readStep is how much a Reader takes beyond what it needs, and how much at a time while it
	// searches. It spares small blocks a system call each. It is a judgement, and as much as io.Copy
	// takes. No test measures the read-ahead: too little would show as many reads of a stream of
	// small blocks. A ReaderAt has none, but searches by this step, and TestASmallReadCostsABlockOrTwo
	// allows it three.
	readStep = 32 << 10

	// maxGap bounds the zeros that one header can call for. WithSalvage promises it.
	maxGap = 1 << 40

	// searchOverlap is how much of the input is kept when a search has found nothing and moves on.
	// It follows from the format: more than the distance between two copies of a header, so that a
	// block's first is not parted from its second.
	searchOverlap = 2 * block.PiecesPerCopy * block.StripColumns

	// spliceLookahead is how far past another stream's first block the open stream may resume, for
	// that block to count as spliced in. It is a judgement: about four copies of a header. If it is
	// too short, salvage takes a splice for a truncation. TestBlocksOutOfSequence has such splices.
	spliceLookahead = 256 << 10

	// maxInsertion is the longest insertion that is repaired in a block that is not a stream's last.
	// It is a bound on memory, which docs/streams.md promises. TestReaderMemoryIsBounded weighs a
	// Reader that meets such an insertion, but its stream is too short to try a much larger bound.
	maxInsertion = 4 << 20

	// maxAlignments bounds the attempts on a block whose checks do not show where it shifts. One
	// shift at the default parity needs at most 9, so this is enough for two. TestAShiftAmidNoise
	// and TestEditsWithinTheLimits have such blocks.
	maxAlignments = 81

	// alignmentShare says that the places tried for a shift are a quarter of the parity apart, in
	// rows. A place that is off by some rows costs that many errors in each codeword, so the nearest
	// leaves most of the parity for other damage. It is a judgement, which the same tests try.
	alignmentShare = 4

	// overlapShare says that an overlap of a quarter of its stream is refused. The deletion that
	// would explain it is then at most three times as long, and so a fault of the same order. It is
	// a judgement, which docs/streams.md promises. TestAnOverlapHasTwoExplanations has both sides of it.
	overlapShare = 4

	// minEcho is the shortest insertion that is compared with the bytes before it. It follows from
	// overlapShare: anything shorter is under a quarter of even the smallest stream.
	minEcho = block.MinSize / overlapShare
)

// The budget for work that may lead nowhere, in units of about one byte decoded. Measure these with
// BenchmarkJunk: each kind of junk should be read as fast at every size, and the slowest should
// match docs/performance.md. If they are too mean, the tests of repair fail.
const (
	maxCredit     = 8 << 20 // about three full blocks; the debt has the same bound
	creditPerByte = 16      // is earned by input that is discarded

	failedDecodeCost = 2048                   // beside the size of the block
	sightingCost     = 512                    // of looking at one header
	pieceCheckCost   = block.StripColumns / 4 // of testing one piece

	// sightingsInDebt is how many headers a search looks at when there is no credit.
	sightingsInDebt = 8

	// sightingsAtPause is how many of the latest headers are tried when a live source pauses.
	sightingsAtPause = 2 * sightingsInDebt
)

// Reading from the middle.
const (
	// minMarkSpacing is the input between two marks of an index, until there are too many. A read
	// walks over the headers in as much. It is a judgement, between that walk and the memory of the
	// marks. TestASmallReadCostsABlockOrTwo counts what is read.
	minMarkSpacing = 16 << 10

	// These are bounds on memory. The comments of ReaderAt promise the last two.
	maxMarks     = 1 << 16
	maxSegments  = 1 << 16
	cachedBlocks = 4
)
