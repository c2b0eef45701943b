package stream

import (
	"errors"
	"io"
	"slices"
	"sync"
)

// A ReaderAt reads the data of a protected stream, or of several joined end to end, from
// any offset. It repairs and checks the blocks that it needs as a [Reader] does, and keeps
// the latest four. Make one with [NewReaderAt]. It is safe for concurrent use, and needs
// no closing.
type ReaderAt struct {
	src       io.ReaderAt
	inputSize int64
	template  decoder
	onLoss    func(*DamageError)

	size     int64
	marks    []mark
	segments []Segment
	broken   *DamageError // the first damage after which offsets cannot be trusted

	mu    sync.Mutex
	slots [4]slot
	clock int64
	stats Stats
}

// A slot holds one block, or one gap between blocks.
type slot struct {
	start, end int64 // in the output; changed under both mutexes
	used       int64 // under the ReaderAt's

	mu      sync.Mutex
	decoder decoder
	data    []byte // nil in a gap
	losses  []*DamageError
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
	c, cfg, err := newCoder(opts)
	if err != nil {
		return nil, err
	}
	x := &ReaderAt{src: r, inputSize: size, onLoss: cfg.onLoss}
	x.template.coder, x.template.rebuilders = c, newRebuilders()
	if err := x.survey(); err != nil {
		return nil, err
	}
	if x.broken != nil && x.broken.Offset == 0 {
		return nil, x.broken
	}
	return x, nil
}

// newCursor returns a Reader that reads no more than it must, and uses d.
func (x *ReaderAt) newCursor(d *decoder) *Reader {
	if d.rebuilders == nil {
		d.coder, d.rebuilders = x.template.coder, x.template.rebuilders
		d.workers = slices.Clone(d.workers)
	}
	r := newReader(io.NewSectionReader(x.src, 0, x.inputSize), 0, d, nil)
	r.picky = x.onLoss == nil
	return r
}

// Size returns the length of the data.
func (x *ReaderAt) Size() int64 { return x.size }

// Segments describes the streams of the input, in order. The 65,536th takes in any more.
func (x *ReaderAt) Segments() []Segment { return slices.Clone(x.segments) }

// Stats returns the counts of the blocks that reads have decoded so far.
func (x *ReaderAt) Stats() Stats {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.stats
}

// ReadAt reads repaired data. Its errors are those of [Reader.Read].
func (x *ReaderAt) ReadAt(p []byte, offset int64) (done int, err error) {
	switch {
	case x.src == nil:
		return 0, errors.New("stream: ReaderAt was not made by NewReaderAt")
	case offset < 0:
		return 0, errors.New("stream: negative offset")
	}
	limit, beyond := x.size, io.EOF
	if x.broken != nil {
		limit, beyond = x.broken.Offset-1, x.broken
	}
	for done < len(p) && err == nil {
		at := offset + int64(done)
		if at >= limit {
			return done, beyond
		}
		var n int
		var losses []*DamageError
		n, losses, err = x.readBlock(p[done:][:min(int64(len(p)-done), limit-at)], at)
		for _, loss := range losses {
			x.onLoss(loss)
		}
		done += n
	}
	return done, err
}

// readBlock reads as far as one block goes, and returns the losses to report.
func (x *ReaderAt) readBlock(p []byte, offset int64) (n int, losses []*DamageError, err error) {
	s := x.slotFor(offset)
	s.mu.Lock()
	defer s.mu.Unlock()
	if offset < s.start || offset >= s.end {
		if err := x.load(s, offset); err != nil {
			return 0, nil, err
		}
	}
	p = p[:min(int64(len(p)), s.end-offset)]
	for _, loss := range s.losses {
		part := *loss
		if x.onLoss == nil {
			part.Offset, part.Length = s.start, s.end-s.start
			return 0, nil, &part
		}
		part.Offset = max(offset, loss.Offset)
		if part.Length = min(offset+int64(len(p)), loss.Offset+loss.Length) - part.Offset; part.Length > 0 {
			losses = append(losses, &part)
		}
	}
	if s.data == nil {
		clear(p)
	} else {
		copy(p, s.data[offset-s.start:])
	}
	return len(p), losses, nil
}

// slotFor returns the slot that holds an offset, or else the one that was used longest ago.
func (x *ReaderAt) slotFor(offset int64) *slot {
	x.mu.Lock()
	defer x.mu.Unlock()
	best := &x.slots[0]
	for i := range x.slots {
		if s := &x.slots[i]; s.start <= offset && offset < s.end {
			best = s
			break
		} else if s.used < best.used {
			best = s
		}
	}
	x.clock++
	best.used = x.clock
	return best
}

// load fills a slot with the block or the gap that has an offset.
func (x *ReaderAt) load(s *slot, offset int64) error {
	r := x.newCursor(&s.decoder)
	defer r.releaseInput()
	start, end, err := s.walk(x, r, offset)

	x.mu.Lock()
	defer x.mu.Unlock()
	s.start, s.end = start, end
	x.stats.Blocks, x.stats.Repaired = x.stats.Blocks+r.stats.Blocks, x.stats.Repaired+r.stats.Repaired
	x.stats.Failed, x.stats.Changed = x.stats.Failed+r.stats.Failed, x.stats.Changed+r.stats.Changed
	return err
}

func (s *slot) walk(x *ReaderAt, r *Reader, offset int64) (start, end int64, err error) {
	r.onLoss = func(e *DamageError) {
		if e.Length > 0 {
			s.losses = append(s.losses, e)
		}
	}
	s.data, s.losses = nil, nil
	p, ok := x.seek(r, offset)
	if !ok {
		p, err = r.locateQuickly()
	}
	for ; err == nil; p, err = r.locateQuickly() {
		if r.produced > offset {
			return start, r.produced, nil // find has reported a gap
		}
		s.losses, start, r.stats = nil, r.produced, Stats{}
		if end = start + int64(p.length); end > offset {
			if err = r.read(p); err == nil {
				s.data = r.data
				return start, end, nil
			}
		} else {
			err = r.pass(p)
		}
		if s.losses, start, r.stats = nil, end, (Stats{}); err != nil {
			break
		}
	}
	if isEOF(err) {
		// Blocks that a run was taken to hold are not where they were thought to be.
		err = r.damage(Missing, offset-r.produced, 1, r.expected, x.inputSize)
		if !isEOF(r.in.err) {
			err = r.in.err
		}
	}
	return 0, 0, err
}
