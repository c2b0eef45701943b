package cadu

// The wrong bits that a marker may have. These are judgements, from the chance that 32 random bits
// come as near to the marker: 1 in 8 million for 2 wrong bits, 1 in 100,000 for 4, and 1 in 290 for 8.
// Raise one, and slipped frames are confirmed by junk: TestSlips and TestSlipsAmidJunk look for those.
// Lower one, and a noisy link loses frames that would decode: see TestOffsetsNoiseAndJunk.
const (
	maxWrongInStep  = 4 // at the one place where a marker is due
	maxWrongBetween = 8 // there, if the marker after it is in step too
	maxWrongSlipped = 2 // at any of the hundreds of places near to where one is due
)

// The repairs that show a slip; see slip.go. These are judgements too. A slip that decodes leaves
// each byte before it wrong, 255 times in 256, while noise seldom puts its errors side by side. A
// wrong frame in TestSlips or TestSlipsThatKeepTheLength would show that they ask for too much. Many
// sound frames lost from a noisy capture that has junk between them would show that they ask for too
// little; no test measures that rate.
const (
	headSize        = 4 // the bytes at the start of a frame that are looked at
	fewHeadRepairs  = 2 // of those, suffice if the next marker is missing
	manyHeadRepairs = 3 // are needed if the frame ends where it should

	// minCancellingRepairs is those in the head, and the last byte.
	minCancellingRepairs = manyHeadRepairs + 1
)

// maxLookBack is how many markers with wrong bits are sought before an exact one. It is a bound on
// the input that is kept while searching. It would be too low if a noisy capture lost frames at its
// start: with 1% of bits wrong, four markers in a row are all inexact about once in 170 times.
const maxLookBack = 3

// maxGapSlip is by how many bits a gap may differ from whole units, and still count as lost frames
// instead of junk. It is a judgement, and changes only what is reported, never what is delivered.
// TestOffsetsNoiseAndJunk has gaps that are junk, and TestLosses one that is not.
const maxGapSlip = 64

// readSize is the most that is read at once, and so about the size of a batch. It is a judgement:
// enough to fill the decoder's lanes, and little enough to stay in the cache. To measure it, vary it
// and run BenchmarkCADU in bench.
const readSize = 256 << 10
