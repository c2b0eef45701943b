package stream

import (
	"fmt"
	"io"
	"strings"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A gate judges what lies between the previous block and whatever a search has found next: a block,
// or the end of the input. It gives the damage there its Cause, and keeps out a block that has no place
// in the output.
//
// Inside a stream, the link between two blocks proves that nothing is missing, whatever bytes lie
// between them. Nothing vouches for the edge of a stream, where others may have been joined on. So a
// change of length there is never a repair.
type gate struct {
	window   *input.Window
	scanner  *input.Scanner
	ahead    *lookahead
	tracer   *tracer
	chain    *chain
	boundary *boundary
	opening  *opening
	overlap  *overlap
	ledger   *ledger
}

// admit reports whether a block is to be read. If it is not, the boundary has been moved past it.
// An error ends the reading, and admitted then means nothing.
func (g *gate) admit(p input.Placement) (admitted bool, err error) {
	switch {
	case p.Version != block.Version:
		return false, fmt.Errorf("%w: version %d at input byte %d, and this reader knows only version %d",
			ErrVersion, p.Version, p.Start, block.Version)
	case !g.chain.open:
		return g.admitBetweenStreams(p)
	case !g.chain.sameStream(&p.Header):
		return g.admitOfAnotherStream(p)
	}
	return g.admitOfOpenStream(p)
}

// admitBetweenStreams judges a block that comes first of all, or after a last block.
func (g *gate) admitBetweenStreams(p input.Placement) (admitted bool, err error) {
	switch {
	case p.IsFirst():
		return true, g.judgeStart(p)
	case g.boundary.endNotFound && p.Header == g.chain.previous:
		// This is the rest of the last block, after a long insertion. Taking it for
		// a second stream would add as many zeros as the first had data.
		return false, g.skip(p, Repeated)
	case g.chain.sameStream(&p.Header) && p.Start <= g.boundary.pos:
		return false, g.skip(p, Repeated)
	}
	return true, g.bridgeGap(p)
}

// judgeStart accounts for any bytes that are missing or left over before a stream's first block.
func (g *gate) judgeStart(p input.Placement) error {
	switch {
	case p.Start == g.boundary.pos, g.scanner.HasEditedStart(p, g.boundary.pos):
		return nil
	case p.Start > g.boundary.pos:
		return g.ledger.loseUnknown(Unrecognized, g.inputBefore(p))
	}
	return g.ledger.loseUnknown(Truncated, interval.At(p.Start, 0))
}

// admitOfAnotherStream judges a block that interrupts the open stream. Either that has lost its end,
// and this begins the next, or this has been spliced into it.
func (g *gate) admitOfAnotherStream(p input.Placement) (admitted bool, err error) {
	if !p.IsFirst() {
		return false, g.skip(p, Foreign)
	}
	spliced := g.openStreamResumesAfter(p)
	if spliced {
		return false, g.skip(p, Foreign)
	}
	return true, g.ledger.loseUnknown(Truncated, g.inputBefore(p))
}

// openStreamResumesAfter looks ahead for a header of the open stream, in or soon after a block.
func (g *gate) openStreamResumesAfter(p input.Placement) bool {
	for seen := range g.ahead.sightings(interval.Of(p.Start+1, p.End()+spliceLookahead), g.chain.previous.ID) {
		if g.chain.sameStream(&seen.Header) {
			return true
		}
	}
	return false
}

// admitOfOpenStream judges a block that has the open stream's ID.
func (g *gate) admitOfOpenStream(p input.Placement) (admitted bool, err error) {
	switch {
	case g.chain.isDue(&p.Header):
		return true, g.judgeInsertion(g.inputBefore(p))
	case g.chain.isPast(&p.Header):
		return false, g.skip(p, Repeated)
	case g.chain.gapBefore(&p.Header) == 0:
		return false, g.skip(p, Foreign) // the offset is right and the link is not, so it is a twin's
	}
	return true, g.bridgeGap(p)
}

// judgeInsertion accounts for the input between two blocks that are linked. Its Len is negative
// if bytes were deleted there instead.
func (g *gate) judgeInsertion(inserted interval.Interval[int64]) error {
	if inserted.Len() >= roomForTwin(g.chain.stored) {
		return g.ledger.loseUnknown(Unrecognized, inserted)
	}
	if g.boundary.sawRepeat {
		g.overlap.add(inserted.Len(), inserted)
	}
	return nil
}

// bridgeGap accounts for the blocks that are missing before p, and moves the output past their data.
func (g *gate) bridgeGap(p input.Placement) error {
	gap := interval.Of(0, g.chain.gapBefore(&p.Header))
	if gap.Len() > maxGap {
		return g.ledger.describe(Missing, gap, g.inputBefore(p)) // even salvage stops
	}
	if err := g.ledger.loseData(Missing, gap, g.inputBefore(p)); err != nil {
		return err
	}
	g.ledger.addGap(gap.Len())
	g.boundary.pos = p.Start
	return nil
}

// skip moves past a block without decoding it.
func (g *gate) skip(p input.Placement, cause Cause) error {
	trail := g.tracer.trace(p)
	atEnd := trail.latest(p)
	where := interval.Of(max(p.Start, g.window.Floor()), atEnd.End())
	g.boundary.pos = where.End
	g.ahead.discard(max(trail.claimed, g.window.Floor()+1)) // at least a byte, so that the search gets on
	return g.ledger.loseUnknown(cause, where)
}

// inputBefore returns the input from the boundary to a block.
func (g *gate) inputBefore(p input.Placement) interval.Interval[int64] {
	return interval.Of(g.boundary.pos, p.Start)
}

// finish judges the end of the input, when no block is left in it. It returns io.EOF if all is
// well, or if the loss has been reported.
func (g *gate) finish() error {
	rest := interval.Of(g.boundary.pos, g.window.End())
	var cause Cause
	switch {
	case g.chain.open || rest.Len() < 0:
		cause = Truncated
	case g.chain.started() && rest.Len() == 0:
		return io.EOF
	case g.mayBeginHeader(rest):
		cause = Truncated
	case g.chain.started():
		cause = Unrecognized
	case !isEOF(g.window.Err()):
		return g.window.Err()
	default:
		return g.opening.notAStream("")
	}
	if err := g.ledger.loseUnknown(cause, rest); err != nil {
		return err
	}
	return io.EOF
}

// mayBeginHeader reports whether some input could be a header that was cut short, even to nothing.
func (g *gate) mayBeginHeader(part interval.Interval[int64]) bool {
	if part.Len() >= block.HeaderSize {
		return false
	}
	first := g.window.Bytes(part.Start, min(int(part.Len()), len(block.Magic)))
	return strings.HasPrefix(block.Magic, string(first))
}
