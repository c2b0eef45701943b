package stream

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A cursor moves through an input block by block. Reader, Repair and ReaderAt all stand on one.
// Each block takes two steps:
//
//   - next finds it. The chooser proposes a block, and the gate accounts for what lies before it.
//   - read takes it. The repairer recovers its data, and the chain and the boundary move past it.
//
// The cursor owns the parts that do this, and none of them knows of the cursor. They point to one
// another, as setup.go shows, so a cursor must not be copied.
type cursor struct {
	// The input.
	window  input.Window  // the bytes in hand
	scanner input.Scanner // the headers in them
	opening opening       // its first bytes, for the error if it is not a stream

	// How far the reading has got.
	chain    chain    // in the stream: which block is due
	boundary boundary // in the input: where that should start
	ledger   ledger   // in the output: its length, repairs and losses
	overlap  overlap  // bytes that came twice

	// Looking ahead, and its limits.
	ahead  lookahead
	budget budget
	pauses pauseWatch

	// Recovering one block.
	repairer repairer
	decoder  decoder
	tracer   tracer
	aligner  aligner

	// Deciding which block is next.
	chooser chooser
	gate    gate
}

// A delivery is what one block adds to the output: zeros, and then data.
type delivery struct {
	header block.Header
	zeros  int64  // for the blocks that are missing before it, and for itself if it was given up whole
	data   []byte // as read returns it
}

// readNext takes both steps. The zeros for missing blocks are due even if it returns an error.
func (c *cursor) readNext() (delivery, error) {
	p, err := c.next()
	if err != nil {
		return delivery{}, err
	}
	d := delivery{header: p.Header, zeros: c.ledger.takeGap()}
	d.data, err = c.read(p)
	if err == nil && d.data == nil {
		d.zeros += int64(p.Length)
	}
	return d, err
}

// next returns the next block that has a place in the output. If there is none, and no damage to
// return, it returns what ended the input: io.EOF, or an error that salvage has put off.
func (c *cursor) next() (input.Placement, error) {
	if err := c.settle(); err != nil {
		return input.Placement{}, err
	}
	for {
		if p, ok := c.chooser.dueIfReached(); ok {
			attempt := c.repairer.try(p)
			if attempt.outcome.OK {
				return p, nil
			}
		}
		p, found, err := c.chooser.search()
		if err != nil {
			return input.Placement{}, err
		}
		if !found {
			return input.Placement{}, c.finish()
		}
		c.boundary.resolve(p.Start)
		admitted, err := c.gate.admit(p)
		if admitted || err != nil {
			return p, err
		}
	}
}

func (c *cursor) finish() error {
	c.boundary.resolve(c.window.End())
	err := c.gate.finish()
	if isEOF(err) {
		return c.window.Err()
	}
	return err
}

// settle completes what was put off so that the previous block could be delivered. It finds where
// that ended, and judges its stream if that ended too.
func (c *cursor) settle() error {
	previous := c.boundary.unconfirmed
	if previous != (input.Placement{}) {
		c.boundary.unconfirmed = input.Placement{}
		claimed := c.confirmEnd(previous)
		c.ahead.discard(claimed)
	}
	if c.chain.open {
		return nil
	}
	return c.overlap.judge(c.chain.stored, &c.ledger)
}

// confirmEnd moves the boundary, if bytes were inserted or deleted near the end of the previous
// block, p. It returns how far the input is surely that block's.
func (c *cursor) confirmEnd(p input.Placement) (claimed int64) {
	assumed := c.boundary.pos
	if _, ok := c.chooser.dueAtBoundary(); ok {
		return assumed // nothing has shifted
	}

	// The last header may itself have been edited.
	c.ahead.await(p.End()+input.MaxEdit, p)
	if end, ok := c.scanner.EditedEnd(p); ok && end != assumed {
		c.boundary.pos = end
		c.boundary.ifUnedited = assumed
		return min(assumed, end)
	}

	// Otherwise it may have moved, whole.
	trail := c.tracer.trace(p)
	if !trail.complete {
		return min(assumed, trail.claimed)
	}
	end := trail.claimed
	if trail.repeats {
		c.overlap.add(end-assumed, interval.Of(p.Start, end))
	}
	c.boundary.pos = end
	return end
}

