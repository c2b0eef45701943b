package beam

const mib = 1 << 20

const (
	// defaultRangeSize is how much of each shard one task takes. It is a judgement: a task on 14 shards then
	// reads 3.5 GiB, which is seconds of work beside a report of a few kB. To try another, set
	// Options.RangeSize and time the job.
	defaultRangeSize = 256 * mib

	// maxRangeSize is a bound that keeps rounding up from overflowing.
	maxRangeSize = 1 << 60

	// maxParts is about the most parts of one stripe. It is a bound, since their reports come together in memory.
	maxParts = 4096

	// repairTries is how often a part's repair is tried. It is a judgement: a try fails if a twin of its bundle
	// changes the files meanwhile, and the twin soon ends. It is too low if TestRetriesAndTwins fails.
	repairTries = 3

	// maxQuoted is how many bytes of a bad line its report quotes. It is a bound, for a manifest that is not text.
	maxQuoted = 200
)
