package stream

import (
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/buffer"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// An aligner decodes a block that has shifted, by putting its parts back where they belong.
//
// Where two neighbouring anchors of its trail disagree, the pieces between them lie as the first
// says up to some point, and as the second says after it. The checks show that point, to within a
// piece. If noise has spoiled them, or there are none, several points are tried until the digest holds.
type aligner struct {
	window  *input.Window
	decoder *decoder
	aligned []byte // the block as it has been put together; the decoder may still refer to it
}

// A shift is where a block's alignment changes: just before some piece from first to last, inclusive.
type shift struct {
	first, last int
	start       int64 // of the block, as the pieces after the shift place it
}

// places returns how many places, step pieces apart, are tried for the shift.
func (s *shift) places(step int) int { return (s.last-s.first)/step + 1 }

// place returns the piece that is tried as number k. The places are centred between first and last.
// They are tried from the middle up, and then from the lowest.
func (s *shift) place(step, k int) int {
	lowest := s.first + (s.last-s.first)%step/2
	places := s.places(step)
	return lowest + (places/2+k)%places*step
}

// decode decodes a block along its trail.
func (a *aligner) decode(h block.Header, t *trail) block.Outcome {
	l := h.Layout()
	shifts := a.findShifts(h, &l, t)
	a.aligned = buffer.Resize(a.aligned, l.Size())
	start := t.anchors[0].start
	tries := countTries(&l, shifts)
	var outcome block.Outcome
	for try := range tries {
		a.assemble(&l, start, shifts, try)
		outcome = a.decoder.decode(h, a.aligned)
		if outcome.OK {
			return outcome
		}
	}
	if tries < maxAlignments {
		// Every combination has failed, and salvage will read a.aligned again. It gets the first
		// choice up to the last shift, and after that what the last try left.
		a.assembleToLastShift(&l, start, shifts, 0)
	}
	return outcome
}

// placeStep returns how many pieces apart the places are that are tried for a shift.
func placeStep(l *block.Layout) int {
	parity := l.Rows - l.DataRows
	return max(1, parity/alignmentShare) * max(1, l.Strips)
}

// countTries returns how many combinations of places the shifts have, up to maxAlignments.
func countTries(l *block.Layout, shifts []shift) int {
	tries := 1
	for _, s := range shifts {
		tries = min(maxAlignments, tries*s.places(placeStep(l)))
	}
	return tries
}

// findShifts returns a shift for each two neighbouring anchors that disagree.
func (a *aligner) findShifts(h block.Header, l *block.Layout, t *trail) (shifts []shift) {
	for k, after := range t.anchors[1:] {
		before := t.anchors[k]
		if before.start == after.start {
			continue
		}
		s := shift{
			first: before.copy * block.PiecesPerCopy,
			last:  min(after.copy*block.PiecesPerCopy, l.Pieces()),
			start: after.start,
		}
		if l.HasChecks() {
			a.narrowDown(&s, input.Placement{Header: h, Start: before.start}, l)
		}
		shifts = append(shifts, s)
	}
	return shifts
}

// narrowDown puts a shift after the last piece that is intact in the old alignment, and before
// the first one after that which is intact in the new.
func (a *aligner) narrowDown(s *shift, old input.Placement, l *block.Layout) {
	shifted := input.Placement{Header: old.Header, Start: s.start}
	end := s.last
	for i := s.first; i < end; i++ {
		switch {
		case pieceIsIntact(a.window, old, l, i):
			s.first = i + 1
			s.last = end
		case s.last == end && pieceIsIntact(a.window, shifted, l, i):
			s.last = i
		}
	}
}

// assemble puts together a block that begins at start. The digits of try choose the place of each
// shift, as those of an odometer would, with the first shift turning fastest.
func (a *aligner) assemble(l *block.Layout, start int64, shifts []shift, try int) {
	done, lastStart := a.assembleToLastShift(l, start, shifts, try)
	a.window.CopyOut(a.aligned[done:], lastStart+int64(done))
}

// assembleToLastShift is assemble for all that comes before the last shift. It returns how many
// bytes that is, and the start of the block as the rest places it.
func (a *aligner) assembleToLastShift(l *block.Layout, start int64, shifts []shift, try int) (int, int64) {
	step := placeStep(l)
	done := 0 // bytes of the block
	for _, s := range shifts {
		places := s.places(step)
		piece := s.place(step, try%places)
		try /= places
		end := max(done, l.PieceOffset(piece))
		a.window.CopyOut(a.aligned[done:end], start+int64(done))
		done = end
		start = s.start
	}
	return done, start
}

func (a *aligner) release() { buffer.Release(&a.aligned) }
