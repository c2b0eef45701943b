package burst

import "github.com/rsmend/rsmend/internal/vec"

// These decide between a wrong repair and a needless refusal. They are judgements, and none is
// known to be the best. After a change, run the full tests of package shard, in which
// TestBurstPatterns and TestZeroedRecordsAreNeverRepairedWrongly bound both outcomes, and
//
//	go run -C bench ./cmd/miscorrection
const (
	// near is the greatest distance between two columns that count as neighbours. It is less
	// than a tile, which isSolid relies on.
	near = 32

	// Shards are named only when random syndromes would fit some such set of shards with a
	// chance below 2^−evidenceBits. That is a bound, and docs/shards.md states it.
	evidenceBits = 12

	// lendingColumns is how many columns on one side of a burst may help to name its shards.
	lendingColumns = vec.Lanes

	// Where no neighbour fails, contested columns belong to other damage if the foreign columns
	// around them are foreignMajority times as many as those that the burst's shards explain,
	// and one more.
	foreignMajority = 2

	// They also do if foreign columns touch them on both sides, and there are foreignPerEnclosed
	// nearby for each of them: a quarter of the neighbours for one, and all for four.
	foreignPerEnclosed = near / 2

	// A contested column with nothing around it is left to its own repair only if the region has
	// precedentsPerIsolated columns of scattered damage for each such column.
	precedentsPerIsolated = 2

	// Damage counts as scattered in a tile that has at most mostScattered dirty columns.
	mostScattered = vec.Lanes / 4
)

// These bound the work of a call, and docs/shards.md states them. Real damage that is refused for
// one of them would show that it is too low.
const (
	// horizon is how many columns are searched for the evidence that names a burst's shards.
	horizon = 1 << 20

	// maxBursts bounds the memory.
	maxBursts = 1 << 14

	// maxSets bounds the time: each different set of shards takes a pass over the region.
	maxSets = 64
)
