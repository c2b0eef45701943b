package stripe

// Searching a list of bits, in which bit i is bit i%64 of word i/64. Shifts and masks stand for
// those divisions, because the compiler cannot know that i is not negative.

import "math/bits"

const (
	wordShift = 6
	wordBits  = 1 << wordShift
	wordMask  = wordBits - 1
)

// nextBit returns the first set bit from i on, or −1.
func nextBit(words []uint64, i int) int {
	for i < wordBits*len(words) {
		fromHere := words[i>>wordShift] >> (i & wordMask)
		if fromHere != 0 {
			return i + bits.TrailingZeros64(fromHere)
		}
		i = (i | wordMask) + 1 // the first bit of the next word
	}
	return -1
}

// lastBitBefore returns the last set bit before end. There must be one.
func lastBitBefore(words []uint64, end int) int {
	i := min(end, wordBits*len(words)) - 1
	for {
		upToHere := words[i>>wordShift] << (wordMask - i&wordMask)
		if upToHere != 0 {
			return i - bits.LeadingZeros64(upToHere)
		}
		i = i&^wordMask - 1 // the last bit of the word before
	}
}
