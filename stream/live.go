package stream

import (
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A pauseWatch decides when to stop waiting for a live source.
//
// After damage, more input means better evidence. But a socket may send no more until it has had an
// answer to what it has sent. So when the source pauses, and what has arrived ends in a way that
// shows the damaged part to be over, the reading goes on with what it has.
//
// A source that can seek never pauses, and then none of this matters.
type pauseWatch struct {
	window    *input.Window
	scanner   *input.Scanner
	decoder   *decoder
	budget    *budget
	boundary  *boundary
	salvaging bool

	decodable input.Placement // the latest block ahead that was found to decode, or zero

	// With these, a repairer repeats an attempt that failed for want of waiting.
	stoppedWaiting bool // something has not been waited for, since this was last cleared
	waitRegardless bool // pauses are to be ignored
}

func (w *pauseWatch) mayStopWaiting() bool { return w.window.Paused() && !w.waitRegardless }

// decodableBlockArrived reports whether the source has paused after a block that decodes, and
// starts at or after a position. id is that of the stream in hand.
func (w *pauseWatch) decodableBlockArrived(from int64, id uint64) bool {
	if !w.mayStopWaiting() {
		return false
	}
	w.scanner.ScanAll()
	arrived := w.mayComeNext(w.decodable, from, id)
	if !arrived {
		arrived = w.findDecodableBlock(from, id)
	}
	if arrived {
		w.stoppedWaiting = true
	}
	return arrived
}

// findDecodableBlock tries the latest blocks that have arrived whole, from the last back. Each
// sighting is tried only once, however many pauses there are.
func (w *pauseWatch) findDecodableBlock(from int64, id uint64) bool {
	latest := w.scanner.Latest(sightingsAtPause)
	for i := len(latest) - 1; i >= 0 && w.budget.hasCredit(); i-- {
		seen := &latest[i]
		if seen.Tried || !w.mayComeNext(seen.Placement, from, id) || seen.End() > w.window.End() {
			continue
		}
		seen.Tried = true
		outcome := w.decoder.decodeInPlace(seen.Placement)
		if outcome.OK {
			w.decodable = seen.Placement
			return true
		}
	}
	return false
}

// mayComeNext reports whether a block might be wanted, rather than lie in another block's data.
func (w *pauseWatch) mayComeNext(p input.Placement, from int64, id uint64) bool {
	if p.Version != block.Version || p.Start < from {
		return false
	}
	if p.ID == id || p.Start == w.boundary.pos {
		return true
	}
	// Salvage can go on to any stream. A block inside another's data will seldom end at a pause.
	return w.salvaging && p.End() == w.window.End()
}

// cameShort reports whether the rest of a block is not worth waiting for, because it has lost some
// bytes. The source has paused after its last header, or after a later block that decodes.
func (w *pauseWatch) cameShort(p input.Placement) bool {
	if !w.mayStopWaiting() {
		return false
	}
	last, ok := w.blockEndAtPause()
	switch {
	case !ok:
		return false
	case last.Header == p.Header:
		w.stoppedWaiting = true
		return true
	case last.ID != p.ID && w.inPlaceSoFar(p):
		return false // the other stream may be this block's own data
	}
	return w.decodableBlockArrived(p.Start+block.HeaderSize, p.ID)
}

// blockEndAtPause returns the last header of a block, if that is the last thing to have arrived.
func (w *pauseWatch) blockEndAtPause() (input.Sighting, bool) {
	pos := w.window.End() - block.HeaderSize
	if !w.scanner.HasMagic(pos) {
		return input.Sighting{}, false
	}
	seen, ok := w.scanner.At(pos)
	return seen, ok && seen.EndsBlock()
}

// inPlaceSoFar reports whether the latest copy of a block's header that should have arrived has done so.
func (w *pauseWatch) inPlaceSoFar(p input.Placement) bool {
	l := p.Layout()
	arrived := int(w.window.End() - p.Start)
	return w.scanner.HasCopy(p, l.LastCopyWithin(arrived))
}
