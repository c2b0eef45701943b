package ambiguity

// Sector is how many columns are weighed together. It is the unit in which disks fail, and no tuning.
const Sector = 4096

// A Stretch is the sector rows in which what one has shown can spare the others some tests. Goroutines share
// a stripe in whole stretches, so that they weigh the same rows as one would. Leopard16 has no stretches:
// its shards are too short to share so. A longer one skips more rows, and leaves fewer parts to share.
// Measure: go test -C bench -run '^$' -bench ShardRepair
const Stretch = 16 * Sector

// These decide between a wrong repair and a needless refusal. To measure one again, run
//
//	go run -C bench ./cmd/miscorrection -random=false -correct=false -trials 10000
//
// before and after changing it, and compare how often Repair is wrong and how much it mends. Each
// comment gives what that shows, over its 80,000 trials, and a flag that spends them all on the faults
// that matter. Counts so small say only which way a threshold leans: to choose one, use -trials 125000,
// and confirm it on other seeds with -from.
const (
	// slightBytes is the most wrong bytes of a sector that look like scattered rot, and not like a record
	// or garbage. At 2, 2 more repairs are wrong; at 32, 1 more. Measure: -faults stale,zeroed,flipped
	slightBytes = 8

	// chanceBytes is the most wrong bytes that may be blank, or fit another pattern, by chance.
	// At 0, 28 more repairs are wrong and 2 fewer are made; 8 changes nothing. Measure: -faults rebuilt,flipped
	chanceBytes = 2

	// errorMargin is how far a sector's errors must outnumber the rank of the others', to be called their
	// combination. At 0, 1 fewer repair is made; at 8, 1 more is wrong. Measure: -faults stale,garbled
	errorMargin = 2

	// runGap is the most right bytes between two rows' parts of one run. Garbage is right by chance in
	// one column of 256. At 0, 6 fewer repairs are made; 32 changes nothing. Measure: -faults garbage
	runGap = 8

	// Isolated errors are frequent if two would share a column in more than one stripe of coincidenceOdds.
	// At 10,000, 2 more repairs are wrong; 1 changes nothing. Measure: -faults stale,flipped
	coincidenceOdds = 100

	// A row may be noise if it blames noiseExcess more shards than there are checks. At 0, 23 more repairs
	// are wrong; 6 changes nothing, but puts off the saving of time. Measure: -faults stale,filled
	noiseExcess = 2

	// copyRank is how many independent data sectors a row needs, for a copy in it to be no healthy parity.
	// At 1, 8 more repairs are wrong; 6 changes nothing. Measure: -faults wrong
	copyRank = 3

	// tinySymbols is the most that are not zero in a tinySector. At 0, 1 more repair is wrong; 8 changes
	// nothing. Measure: -faults rotated
	tinySymbols = 2

	// variedValues is how many different bytes a variedSector has at least. At 16, 6 more repairs are
	// wrong; 2 changes nothing. Measure: -faults rotated,wrong
	variedValues = 4
)

// These decide the same, but are bounds or judgements: that command shows no change at the values in
// brackets. Each comment says what would show it wrong. Where that is a flag, try it with -trials 125000.
// Where it is a test, run go test ./shard -run NAME.
const (
	// spareColumns is how far the columns in use must outnumber the rank for a dependence to count.
	// Garbage then shows one by chance once in 2^32. [2, 8] Fewer repairs with -faults garbled would
	// show it too low.
	spareColumns = 4

	// windowMargin is how many more columns a window has than the vectors that are tested in it. It leaves
	// room for windowEvidence. [8, 64] Too few send rot on to the test of the whole row, which
	// BenchmarkShardRepair would show.
	windowMargin = 16

	// A window shows a dependence on its own if the errors there have windowEvidence different values, and
	// outnumber the rank by as many. [2, 16] Too low, it refuses -faults garbled,flipped. Too high, it
	// misses a misplacement beside another fault, as in TestOtherFaultsInTheRowHideNothing.
	windowEvidence = 8

	// maxResidue is how many wrong symbols a window may have, and still be called a combination of the
	// data. [0, 8] The trial never adds rot to a misplacement; TestTheWrongSplit does.
	maxResidue = 2

	// sampledPerSector is how many shared columns are looked at for each corrupt sector, beside windowMargin.
	// Their rank could reach one for each. [0, 8] Fewer repairs with -faults garbage would show it too low.
	sampledPerSector = 2

	// minRowColumns is the shortest row in which an exchange or a coincidence is evidence. In a shorter one,
	// plain errors meet and fit by chance. [4, 64] The trial has only whole sectors. Refusals of plain
	// damage to shards of a few bytes would show it too low.
	minRowColumns = 16

	// constantColumns is how many equal errors, side by side, suggest sectors that were filled. [2, 32]
	// Wrong repairs with -faults filled,zeroed would show it too high.
	constantColumns = 4

	// mostlyPercent is the share of some columns that counts as nearly all. Garbage is wrong in 255 of
	// 256. [40, 99] Wrong repairs with -faults stale,garbled,wrong-matrix would show it too high.
	mostlyPercent = 75

	// safeSpareChecks is how many checks must confirm a repair that leaves or overwrites copies. One may be an
	// exclusive or, in which copies cancel. [1, 4] Wrong repairs with -faults rotated,wrong would show it
	// too low, and TestRepetitiveDataIsRepaired too high.
	safeSpareChecks = 2

	// bitConfirmations is how many symbols must fit the equations of those before, for parity to be a
	// combination of the data's bits. Garbage fits each at most once in 256 times. [2, 256] Fewer repairs with
	// -faults garbage -matrices raid6 would show it too low.
	bitConfirmations = 32

	// minBlankedBytes is the fewest wrong bytes that look blanked, in a sector that is not all blank. [1, 32]
	// Wrong repairs with -faults rebuilt,rotated would show it too high.
	minBlankedBytes = 5
)

// These bound the work, and are judgements. To measure the cost, run
//
//	go test -C bench -run '^$' -bench 'ShardRepair|ShardRefusal' -benchmem
//
// "Limits" in docs/refusals.md says what each leaves unseen.
const (
	// maxTracked is how many blamed shards of a row have their errors looked at. Each takes a sector of
	// memory. Only Leopard16 can blame more. Measure: -bench ShardRefusal
	maxTracked = 256

	// maxSpanned is how many sectors a span takes, where its cost would dwarf the decoding: with wide
	// symbols, for a few errors, over a whole row, and bit by bit. The cost grows as its square.
	// Measure: -bench ShardRepairShapes
	maxSpanned = 32

	// maxTriedDamages is how many sectors of a row get a window, or a search for an exchange, of their own.
	// Measure: -bench ShardRepair$
	maxTriedDamages = 4

	// The searches for alternatives may take searchProducts products in the field, and one more for every
	// searchBytes of the stripe, so that their cost keeps in step with its size. Measure: -bench ShardRefusal
	searchProducts = 1 << 16
	searchBytes    = 32

	// MaxAlternatives is the most alternatives that a doubt lists. A caller's check may be run on each.
	// Measure: -bench ShardRefusal
	MaxAlternatives = 16
)
