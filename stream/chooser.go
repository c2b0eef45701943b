package stream

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A chooser finds the next block in the input. Nearly always that is the block that is due, at the
// boundary. If it is not, the chooser gathers the headers that lie ahead, and holds an election among
// them. Whether the winner has a place in the output is for the gate to say.
type chooser struct {
	window   *input.Window
	scanner  *input.Scanner
	budget   *budget
	ahead    *lookahead
	repairer *repairer
	chain    *chain
	boundary *boundary
	opening  *opening

	// searchAll says to search to the end of the input for a first header. Otherwise an input is
	// not a stream unless it has one within the size of a block.
	searchAll bool

	candidates []candidate // the headers that were last gathered, in order
}

// dueAtBoundary returns the block that is due, if its first header is where it should be.
func (c *chooser) dueAtBoundary() (input.Placement, bool) {
	c.window.ReadTo(c.boundary.pos + block.HeaderSize)
	seen, ok := c.scanner.At(c.boundary.pos)
	return seen.Placement, ok && seen.Copy == 0 && c.chain.isDue(&seen.Header)
}

// dueIfReached is dueAtBoundary, unless the input has yet to reach the boundary. Then the previous
// block was short of some bytes, which may never come.
func (c *chooser) dueIfReached() (input.Placement, bool) {
	if c.boundary.pos > c.window.End() {
		return input.Placement{}, false
	}
	return c.dueAtBoundary()
}

// search finds the next block, or else reads to the end of the input.
func (c *chooser) search() (p input.Placement, found bool, err error) {
	if !c.chain.open && c.window.End() == c.boundary.pos {
		// The input may simply end here, after a whole stream.
		more := c.window.ReadTo(c.boundary.pos + 1)
		if !more {
			return input.Placement{}, false, c.repairer.failure()
		}
	}
	c.opening.keep(c.window)
	for {
		// Within the size of a block, every copy of the next one's header should have been seen.
		horizon := max(c.boundary.pos, c.window.Floor()) + block.MaxSize
		p, found = c.gather(horizon)
		if err := c.repairer.failure(); err != nil {
			return input.Placement{}, false, err
		}
		if !found {
			p, found = elect(c.candidates, c.chain, c.boundary)
		}
		if found {
			return p, true, nil
		}
		more, err := c.moveOn(horizon)
		if !more {
			return input.Placement{}, false, err
		}
	}
}

// gather collects the candidates before a position. It stops at one of the block that is due, and
// returns that, if it is uncontested and decodes. So a damaged header holds nothing up.
func (c *chooser) gather(to int64) (due input.Placement, found bool) {
	c.candidates = c.candidates[:0]
	contested := false // some header has given a reason to hear the others
	if atBoundary, ok := c.scanner.At(c.boundary.pos); ok {
		contested = !c.chain.isDue(&atBoundary.Header)
		if !c.scanner.HasMagic(atBoundary.Pos) { // so the scan will miss it
			c.candidates = append(c.candidates, candidate{seen: atBoundary})
		}
	}
	for seen := range c.ahead.sightings(interval.Of(c.window.Floor(), to), c.chain.previous.ID) {
		c.candidates = append(c.candidates, candidate{seen: *seen})
		if c.chain.isPast(&seen.Header) && seen.Pos >= c.boundary.pos {
			c.boundary.sawRepeat = true
		}
		isDue := c.isDue(&seen.Placement)
		if isDue && !contested && c.budget.hasCredit() {
			attempt := c.repairer.try(seen.Placement)
			if attempt.outcome.OK {
				return seen.Placement, true
			}
		}
		claimsBoundary := seen.Start == c.boundary.pos
		if isDue || claimsBoundary || restartsStream(seen, c.chain, c.boundary) {
			contested = true
		}
		if claimsBoundary && c.chain.inOpenStream(&seen.Header) && seen.EndsBlock() {
			break // nothing can outvote that any more
		}
	}
	return input.Placement{}, false
}

// isDue reports whether a block is the one that should come next. Between streams any first block
// has the right header, so it must also start at the boundary.
func (c *chooser) isDue(p *input.Placement) bool {
	if !c.chain.isDue(&p.Header) {
		return false
	}
	return c.chain.open || c.boundary.mayBeAt(p.Start) || c.scanner.HasEditedStart(*p, c.boundary.pos)
}

// moveOn follows an election without a winner. It discards some input or reads some more, and reports
// whether there is any use in another.
func (c *chooser) moveOn(horizon int64) (more bool, err error) {
	if n := len(c.candidates); n >= sightingsInDebt {
		// The gathering may have stopped at its limit. Half are kept, to be seconded by later ones.
		middle := c.candidates[n/2].seen.Pos
		if middle > c.window.Floor() {
			c.ahead.discard(middle)
			return true, nil
		}
	}
	if c.scanner.Scanned() < horizon {
		more = c.window.ReadOnce(c.window.End() + readStep)
		if !more {
			return false, c.repairer.failure()
		}
		return true, nil
	}
	if !c.chain.started() && !c.searchAll {
		return false, c.opening.notAStream(fmt.Sprintf("no header in its first %d bytes", c.scanner.Scanned()))
	}
	c.ahead.discard(horizon - searchOverlap)
	return true, nil
}
