package stream

// Finding blocks without reading them. Offsets in headers count within one stream, and
// two streams can have one id, so no search by halves is safe: the headers are walked
// in order. But a run of equal blocks can be crossed in a few steps.

import (
	"sort"
)

const (
	// A read walks over at most so much input from a mark, until there are too many.
	markSpacing = 16 << 10
	maxMarks    = 1 << 16
)

// A mark is a block from which a Reader can be started.
type mark struct {
	placement
	floor  int64 // the input before this belongs to earlier blocks
	output int64 // the offset of its data in the output
	stored int64 // as storedBefore
	run    int64 // how many blocks of the same shape follow it
}

// A Segment describes one of the streams in an input.
type Segment struct {
	Offset, Length           int64 // of its data, in the output
	InputOffset, InputLength int64
	Parity                   int // of its first block, as for WithParity

	_ struct{} // so that fields can be added
}

// skim passes a block without decoding it, if its last header is in place.
func (r *Reader) skim(p placement) bool {
	tail := p.end() - headerSize
	if tail < r.in.floor {
		return false
	}
	if floor := r.in.floor; !r.peekAt(tail, p) {
		r.in.jump(floor)
		return false
	}
	r.in.jump(tail)
	r.expected, r.torn, r.loose, r.latest = p.end(), false, p, attempt{}
	r.accept(p.header)
	return true
}

// peekAt reports whether a header of p is at pos. It may move the floor there.
func (r *Reader) peekAt(pos int64, p placement) bool {
	if pos > r.in.end() {
		r.in.jump(pos)
	}
	r.in.reach(pos + headerSize)
	f, ok := r.in.at(pos)
	return ok && f.placement == p
}

// locateQuickly is find, but takes a header that is where it should be on trust.
func (r *Reader) locateQuickly() (placement, error) {
	if err := r.settle(); err != nil {
		return placement{}, err
	}
	if r.expected <= r.in.end() {
		if p, ok := r.dueInPlace(); ok {
			l, floor := p.layout(), r.in.floor
			whole := r.peekAt(p.start+int64(l.copyOffset(l.copies()-1)), p)
			if r.in.jump(floor); whole {
				return p, nil
			}
		}
	}
	return r.find()
}

// pass moves beyond a block, by decoding it if need be.
func (r *Reader) pass(p placement) error {
	if r.latest.placement != p && r.skim(p) {
		return nil
	}
	return r.read(p)
}

// along returns block k of the run that starts with p, if either end of it is in place.
func (r *Reader) along(p placement, k int64) (placement, bool) {
	l := p.layout()
	start := p.start + k*int64(l.size())
	for _, pos := range [...]int64{start + int64(l.size()) - headerSize, start} {
		r.in.jump(pos)
		r.in.reach(pos + headerSize)
		f, ok := r.in.at(pos)
		if ok && f.start == start && f.id == p.id && f.offset == p.offset+k*int64(p.length) && f.length == p.length && f.parity == p.parity {
			return f.placement, true
		}
	}
	return placement{}, false
}

// gallop returns a late block of the run that starts with p, and its number.
func (r *Reader) gallop(p placement, size int64) (last placement, k int64) {
	last = p
	room := (size-p.start)/(p.end()-p.start) - 1
	for step, growing := int64(1), true; step > 0; {
		if k+step <= room {
			if next, ok := r.along(p, k+step); ok {
				if last, k = next, k+step; growing {
					step *= 2
				}
				continue
			}
		}
		step, growing = step/2, false
	}
	return last, k
}

// resume sets a Reader to be about to read p, which is k blocks after a mark.
func (r *Reader) resume(m *mark, p placement, k int64) {
	if k == 0 {
		r.in.jump(m.floor)
	} else {
		r.in.jump(p.start)
	}
	r.previous, r.open = header{version: version, id: p.id, digest: p.link, offset: p.offset}, !p.begins()
	r.expected, r.produced, r.stored = p.start, m.output+k*int64(p.length), m.stored+p.start-m.start
	r.latest, r.loose, r.torn = attempt{}, placement{}, false
}

