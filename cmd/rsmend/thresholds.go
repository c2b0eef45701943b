package main

import "time"

// The manual promises that a command stays under 64 MiB, or with a PAR2 set under 256 MiB. It holds
// much less, but the collector would let garbage double that. These limits leave room for the
// program itself. bench/memory.sh measures the peaks for streams, and "go run -C bench ./cmd/sets
// -memory" those for sets.
const (
	streamMemoryLimit = 44 << 20
	setMemoryLimit    = 200 << 20
)

// batchSize is how much a filter reads at once. It is a judgement: large enough to share among
// cores, and small enough for their caches. It would be wrong if "decode --raw" on a large file were
// faster with another.
const batchSize = 1 << 20

// Bounds on what an input can make a command hold or say.
const (
	maxListedLosses = 10_000   // in a JSON report
	maxToldLosses   = 10       // get a message of their own, which leaves the summary on the screen
	maxDemoInput    = 32 << 20 // the demo keeps four copies of it
	maxWordText     = 64 << 10 // far more than any way of writing 255 symbols needs
)

// Judgements of what is pleasant to watch.
const (
	progressDelay = 500 * time.Millisecond // keeps quick commands from flashing a bar
	progressStep  = 100 * time.Millisecond // between one drawing and the next
)

// Judgements of how long a signal takes to arrive.
const (
	// interruptGrace is the wait before the output of a pipe is kept. It would be too short if
	// Ctrl-C on a pipeline ever left part of an output under the name of the whole.
	interruptGrace = 50 * time.Millisecond

	// deathGrace is the wait to die of a signal that the command has sent itself. It would be too
	// short if a shell ever carried on with its script after Ctrl-C.
	deathGrace = 100 * time.Millisecond
)
