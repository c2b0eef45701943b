package recovery

// Bounds on memory. They are judgements, made to keep a whole repair within the 256 MiB that
// package par2 promises. "bench/cmd/sets -memory" measures the peak.
const (
	// maxSumsBytes bounds all the sums together. Longer recovery slices are summed a range at a
	// time, and each range costs a pass over the files.
	maxSumsBytes = 72 << 20

	// maxUnknowns bounds the bad slices of an elimination. Its n rows of 2n symbols take 64 MiB.
	maxUnknowns = 4096

	// maxFixes bounds the wrong symbols that are held before they go to the output.
	maxFixes = 1 << 20
)

// The shape of the work on sums. None of these changes a result. To measure one again, change it
// and run BenchmarkSums, or for the whole command bench/cmd/sets.
const (
	// maxRangeBytes bounds a range of one slice. A batch of inputs holds BatchSlices of those.
	maxRangeBytes = 1 << 20

	// BatchSlices are added at once, so that a sum is loaded and stored once for all of them.
	BatchSlices = 32

	// batchSums bounds the sums to which a batch is added at once, and so the size of the matrix.
	batchSums = 256

	// stripBytes of each slice in a batch make 32 KiB, to stay in the first-level cache while
	// they are added to every sum.
	stripBytes = 1024

	// partBytes of each slice are one goroutine's turn: enough to pay for handing it out.
	partBytes = 16 * stripBytes
)

// rebuiltTogether bounds the slices that are rebuilt by one product, which needs a range of memory
// for each. The row "Repair 50 lost slices" of bench/cmd/sets shows its effect.
const rebuiltTogether = 16

// The search for a stretch of right syndromes, in a column that has failed. These are judgements. A
// finer or longer search is worth its time if it raises the row for rot in the set, in
// "bench/cmd/sets -limits".
const (
	// maxWastedWork bounds the products that are spent on columns that fail, to some seconds.
	maxWastedWork = 1 << 32

	// The errors that are allowed for grow by a part in errorGrowth each round, and at least by 1.
	errorGrowth = 4

	// A stretch moves by a part in stretchSteps of its length, and at least by 1.
	stretchSteps = 8
)