// survey walks the whole input.
func (x *ReaderAt) survey() error {
	r, spacing := x.newCursor(new(decoder)), int64(markSpacing)
	defer r.releaseInput()
	defer r.decoder.release()
	var located bool // so that a loss is not a block's own
	var gap *DamageError
	r.onLoss = func(e *DamageError) {
		switch {
		case located:
		case e.Cause == Missing && r.open && e.InputLength-e.Length < r.stored+leastBlock: // no room for a twin
		case e.Cause == Missing:
			gap = e
		default:
			x.noteBreak(e)
		}
	}
	for {
		located, gap = false, nil
		alike := r.previous
		p, err := r.locateQuickly()
		if x.size = r.produced; isEOF(err) && isEOF(r.in.err) {
			return nil
		} else if isEOF(err) {
			return r.in.err
		} else if err != nil {
			return err
		}
		if gap != nil && !p.fills(gap) {
			x.noteBreak(gap)
		}
		x.noteSegment(p, r)
		m := mark{placement: p, floor: r.in.floor, output: r.produced, stored: r.storedBefore(&p.header)}
		// Two blocks of one shape suggest a run.
		if r.open && !p.last && alike.length == p.length && m.floor == p.start {
			var last placement
			last, m.run = r.gallop(p, x.inputSize)
			r.resume(&m, last, m.run)
			p = last
		}
		if n := len(x.marks); n == 0 || m.run > 0 || m.start-x.marks[n-1].start >= spacing {
			x.marks = append(x.marks, m)
		}
		if len(x.marks) == maxMarks {
			for i := range maxMarks / 2 {
				x.marks[i] = x.marks[2*i]
			}
			x.marks, spacing = x.marks[:maxMarks/2], 2*spacing
		}
		located = true
		if err := r.pass(p); err != nil {
			return err
		}
		s := &x.segments[len(x.segments)-1]
		s.Length, s.InputLength = r.produced-s.Offset, min(r.expected, x.inputSize)-s.InputOffset
	}
}

// fills reports whether the blocks that p's stream has lost before p account for all
// the input that was passed over. Otherwise whole streams may have been lost there too.
func (p *placement) fills(gap *DamageError) bool {
	if p.length > 0 && gap.Length%int64(p.length) == 0 && gap.Length/int64(p.length)*(p.end()-p.start) == gap.InputLength {
		return true
	}
	for _, length := range [...]int64{gap.Length, int64(maxRows-p.parity) * fullColumns} {
		if length <= maxBlockSize && gap.Length%length == 0 {
			if l := newLayout(int(length), p.parity); gap.Length/length*int64(l.size()) == gap.InputLength {
				return true
			}
		}
	}
	return false
}

// noteBreak takes damage after which offsets cannot be trusted.
func (x *ReaderAt) noteBreak(e *DamageError) {
	if x.onLoss != nil {
		x.onLoss(e)
	} else if x.broken == nil && e.Cause != Foreign {
		x.broken = e
	}
}

func (x *ReaderAt) noteSegment(p placement, r *Reader) {
	if (!r.open || p.begins()) && len(x.segments) < maxMarks {
		x.segments = append(x.segments, Segment{Offset: r.produced - p.offset, InputOffset: max(0, p.start), Parity: p.parity})
	}
}

// seek sets a Reader to be about to read a block that starts at or before an offset of
// the output, and returns it. If it can, it takes the block before the one that has the
// offset, so that the link between them is checked.
func (x *ReaderAt) seek(r *Reader, offset int64) (p placement, ok bool) {
	i := sort.Search(len(x.marks), func(i int) bool { return x.marks[i].output > offset }) - 1
	if i < 0 {
		return p, false
	}
	m := x.marks[i]
	for k := min(m.run, (offset-m.output)/int64(max(1, m.length))-1); k > 0; k-- {
		if p, ok = r.along(m.placement, k); ok {
			r.resume(&m, p, k)
			return p, true
		}
	}
	r.resume(&m, m.placement, 0)
	return m.placement, true
}
