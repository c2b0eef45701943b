package format

import "crypto/md5"

// The limits of the format.
const (
	MaxSlices   = 1 << 15   // there are only so many locators
	MaxRecovery = 1<<16 - 1 // after so many exponents, the recovery slices repeat
)

// The limits of the sets that are read and written here. They are promises to users, and no
// measurement chose them. A real set that passes one would be the reason to raise it.
const (
	MaxFiles     = 1 << 16
	MaxSliceSize = 1 << 32
	MaxName      = 4096 // bytes

	// maxDescription bounds the bytes of the describing packets that an Inventory holds. A new set
	// leaves maxClosingBytes of that for the packets that are about all of it.
	maxDescription  = 32 << 20
	maxClosingBytes = 1024

	// maxDescribingPacket is the length of a main packet with the most files. No other
	// describing packet of a set within the limits is longer.
	maxDescribingPacket = HeaderSize + mainFilesAt + MaxFiles*md5.Size
)

// Bounds on what a damaged or hostile volume can cost. Each is a judgement. One is too low if a
// set is lost that a higher one would save, which "bench/cmd/sets -limits" would show in its row
// for rot in the set.
const (
	// maxNotes bounds the packets whose place is noted: two for each possible exponent.
	maxNotes = 1 << 17

	// maxSetsCounted bounds the sets whose packets are counted in one volume. A usual one has one.
	maxSetsCounted = 16

	// maxHashPasses bounds the bytes that a scan hashes, as a multiple of the volume's size.
	// False headers can claim packets that overlap, and hashing them all would take quadratic time.
	maxHashPasses = 4

	// maxVoters bounds the copies of one packet that are held for a vote.
	maxVoters = 15

	// maxTies bounds the tied bytes of one vote. Each doubles the packets that are tried.
	maxTies = 8

	// maxVoteBytes bounds the bytes that are read and hashed for all the votes.
	maxVoteBytes = 1 << 30

	// maxWrongHeaderBytes is how far a damaged header may be from that of one of the set's
	// recovery packets, and still be taken for one. Another kind of packet differs in about 8
	// bytes and in its length, and another set in about 16.
	maxWrongHeaderBytes = 6
)

// The sizes of a scan's reads. They affect only its speed, which is part of the row "Verify" of
// bench/cmd/sets.
const (
	minReadBytes = 128 << 10 // the least that is read at once
	searchBytes  = 4096      // searched for a header at once; far less, so that few reads overlap
)
