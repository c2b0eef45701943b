package stream

// Following a block through inserted and deleted bytes. Each copy of its header says
// where the block starts. Where two neighbours disagree, the pieces between them lie as
// the first says up to some point, and as the second says after it.

const (
	// maxRepeat is the longest insertion into a block that is not a stream's last. A last
	// block takes half its size, or an identical stream that follows would pass for its rest.
	maxRepeat = 4 << 20

	// maxSplits bounds the attempts on a block whose checks do not show where it shifts.
	maxSplits = 81

	// maxEdge is the most bytes inserted or deleted that are repaired in a stream's very
	// first or last header.
	maxEdge = 8
)

// An anchor is a copy of a header that was found, and the start that it implies.
type anchor struct {
	copy  int
	start int64
}

// A trail is where the parts of a block lie.
type trail struct {
	anchors  []anchor // at least one, ascending
	claimed  int64    // the input before this position is surely the block's
	complete bool     // the last copy of the header was found
	again    bool     // some of the stream came twice on the way
}

// ending returns the block as its end places it.
func (t *trail) ending(h header) placement { return placement{h, t.anchors[len(t.anchors)-1].start} }

// trace follows the copies of a block's header through the input.
func (r *Reader) trace(p placement) trail {
	l := p.layout()
	t := trail{claimed: r.in.floor}
	here, ahead, exhausted := p, sighting{copy: -1}, false
	for n := range l.copies() {
		pos := here.start + int64(l.copyOffset(n))
		if pos < t.claimed || !r.await(pos+headerSize, here) || !r.in.inPlace(here, n) {
			if !exhausted && (ahead.copy < n || ahead.pos < t.claimed) {
				var found bool
				ahead, found = r.nextCopy(p, n, &t)
				exhausted = !found
			}
			if exhausted && (r.credit <= 0 || pos > r.in.end()) {
				break
			} else if exhausted || ahead.copy > n {
				continue
			}
			t.again = t.again || r.echoes(t.claimed-headerSize, ahead.pos+headerSize, ahead.start-here.start)
			here, pos = ahead.placement, ahead.pos
		}
		t.anchors, t.claimed, t.complete = append(t.anchors, anchor{n, here.start}), pos+headerSize, n == l.copies()-1
	}
	if t.anchors == nil {
		t.anchors = []anchor{{0, p.start}}
	}

	// Claiming the intact pieces after the latest copy keeps any stream that is
	// stored in them from being taken for the next.
	for i := t.anchors[len(t.anchors)-1].copy * segmentPieces; !t.complete && l.check > 0 && i < l.pieces() && r.credit > 0; i++ {
		pos := here.start + int64(l.offsetOf(i))
		if r.spend(stripColumns / 4); pos >= r.in.end() {
			break
		} else if r.passes(here, &l, i) {
			t.claimed = max(t.claimed, pos+int64(l.width(i%l.strips)+checkSize))
		}
	}
	return t
}

// nextCopy returns the first copy of a block's header, past what a trail has claimed, whose
// number is at least n. Lower ones are repeats.
func (r *Reader) nextCopy(p placement, n int, t *trail) (sighting, bool) {
	l, from := p.layout(), t.claimed
	shift := int64(l.size() / 2)
	if !p.last {
		// A longer shift has room for this stream's end, and for a twin's beginning.
		shift = min(maxRepeat, r.storedBefore(&p.header)+int64(l.size())+leastBlock)
	}
	for f := range r.sightings(from, p.end()+shift, p.id) {
		switch {
		case f.header == p.header && f.copy >= n:
			// After a stream's first block has been read, its first header begins it again.
			restarts := f.copy == 0 && p.begins() && p.header == r.previous && f.pos >= max(from, p.start)+headerSize
			return f, f.start < p.start+shift && !restarts
		case f.id != p.id || f.pos < p.end() && f.start != p.start && f.header != p.header:
			// It is data, or a stray write.
		case f.begins() && f.copy == 0, f.offset > p.offset:
			return f, false // the stream starts again, or goes on
		default:
			t.again = true
		}
	}
	return sighting{}, false
}

