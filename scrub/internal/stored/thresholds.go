package stored

import "github.com/rsmend/rsmend/scrub/internal/journal"

const (
	// chunkMemory is the most that a chunk takes for all its shards together, unless that is less than a
	// sector of each. It is a bound: following a run takes a second chunk, and the command promises
	// to stay under 64 MiB.
	chunkMemory = 16 << 20

	// maxChunkSize is the most that a chunk has of one shard. It is a bound: a repair may write all of
	// that at once, and the write must fit one record of the journal.
	maxChunkSize = journal.MaxEdit

	// maxBadRuns is the most runs of unreadable sectors in one shard. It is a bound, which keeps their
	// list to 1 MiB. docs/scrub.md states it.
	maxBadRuns = 1 << 16

	// maxReaders is how many shards are read at once past the page cache. The system then reads nothing
	// ahead, so the disks would otherwise take turns. It is a judgement, and enough for a 10+4 stripe.
	// It is too low if "rsmend scrub" of a stripe on more disks than this leaves some of them idle.
	maxReaders = 16
)
