package kernel

// The numbers that change only a kernel's speed and its length. Each is a judgement. To try
// another value, change it, run "go generate" in the repository's root, and compare the
// benchmark that its comment names, in module bench, on every backend.
const (
	// independentSums is how many accumulators Union and Combine keep, so that no addition
	// waits for the one before. See BenchmarkDecode without errors, and BenchmarkOneWord.
	independentSums = 4

	// scaleVectors is how many vectors Mul and MulAdd take in one turn of their loop, to
	// share its counting. See BenchmarkMulAdd.
	scaleVectors = 4

	// unrolledPages is the same for the pages of Translate. See BenchmarkSweep's short codes.
	unrolledPages = 4

	// patchRows is the most errors that Patch adds to a word for one load of the word's
	// address. It is a power of two. See BenchmarkDecode.
	patchRows = 8

	// confirmedSteps is the most discrepancies that BerlekampMassey sums together once it
	// expects no more errors, so that they share each prepared coefficient. It is a power
	// of two. See BenchmarkDecode with 3 to 8 errors.
	confirmedSteps = 4

	// registersPerTerm says how far BerlekampMassey unrolls its update: by one term of the
	// locator for so many of the backend's registers. See BenchmarkDecode with 16 errors.
	registersPerTerm = 16

	// nativeNewtonSteps is how many steps Newton takes in one pass over the rows, where a
	// product is one instruction and so stores are the limit. See BenchmarkDamage.
	nativeNewtonSteps = 2

	// momentsPrefetch is how many bytes Moments looks ahead in each of its slices. See
	// BenchmarkShardRepairShapes.
	momentsPrefetch = 2 * row

	// matrixPrefetch is how many bytes Matrix looks ahead in each input. See
	// BenchmarkShardEncode with shards of 1 MiB.
	matrixPrefetch = 768

	// matrixStep is the most bytes of each slice that Matrix takes in one turn of its loop.
	// They share the loading of the maps. See BenchmarkShardEncode.
	matrixStep = 2 * row

	// unrolledInputs is how many slices of Matrix get instructions of their own where memory
	// is the limit. A processor's prefetcher follows each load instruction separately. See
	// BenchmarkShardEncode with shards of 1 MiB.
	unrolledInputs = 12

	// wideVectors is the most vectors of each run that WideProduct takes in one turn of its
	// loop, if the registers allow. It is a power of two. See BenchmarkWide.
	wideVectors = 4
)
