package stream

import (
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A surveyor walks the headers of a whole input, and makes its index.
//
// Offsets in headers count within one stream, and twins have one ID, so no search by halves is safe:
// the headers are walked in order. But a run of equal blocks can be crossed in a few steps.
//
// Of the losses on the way, only breaks concern it: those that may hide whole streams. A loss of known
// length moves no offset, and is left for the read that needs it.
type surveyor struct {
	cursor    *cursor
	skimmer   skimmer
	index     *index
	inputSize int64
	report    func(*DamageError) // takes the breaks; nil unless salvaging

	markSpacing int64 // the least input between two marks, unless the second begins a run

	// These concern the block in hand.
	passing bool         // it has been found, so any loss is its own
	gap     *DamageError // blocks that are missing before it, if they may be a break
}

// survey makes the index of a source.
func survey(source *sourceAt, x *index) error {
	s := &surveyor{index: x, inputSize: source.size, report: source.config.report, markSpacing: minMarkSpacing}
	s.cursor = source.newCursor(source.blocks.Fork(), s.noteLoss)
	defer s.cursor.release()
	s.skimmer = newSkimmer(s.cursor)
	for {
		s.passing = false
		s.gap = nil
		p, err := s.skimmer.next()
		if isEOF(err) {
			x.size = s.cursor.ledger.produced
			return nil
		}
		if err != nil {
			return err
		}
		if err := s.visit(p); err != nil {
			return err
		}
	}
}

// visit enters a block in the index, and moves past it and any run that it begins.
func (s *surveyor) visit(p input.Placement) error {
	c := s.cursor
	if s.gap != nil && !explainsGap(p, s.gap) {
		s.noteBreak(s.gap)
	}
	m := c.markAt(p)
	if !c.chain.open || p.IsFirst() {
		s.beginSegment(&m)
	}
	if suggestsRun(&c.chain, &m) {
		p, m.run = s.skimmer.gallop(p, s.inputSize)
		c.resume(m.along(p, m.run))
	}
	s.addMark(m)

	s.passing = true
	if err := s.skimmer.pass(p); err != nil {
		return err
	}
	segment := &s.index.segments[len(s.index.segments)-1]
	segment.Length = c.ledger.produced - segment.Offset
	segment.InputLength = min(c.boundary.pos, s.inputSize) - segment.InputOffset
	return nil
}

// suggestsRun reports whether a block comes straight after one of the same length, and more may follow.
func suggestsRun(chain *chain, m *mark) bool {
	midStream := chain.open && !m.block.Last
	return midStream && chain.previous.Length == m.block.Length && m.floor == m.block.Start
}

func (s *surveyor) beginSegment(m *mark) {
	if len(s.index.segments) == maxSegments {
		return
	}
	s.index.segments = append(s.index.segments, Segment{
		Offset:      m.output - m.block.Offset,
		InputOffset: max(0, m.block.Start),
		Parity:      m.block.Parity,
	})
}

// addMark keeps a mark, unless it is too near the last. When there are too many, it drops every other one.
func (s *surveyor) addMark(m mark) {
	marks := s.index.marks
	tooNear := len(marks) > 0 && m.block.Start-marks[len(marks)-1].block.Start < s.markSpacing
	if tooNear && m.run == 0 {
		return
	}
	marks = append(marks, m)
	if len(marks) == maxMarks {
		for i := range maxMarks / 2 {
			marks[i] = marks[2*i]
		}
		marks = marks[:maxMarks/2]
		s.markSpacing *= 2
	}
	s.index.marks = marks
}

// noteLoss takes every loss that the cursor meets.
func (s *surveyor) noteLoss(loss *DamageError) {
	if s.passing {
		return
	}
	if loss.Cause != Missing {
		s.noteBreak(loss)
		return
	}
	// Blocks that are missing inside a stream are no break, unless there is room among them for a twin.
	chain := &s.cursor.chain
	unexplained := loss.InputLength - loss.Length
	if !chain.open || unexplained >= roomForTwin(chain.stored) {
		s.gap = loss
	}
}

func (s *surveyor) noteBreak(loss *DamageError) {
	if s.report != nil {
		s.report(loss)
		return
	}
	// A foreign block is skipped inside a stream, whose own offsets still hold.
	if s.index.firstBreak == nil && loss.Cause != Foreign {
		s.index.firstBreak = loss
	}
}

// explainsGap reports whether the blocks that p's stream has lost before p account for all the input
// that was passed over. They may have been blocks like p, one block, or full blocks.
func explainsGap(p input.Placement, gap *DamageError) bool {
	fullLength := block.Capacity(fullColumns, p.Parity)
	for _, length := range [...]int64{int64(p.Length), gap.Length, int64(fullLength)} {
		if length == 0 || length > block.MaxSize || gap.Length%length != 0 {
			continue
		}
		l := block.NewLayout(int(length), p.Parity)
		if gap.Length/length*int64(l.Size()) == gap.InputLength {
			return true
		}
	}
	return false
}
