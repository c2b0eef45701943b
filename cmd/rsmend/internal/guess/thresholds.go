package guess

// These are all judgements, and none can change what is decoded. One is wrong if advice is given for
// random bytes, or is not given for a sample of some preset; TestFits has a case of each.
const (
	// sampleSize holds 8 frames at maxGivenDepth, and bounds the time that some hundreds of tries take.
	sampleSize = 64 << 10

	// hopelessPercent is how many words in a hundred must fail before the settings are blamed. It
	// is less than all, because blank words fit any code.
	hopelessPercent = 90

	// maxGivenDepth and maxPresetDepth bound the tries. CCSDS allows a depth of 8, and DAB+ 24.
	maxGivenDepth  = 32
	maxPresetDepth = 24

	// minEvidence is in bits. It leaves a wide margin for trying some hundreds of settings.
	minEvidence = 40

	// minEvidencePerWord is in bits too. A weak code decodes much of any input, and the little that
	// each word then proves must not add up to minEvidence.
	minEvidencePerWord = 4

	// At most maxFits are named, each with at least nearBestPercent of the best one's evidence. A code
	// whose checks are only some of the true code's fits too, but with less.
	maxFits         = 3
	nearBestPercent = 90
)
