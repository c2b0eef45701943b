package stream

import "github.com/rsmend/rsmend/stream/internal/block"

// A chain is how far the blocks that have been accepted have got, and so which block is due.
// It knows headers only, and nothing of where they lie in the input.
//
// A stream is open from its first block until its last. While it is, the block that is due has
// its ID, starts at the offset where the previous block ended, and links to that block's digest.
// Otherwise the first block of any stream is due.
//
// An ID is only the digest of a first block. Streams that begin alike are twins: they share an
// ID, and a header cannot say which of them it belongs to.
type chain struct {
	previous block.Header // of the latest block accepted; zero at first
	open     bool
	stored   int64 // the least input that previous's stream can have filled, up to the end of previous
}

// accept moves past a block, whether or not it was due.
func (c *chain) accept(h block.Header) {
	c.stored = c.storedBefore(&h) + h.Size()
	c.previous = h
	c.open = !h.Last
}

// resumeBefore makes a block due, after stored bytes of its stream. Of the block before, it
// knows only what this one says.
func (c *chain) resumeBefore(h *block.Header, stored int64) {
	c.previous = block.Header{Version: block.Version, ID: h.ID, Digest: h.Link, Offset: h.Offset}
	c.open = !h.IsFirst()
	c.stored = stored
}

// started reports whether any block has been accepted.
func (c *chain) started() bool { return c.previous.Version == block.Version }

// isDue reports whether a block is the very one that should come next.
func (c *chain) isDue(h *block.Header) bool {
	if !c.open {
		return h.IsFirst()
	}
	return c.sameStream(h) && c.gapBefore(h) == 0 && h.Link == c.previous.Digest
}

// sameStream reports whether a block is of the previous block's stream, or of its twin.
func (c *chain) sameStream(h *block.Header) bool {
	return c.started() && h.Version == block.Version && h.ID == c.previous.ID
}

func (c *chain) inOpenStream(h *block.Header) bool { return c.open && c.sameStream(h) }

// isPast reports whether a block is of the open stream, and its turn has passed.
func (c *chain) isPast(h *block.Header) bool { return c.inOpenStream(h) && c.gapBefore(h) < 0 }

// gapBefore returns how many bytes of data would be missing if a block came next.
func (c *chain) gapBefore(h *block.Header) int64 {
	if !c.open {
		return h.Offset
	}
	return h.Offset - (c.previous.Offset + int64(c.previous.Length))
}

// storedBefore returns the least input that a block's stream can have filled before it. Data
// that has not been seen counts at its own length.
func (c *chain) storedBefore(h *block.Header) int64 {
	switch {
	case *h == c.previous:
		return c.stored - h.Size()
	case c.inOpenStream(h) && !c.isPast(h):
		return c.stored + c.gapBefore(h)
	}
	return h.Offset
}

// roomForTwin returns the least unexplained input that could hide the end of a stream, and the
// first stored bytes of a twin. What follows so much might belong to the twin.
func roomForTwin(stored int64) int64 { return block.MinSize + stored }
