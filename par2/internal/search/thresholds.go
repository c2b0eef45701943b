package search

// All of these are judgements. None can make a wrong repair, only a slower or a failed one.
const (
	// maxReaders bounds the files that are checked at once, each of which is open and has a buffer.
	// It is too low if many short files are checked no faster on more than 16 cores, with a disk to match.
	maxReaders = 16

	// maxOtherFiles bounds the files outside the set that are considered, since a set may lie at
	// the top of a whole disk. The manual promises this number.
	maxOtherFiles = 100_000

	// filterBits is 32 for each slice of the largest set. So at most one offset in 32 passes the
	// filter by chance, and the filter takes 128 KiB.
	filterBits = 1 << 20

	// A scan reads 1 byte ahead at first, since the next slice usually follows the last at once.
	// Each read is then readGrowth times as long, up to maxScanRead bytes.
	readGrowth  = 64
	maxScanRead = 64 << 10

	// blankBytes is the sector of the glossary, counted here from the start of a slice.
	blankBytes = 4096
)

// falseMatchBudget bounds the windows of one file that may have a slice's CRC without its MD5.
// Each costs an MD5 of a whole slice, and a hostile set could make one of every offset.
//
// By chance, a set of the most slices has one in 128 KiB. The budget allows twice that, as many
// more as cost 16 passes over the file, and 64 for a short one. It is too low if the scan of a
// real file ever spends it.
func falseMatchBudget(fileSize, sliceSize int64) int64 {
	const (
		least        = 64
		passes       = 16
		bytesPerMiss = 64 << 10
	)
	return least + passes*fileSize/sliceSize + fileSize/bytesPerMiss
}