// read moves past the block that next has returned. It returns its data, with zeros for what
// salvage has lost, or nil if that was given up whole. The data is valid until the cursor is next used.
func (c *cursor) read(p input.Placement) ([]byte, error) {
	a := c.repairer.try(p)
	// A block that decoded where it lies is whole, even if the input failed just after it.
	if !a.decodedInPlace() || c.decoder.err != nil {
		if err := c.repairer.failure(); err != nil {
			return nil, err
		}
	}

	atEnd := a.trail.latest(p)
	where := interval.Of(max(p.Start, c.window.Floor()), atEnd.End())
	if a.trail.repeats {
		c.overlap.add(atEnd.Start-p.Start, where)
	}
	shifted := p.Start != c.boundary.pos || !a.decodedInPlace()
	c.ledger.count(a.outcome, shifted || c.window.HasUnreadable(p.Extent()))
	c.moveBoundary(&a, atEnd)

	data, err := c.recoveredData(&a, where)
	if err != nil {
		return nil, err
	}
	c.accept(p.Header)
	return data, nil
}

// moveBoundary puts the boundary at the end of a block, and discards the input that is surely the block's.
func (c *cursor) moveBoundary(a *attempt, atEnd input.Placement) {
	c.boundary = boundary{pos: atEnd.End()}
	switch {
	case !a.outcome.OK:
		c.boundary.endNotFound = !a.trail.complete
		c.ahead.discard(a.trail.claimed)
	case a.outcome.Changed > 0 || !a.decodedInPlace():
		// confirmEnd will need the last header. If there is no trail yet, it may need all of the block.
		c.boundary.unconfirmed = atEnd
		c.ahead.discard(min(a.trail.claimed, atEnd.LastCopyPos()))
	default:
		c.ahead.discard(c.boundary.pos)
	}
}

// recoveredData returns the data of an attempt, as read does, and accounts for what is lost of it.
// where is the block's part of the input.
func (c *cursor) recoveredData(a *attempt, where interval.Interval[int64]) ([]byte, error) {
	if a.outcome.OK {
		return c.decoder.blocks.Data(), nil
	}
	cause := Corrupt
	if where.End > c.window.End() && c.window.Err() != nil {
		cause = Truncated
	}
	if a.skipped || !c.ledger.salvaging() {
		return nil, c.ledger.loseData(cause, interval.Of(0, int64(a.block.Length)), where)
	}
	for _, lost := range c.decoder.blocks.Salvage() {
		if err := c.ledger.loseData(cause, interval.Of(int64(lost.Start), int64(lost.End)), where); err != nil {
			return nil, err
		}
	}
	return c.decoder.blocks.Data(), nil
}

// accept moves the chain and the output past a block.
func (c *cursor) accept(h block.Header) {
	c.chain.accept(h)
	c.ledger.produced += int64(h.Length)
	c.decoder.forget()
}

// trust moves past the block that next has returned without decoding it, as if it had been repaired.
// The source must be able to seek.
func (c *cursor) trust(p input.Placement) {
	c.scanner.Jump(p.LastCopyPos())
	c.boundary = boundary{pos: p.End(), unconfirmed: p}
	c.accept(p.Header)
}

// markAt returns the mark for the block that next has returned.
func (c *cursor) markAt(p input.Placement) mark {
	return mark{block: p, floor: c.window.Floor(), output: c.ledger.produced, stored: c.chain.storedBefore(&p.Header)}
}

// resume puts the cursor where it would be if next had just returned a mark's block. The source must
// be able to seek.
func (c *cursor) resume(m mark) {
	c.scanner.Jump(m.floor)
	c.chain.resumeBefore(&m.block.Header, m.stored)
	c.boundary = boundary{pos: m.block.Start}
	c.ledger.produced = m.output
	c.decoder.forget()
}

// lend offers memory to decode into, as block.Decoder.Lend does.
func (c *cursor) lend(b []byte) { c.decoder.blocks.Lend(b) }

// releaseInput returns the buffers of the input to the pool. It leaves the latest data as it is.
func (c *cursor) releaseInput() {
	c.window.Release()
	c.aligner.release()
}

// release returns all the cursor's buffers to the pool.
func (c *cursor) release() {
	c.releaseInput()
	c.decoder.blocks.Release()
}
