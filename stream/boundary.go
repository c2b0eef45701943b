package stream

import "github.com/rsmend/rsmend/stream/internal/input"

// A boundary is the position in the input at which the previous block ended, and so at which
// the next should start. After a clean block that is certain, and only pos is set. The other
// fields are what damage has left open.
type boundary struct {
	pos int64 // may be beyond the end of the input

	// unconfirmed is the previous block if it was repaired, until its end has been looked at.
	// Bytes inserted or deleted near a block's end look like a burst there. To find out at once
	// would hold the block up, so that is left to the search for the next.
	unconfirmed input.Placement

	// ifUnedited is a second candidate for pos, or 0. It is set when pos has been moved for an
	// edit in the previous block's last header, because a wrong byte can look just like one.
	ifUnedited int64

	endNotFound bool // the previous block was beyond repair, and its last header was not seen
	sawRepeat   bool // since pos, a header has come whose turn had passed
}

// mayBeAt reports whether the previous block can be taken to end at a position.
func (b *boundary) mayBeAt(pos int64) bool {
	return pos == b.pos || (b.ifUnedited > 0 && pos == b.ifUnedited)
}

// resolve chooses between the candidates, given the position of what follows the previous
// block: another, or the end of the input.
func (b *boundary) resolve(followedAt int64) {
	if b.mayBeAt(followedAt) {
		b.pos = followedAt
	}
	b.ifUnedited = 0
}
