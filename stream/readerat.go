package stream

import (
	"errors"
	"io"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream/internal/block"
)

// A ReaderAt reads the data of a protected stream, or of several joined end to end, from
// any offset. It repairs and checks the blocks that it needs as a [Reader] does, and keeps
// the latest four. Make one with [NewReaderAt]. It is safe for concurrent use, and needs
// no closing.
type ReaderAt struct {
	source sourceAt
	index  index
	cache  blockCache
}

// A sourceAt is an input that can be read anywhere, and the means to start cursors on it. It never changes.
type sourceAt struct {
	src    io.ReaderAt
	size   int64
	config *config
	coder  block.Coder
	blocks *block.Decoder // is only forked, so that all the decoders share their tables
}

// newCursor returns a cursor at the start of the input, which salvages, and reads no more than it must.
func (s *sourceAt) newCursor(blocks *block.Decoder, report func(*DamageError)) *cursor {
	return newCursor(s.config, cursorSetup{
		src:       io.NewSectionReader(s.src, 0, s.size),
		readAhead: 0,
		coder:     s.coder,
		blocks:    blocks,
		report:    report,
	})
}

// NewReaderAt returns a ReaderAt for the size bytes of r. It walks the headers to learn
// the data's size. That reads a few dozen for each stream, however long, and two more for
// each block that was flushed; a block that has lost one of those, or has shifted, is read whole.
//
// Damage to a block fails the reads that need that block. Damage that may hide whole
// streams, such as truncation, leaves the offsets after it unknown. It fails the reads of
// those, and of the byte before, so that nobody reads to the end without an error.
//
// With [WithSalvage], NewReaderAt reports damage of the second kind. A read gives zeros for
// what is lost, reports that part, and succeeds; reads that overlap in time report at once.
func NewReaderAt(r io.ReaderAt, size int64, opts ...Option) (*ReaderAt, error) {
	if r == nil || size < 0 {
		return nil, errors.New("stream: nil io.ReaderAt, or a negative size")
	}
	cfg, coder, err := newConfig(opts)
	if err != nil {
		return nil, err
	}
	x := &ReaderAt{source: sourceAt{src: r, size: size, config: cfg, coder: coder, blocks: coder.NewDecoder()}}
	if err := survey(&x.source, &x.index); err != nil {
		return nil, err
	}
	if firstBreak := x.index.firstBreak; firstBreak != nil && firstBreak.Offset == 0 {
		return nil, firstBreak // nothing could be read
	}
	return x, nil
}

// Size returns the length of the data.
func (x *ReaderAt) Size() int64 { return x.index.size }

// Segments describes the streams of the input, in order. The 65,536th takes in any more.
func (x *ReaderAt) Segments() []Segment { return slices.Clone(x.index.segments) }

// Stats returns the counts of the blocks that reads have decoded so far.
func (x *ReaderAt) Stats() Stats { return x.cache.totals() }

// ReadAt reads repaired data. Its errors are those of [Reader.Read].
func (x *ReaderAt) ReadAt(p []byte, offset int64) (done int, err error) {
	switch {
	case x.source.src == nil:
		return 0, errors.New("stream: ReaderAt was not made by NewReaderAt")
	case offset < 0:
		return 0, errors.New("stream: negative offset")
	}
	limit, errAtLimit := x.index.readable()
	for done < len(p) {
		at := offset + int64(done)
		if at >= limit {
			return done, errAtLimit
		}
		wanted := min(int64(len(p)-done), limit-at)
		n, losses, err := x.readBlock(p[done:][:wanted], at)
		if err != nil {
			return done, err
		}
		// No lock is held now, so the report may itself read.
		for _, loss := range losses {
			x.source.config.report(loss)
		}
		done += n
	}
	return done, nil
}

// readBlock reads as far as one block goes, and returns the losses to report.
func (x *ReaderAt) readBlock(p []byte, offset int64) (n int, losses []*DamageError, err error) {
	s := x.cache.slotFor(offset)
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.output.Contains(offset) {
		if err := x.load(s, offset); err != nil {
			return 0, nil, err
		}
	}
	if len(s.losses) > 0 && !x.source.config.salvaging() {
		return 0, nil, s.losses[0].withData(s.output) // as for a Reader, all of the block is lost
	}
	p = p[:min(int64(len(p)), s.output.End-offset)]
	s.copyOut(p, offset)
	return len(p), s.lossesIn(interval.At(offset, int64(len(p)))), nil
}

// load fills a slot with the block or the gap that has an offset. After an error, the slot is empty.
func (x *ReaderAt) load(s *slot, offset int64) error {
	if s.blocks == nil {
		s.blocks = x.source.blocks.Fork()
	}
	s.data = nil
	s.losses = nil
	c := x.source.newCursor(s.blocks, s.noteLoss)
	defer c.releaseInput()

	output, err := x.walkTo(offset, c, s)
	if err != nil {
		x.cache.noteLoaded(s, interval.Interval[int64]{}, Stats{})
		return err
	}
	x.cache.noteLoaded(s, output, c.ledger.stats)
	return nil
}

// walkTo skims from the nearest mark to the block or the gap that has an offset, and returns its part of
// the output. It leaves the slot with the data and the losses of that, and the cursor with its statistics.
func (x *ReaderAt) walkTo(offset int64, c *cursor, s *slot) (output interval.Interval[int64], err error) {
	skimmer := newSkimmer(c)
	p, err := skimmer.startBefore(&x.index, offset)
	var passed int64 // where in the output the latest block that was passed ends
	for err == nil {
		output = interval.At(c.ledger.produced, int64(p.Length))
		if offset < output.Start {
			return interval.Of(passed, output.Start), nil // a gap, whose loss next has reported
		}
		s.losses = nil
		if output.Contains(offset) {
			s.data, err = c.read(p)
			return output, err
		}
		if err := skimmer.pass(p); err != nil {
			return output, err
		}
		passed = output.End
		s.losses = nil
		c.ledger.stats = Stats{}
		p, err = skimmer.next()
	}
	if isEOF(err) {
		// Blocks that a run was taken to hold are not where they were thought to be.
		wanted := interval.At(offset-c.ledger.produced, 1)
		err = c.ledger.describe(Missing, wanted, interval.Of(c.boundary.pos, x.source.size))
	}
	return output, err
}
