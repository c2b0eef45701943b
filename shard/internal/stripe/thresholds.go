package stripe

// These trade time against memory, or one method against another. Within half the distance
// every method finds the same errors. The benchmarks that are named are in the module bench.

import "github.com/rsmend/rsmend/internal/vec"

// To measure these again, give the codec of BenchmarkShardVerify WithConcurrency(0), and look
// for the size at which it overtakes one goroutine. Each counts the bytes of all the shards.
const (
	// bytesPerGoroutine is the least work that repays waking a goroutine.
	bytesPerGoroutine = 256 << 10

	// bytesPerPart is how much a goroutine takes at a time. With two parts or more for each,
	// one that starts late does not hold up the call for long. Leopard16 weighs each part on
	// its own, so after a change run cmd/miscorrection too.
	bytesPerPart = 128 << 10
)

// These are judgements. A bad value shows in BenchmarkShardCorrect and BenchmarkShardRepair.
const (
	// leastTilesToSwitch is how many tiles must be left for a scan to try a quicker method
	// than decoding. The first try may have to build a matrix.
	leastTilesToSwitch = 8

	// advancesPerProbe is how often a scan that is solving pairs decodes a tile regardless,
	// to learn whether the damage has settled in a few shards, which is quicker still.
	advancesPerProbe = 16

	// leastKeptTiles is the shortest segment whose errors are worth their room.
	leastKeptTiles = SectorTiles / 2
)

// These bound memory, and docs/shards.md promises them.
const (
	// keptRows is the room for errors between judging and mending: 1 MiB.
	keptRows = (1 << 20) / vec.Lanes

	// cacheBytes bounds each of a Code's two caches. TestCachesAreBounded holds them to it.
	cacheBytes = 8 << 20
)

// These are part of the contract of shard.Damage.
const (
	// maxCells is the most cells, and so extents, that a Tally has for one shard.
	maxCells = 256

	// maxExtentGap is the most right bytes between two cells' extents that become one.
	maxExtentGap = 63
)