// passes reports whether piece i of a block is intact where a placement has it.
func (r *Reader) passes(p placement, l *layout, i int) bool {
	width := l.width(i % l.strips)
	b := r.in.bytes(p.start+int64(l.offsetOf(i)), width+checkSize)
	return b != nil && checkErrors(b[:width], b[width:], p.digest, i) == 0
}

// A shift is where a block's alignment changes: before some piece from first to last.
type shift struct {
	first, last int
	start       int64 // of the block, for the pieces after
}

// shifts narrows down each change of alignment as far as the checks allow.
func (r *Reader) shifts(h header, t *trail) (shifts []shift) {
	l := h.layout()
	for k, after := range t.anchors[1:] {
		before := t.anchors[k]
		if before.start == after.start {
			continue
		}
		s := shift{before.copy * segmentPieces, min(after.copy*segmentPieces, l.pieces()), after.start}
		for i, end := s.first, s.last; l.check > 0 && i < end; i++ {
			if r.passes(placement{h, before.start}, &l, i) {
				s.first, s.last = i+1, end
			} else if s.last == end && r.passes(placement{h, after.start}, &l, i) {
				s.last = i
			}
		}
		shifts = append(shifts, s)
	}
	return shifts
}

// decodeTraced tries places for the shifts until the digest holds. One that is off by a
// few rows costs that many errors in each codeword, so a few places are enough.
func (r *Reader) decodeTraced(h header, t *trail) (result outcome) {
	l, shifts := h.layout(), r.shifts(h, t)
	step := max(1, h.parity/4) * max(1, l.strips)
	r.assembled = resize(r.assembled, l.size())
	for try := 0; try < maxSplits && !result.ok; try++ {
		from, start, digits := 0, t.anchors[0].start, try
		for _, s := range shifts {
			places := (s.last-s.first)/step + 1
			piece := s.first + (s.last-s.first)%step/2 + (digits+places/2)%places*step
			to := max(from, l.offsetOf(piece))
			r.in.copyOut(r.assembled[from:to], start+int64(from))
			from, start, digits = to, s.start, digits/places
		}
		if digits > 0 || try > 0 && shifts == nil {
			break
		}
		r.in.copyOut(r.assembled[from:], start+int64(from))
		result = r.decode(h, r.assembled)
	}
	return result
}

// editedStart reports whether a block starts at pos, with a few bytes inserted into
// its first header or deleted from it.
func (r *Reader) editedStart(p placement, pos int64) bool {
	shift := p.start - pos
	if max(shift, -shift) > maxEdge || string(r.in.bytes(pos, 1)) != magic[:1] {
		return false
	}
	_, edited := compareEnds(r.headerCopy(p.header, 0), r.in.bytes(pos, headerSize+int(shift)))
	return edited
}

// editedEnd returns the end of a block with a few bytes inserted into its last header or
// deleted from it, or from just before it.
func (r *Reader) editedEnd(p placement) (end int64, ok bool) {
	l, best := p.layout(), 0
	want := r.headerCopy(p.header, l.copies()-1)
	r.await(p.end()+maxEdge, p)
	for shift := -maxEdge; shift <= maxEdge; shift++ {
		suffix, edited := compareEnds(want, r.in.bytes(p.end()-headerSize, headerSize+shift))
		if suffix > best && (edited || suffix >= headerSize/2) {
			end, best = p.end()+int64(shift), suffix
		}
	}
	return end, best > 0
}

// compareEnds returns how many last bytes a and b share, and whether they differ by one
// insertion or deletion, which cannot have been at either end.
func compareEnds(a, b []byte) (suffix int, edited bool) {
	n, prefix := min(len(a), len(b)), 0
	for prefix < n && a[prefix] == b[prefix] {
		prefix++
	}
	for suffix < n && a[len(a)-1-suffix] == b[len(b)-1-suffix] {
		suffix++
	}
	return suffix, len(a) != len(b) && prefix+suffix >= n && prefix < n && suffix < n
}

func (r *Reader) headerCopy(h header, n int) []byte {
	b := make([]byte, headerSize)
	if h.putFields(b, n); r.in.code.Encode(b) != nil {
		return nil
	}
	return b
}
