package mistake

// These choose whether columns that are refused anyway are reported as damage or as a mistake. That changes what
// is written only with Salvage, which goes on past damage but not past a mistake.
const (
	// maxSamples is how many refusals are sampled, and about how many controls are. It is a judgement: a mistake
	// shows all over a stripe, so a few are enough. A mistake that is reported as damage would show it wrong.
	maxSamples = 8

	// sampleMemory is the most that one sample has of all the shards together, unless that is less than a granule
	// of each. It is a bound, which keeps the samples and the controls to about 16 MiB.
	sampleMemory = 1 << 20

	// nearlyClean is for a sample that has at most one wrong byte in so many columns with data. That leaves room
	// for some real damage beside a mistake. It is a judgement. It is too low if other settings are offered for
	// files that are not plain shards, which TestNoFalseHintToSwap in package scrub looks for.
	nearlyClean = 32

	// maxSwapCandidates is the most shards of which every pair is tried. It is a bound on time: that is
	// 496 pairs, and each takes several calls to the codec.
	maxSwapCandidates = 32

	// maxCorruptForSwap is the most corrupt shards among which a swap is looked for. A swap spoils only two, so
	// with many more, undoing it leaves no sample nearly clean. It is a judgement, which a swap that is
	// reported as damage would show wrong.
	maxCorruptForSwap = 8
)
