package block

// These numbers affect speed, memory and how hard a Decoder tries, but never the stored bytes.
// BenchmarkStream is in the module bench.
const (
	// maxWrite is about how much of a block is put together at a time, so that it is still in
	// the cache when it is written. Measure it with BenchmarkStream/work=encode-to-plain-writer.
	maxWrite = 256 << 10

	// safeParity is the least parity with which errors may be decoded before all that can be
	// erased has been. With this much, decoding harms a hopeless codeword about twice in 10^9
	// tries. That is computed, not measured: it is the share of all words of 255 bytes that lie
	// within 12 errors of a codeword, or about 1/12!.
	safeParity = 24

	// piecesPerPart is how many pieces a goroutine checks at a time: enough to be worth waking
	// it for. It is a judgement, which a slower decoding of noise on more goroutines would refute.
	piecesPerPart = 256

	// maxCachedCodes bounds the memory of each cache of codes. It is a judgement. A stream needs a
	// few codes, and a profile that shows rsmend.New in a long one would say that it is too low.
	maxCachedCodes = 16

	// maxRebuildingCodecs is a bound on memory. A codec that rebuilds collects megabytes of tables.
	maxRebuildingCodecs = 1
)
