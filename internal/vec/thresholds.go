package vec

// The numbers that change only speed. The benchmarks that they name are in module bench.
const (
	// callBytes bounds the input of one assembly call, which Go cannot preempt, to some tens
	// of microseconds. It is a bound: TestLongCallsYield fails if calls are not divided, and
	// BenchmarkShardEncode slows if they are too short.
	callBytes = 128 << 10

	// cachedBytes is how much of its inputs a Matrix takes at a time if it must read them
	// more than once. It is a judgement: three quarters of a first-level cache of 32 KiB.
	// BenchmarkShardEncode shows it, with 32 parity shards.
	cachedBytes = 24 << 10

	// matrixGrain divides the bytes of each slice in such a piece, so that every piece but the
	// last is all in the kernel's widest steps. It is a power of two, and no less than those.
	matrixGrain = 256

	// fanOutColumns is how many columns a Matrix sums at a time in pure Go, on the stack. It
	// is a judgement, which BenchmarkShardEncode shows at level=go. Compare may stop so far short.
	fanOutColumns = 256

	// combineRows is the most rows in one assembly call of Combine. No word has more, and so the
	// slower way that further rows take is only for the users of package kernels.
	combineRows = 256

	// productGrain divides the Rows of each run in one call of Wide.Product, as matrixGrain does
	// for a Matrix: the widest step has four vectors of two planes.
	productGrain = 8

	// Combine's buckets repay their fixed cost from so many rows, and so many columns of a
	// chunk. BenchmarkOneWord and BenchmarkSmallWord set these, on the generic backend.
	worthBuckets = 5
	worthPadding = 10

	// The rough time of one product of vectors, where GFNI takes 1: by look-ups of nibbles, and
	// for a whole row in pure Go. They are judgements. BenchmarkBatchSize and BenchmarkDirtyShare
	// show whether the choices that follow from Cost are right.
	lookupCost  = 4
	genericCost = 64
)
