package ambiguity

// Sector is how many columns are weighed together. The same sector of every shard is a row.
const Sector = 4096

// A Stretch is the rows in which what one has shown can spare the others some tests. Goroutines share
// a stripe in whole stretches, so that they weigh the same rows as one would. Leopard16 has no stretches:
// its shards are too short to share so.
const Stretch = 16 * Sector

// These decide between a wrong repair and a needless refusal. To measure them again, run
//
//	go run -C bench ./cmd/miscorrection
const (
	// spareColumns is how far the columns in use must outnumber the rank for a dependence to
	// count. Garbage then shows one by chance once in 2^32.
	spareColumns = 4

	// A part of a row shows a dependence on its own if its errors have firmValues different values,
	// and outnumber the rank by as many. A part has firmColumns more columns than sectors.
	firmColumns = 16
	firmValues  = 8

	// speckBytes is the most wrong bytes of a sector that count as specks.
	speckBytes = 8

	// chanceBytes is the most wrong bytes that are all blank by chance.
	chanceBytes = 2

	// runGap is the most right bytes between two sectors' parts of one run. Garbage is right by
	// chance in one column of 256.
	runGap = 8

	// constantColumns is how many equal errors in a row may come from sectors that were filled.
	constantColumns = 4

	// A stripe is noisy if it has so many specks that two would share a column once in
	// noisyStripes stripes.
	noisyStripes = 100
)

// These bound the work. BenchmarkShardRepair and BenchmarkShardRefusal in bench measure it.
const (
	// mostTracked is how many blamed shards of a row have their errors looked at. Only
	// Leopard16 can blame more.
	mostTracked = 256

	// mostSpanned is how many sectors a span takes, where its cost would dwarf the decoding: in
	// 16 bits, for a few errors, over a whole row, and bit by bit.
	mostSpanned = 32

	// mostWindows is how many damages of a row get a window, or a search for an exchange, of their own.
	mostWindows = 4

	// The search for rivals may take searchProducts products in the field, and one more for every
	// searchBytes of the stripe. It lists at most MostRivals.
	searchProducts = 1 << 16
	searchBytes    = 32
	MostRivals     = 16
)
