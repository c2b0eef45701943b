package stream

// Deciding which header to believe. A sighting may be false: the data may hold another stream, and
// damage may be a stray write of real blocks. But a false one seldom agrees with the boundary, with
// the open stream, or with another sighting. So those are the tests, in that order, as "Finding a
// block" in docs/stream-format.md has them.

import (
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A candidate is a sighting in an election.
type candidate struct {
	seen  input.Sighting
	votes int // how many of the candidates place the same block at the same start, with this one
}

// elect picks the next block from some candidates, which are in the order of the input.
func elect(candidates []candidate, chain *chain, boundary *boundary) (winner input.Placement, found bool) {
	countVotes(candidates)

	atBoundary := mostVoted(candidates, func(seen *input.Sighting) bool { return boundary.mayBeAt(seen.Start) })
	if atBoundary != nil {
		if chain.inOpenStream(&atBoundary.seen.Header) {
			return atBoundary.seen.Placement, true
		}
		return outermost(candidates, atBoundary), true
	}

	for i := range candidates {
		c := &candidates[i]
		if chain.inOpenStream(&c.seen.Header) && !c.isRepeat(chain, boundary) {
			return c.seen.Placement, true
		}
	}

	for i := range candidates {
		c := &candidates[i]
		seconded := c.votes > 1 && !c.isRepeat(chain, boundary)
		// Of a later version it is not known where the copies lie, so none can second another.
		if seconded || c.seen.Version != block.Version {
			return outermost(candidates, c), true
		}
	}
	return input.Placement{}, false
}

func countVotes(candidates []candidate) {
	// Within so short a stretch of input, a start and a digest tell blocks apart. Headers of
	// later versions have no digest, and are told apart by their version.
	type key struct {
		start  int64
		digest uint64
	}
	keyOf := func(seen *input.Sighting) key { return key{seen.Start, seen.Digest ^ uint64(seen.Version)} }
	votes := make(map[key]int, len(candidates))
	for i := range candidates {
		votes[keyOf(&candidates[i].seen)]++
	}
	for i := range candidates {
		candidates[i].votes = votes[keyOf(&candidates[i].seen)]
	}
}

// mostVoted returns the best of the eligible candidates, or nil if there is none. A tie goes to the
// later: the first copy is the one that a stray write of another stream's beginning replaces.
func mostVoted(candidates []candidate, eligible func(*input.Sighting) bool) *candidate {
	var best *candidate
	for i := range candidates {
		c := &candidates[i]
		if eligible(&c.seen) && (best == nil || c.votes >= best.votes) {
			best = c
		}
	}
	return best
}

// outermost returns a candidate's block, unless that lies inside a block of another stream with more
// votes. Then it is just the data of that one.
func outermost(candidates []candidate, inner *candidate) input.Placement {
	outer := mostVoted(candidates, func(seen *input.Sighting) bool {
		return seen.ID != inner.seen.ID && seen.Contains(inner.seen.Pos)
	})
	if outer != nil && outer.votes > inner.votes {
		return outer.seen.Placement
	}
	return inner.seen.Placement
}

// isRepeat reports whether a candidate was only brought back by bytes that came twice. That is so of
// any whose turn has passed, unless it restarts the whole stream and is seconded.
func (c *candidate) isRepeat(chain *chain, boundary *boundary) bool {
	if !chain.isPast(&c.seen.Header) {
		return false
	}
	return c.votes == 1 || !restartsStream(&c.seen, chain, boundary)
}

// restartsStream reports whether a header says that the open stream, or its twin, begins again. It must
// be the very first, or place the first block beyond the boundary. Any other copy of that block's header
// can have been brought back by a repeat.
func restartsStream(seen *input.Sighting, chain *chain, boundary *boundary) bool {
	if !chain.inOpenStream(&seen.Header) || !seen.IsFirst() {
		return false
	}
	return seen.Copy == 0 || seen.Start >= boundary.pos
}
