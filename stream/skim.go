package stream

import (
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A skimmer moves a cursor through an input that can seek, and reads as little as it can.
//
// It takes a block on trust if its first and last headers are in place, and jumps over the rest.
// Anything else it leaves to the cursor, which deals with it as for a Reader.
//
// It is quicker still along a run: blocks of one stream that have the same length and parity, and lie
// back to back. The first of them says where block k must be, and most of what its header must say.
type skimmer struct {
	cursor *cursor

	// These are the cursor's.
	window  *input.Window
	scanner *input.Scanner
	chooser *chooser
	decoder *decoder
}

func newSkimmer(c *cursor) skimmer {
	return skimmer{cursor: c, window: &c.window, scanner: &c.scanner, chooser: &c.chooser, decoder: &c.decoder}
}

// next is the cursor's next, but does not decode a block that it can take on trust.
func (s *skimmer) next() (input.Placement, error) {
	if err := s.cursor.settle(); err != nil {
		return input.Placement{}, err
	}
	if p, ok := s.chooser.dueIfReached(); ok {
		floor := s.window.Floor()
		inPlace := s.endsInPlace(p)
		s.scanner.Jump(floor)
		if inPlace {
			return p, nil
		}
	}
	return s.cursor.next()
}

// pass moves beyond the block that next has returned. It reads the block if that has been decoded
// already, or cannot be taken on trust.
func (s *skimmer) pass(p input.Placement) error {
	floor := s.window.Floor()
	if !s.decoder.holds(p) && p.LastCopyPos() >= floor {
		inPlace := s.endsInPlace(p)
		if inPlace {
			s.cursor.trust(p)
			return nil
		}
		s.scanner.Jump(floor)
	}
	_, err := s.cursor.read(p)
	return err
}

// endsInPlace reads a block's last header, and reports whether that is where p puts it. It may move the
// window's floor there.
func (s *skimmer) endsInPlace(p input.Placement) bool {
	pos := p.LastCopyPos()
	if pos > s.window.End() {
		s.scanner.Jump(pos)
	}
	seen, ok := s.readHeader(pos)
	return ok && seen.Placement == p
}

func (s *skimmer) readHeader(pos int64) (input.Sighting, bool) {
	s.window.ReadTo(pos + block.HeaderSize)
	return s.scanner.At(pos)
}

// blockOfRun returns block k of the run that starts with first, if either end of it is in place.
// It leaves the window anywhere, so the cursor must then be resumed.
func (s *skimmer) blockOfRun(first input.Placement, k int64) (input.Placement, bool) {
	want := first
	want.Start += k * first.Size()
	want.Offset += k * int64(first.Length)
	for _, pos := range [...]int64{want.LastCopyPos(), want.Start} {
		s.scanner.Jump(pos)
		seen, ok := s.readHeader(pos)
		if ok && samePlaceAndShape(&seen.Placement, &want) {
			return seen.Placement, true
		}
	}
	return input.Placement{}, false
}

func samePlaceAndShape(a, b *input.Placement) bool {
	samePlace := a.Start == b.Start && a.ID == b.ID && a.Offset == b.Offset
	return samePlace && a.Length == b.Length && a.Parity == b.Parity
}

// gallop returns a late block of the run that starts with first, and its number. It doubles its step
// until one fails, and from then on halves it at each failure. The cursor must then be resumed.
func (s *skimmer) gallop(first input.Placement, inputSize int64) (latest input.Placement, k int64) {
	latest = first
	lastThatFits := (inputSize-first.Start)/first.Size() - 1
	growing := true
	for step := int64(1); step > 0; {
		var p input.Placement
		found := false
		if k+step <= lastThatFits {
			p, found = s.blockOfRun(first, k+step)
		}
		if !found {
			growing = false
			step /= 2
			continue
		}
		latest = p
		k += step
		if growing {
			step *= 2
		}
	}
	return latest, k
}

// startBefore is the first call to next, but starts from the nearest mark before an offset of the output.
// Along the mark's run, it aims for the block before the one that has the offset, so that the link
// between the two is checked.
func (s *skimmer) startBefore(x *index, offset int64) (input.Placement, error) {
	m, ok := x.markBefore(offset)
	if !ok {
		return s.next()
	}
	blocksBefore := (offset - m.output) / int64(max(1, m.block.Length))
	for k := min(m.run, blocksBefore-1); k > 0; k-- {
		if p, ok := s.blockOfRun(m.block, k); ok {
			s.cursor.resume(m.along(p, k))
			return p, nil
		}
	}
	s.cursor.resume(m)
	return m.block, nil
}
