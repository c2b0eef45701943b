package stream

// When the next block is not simply where it should be, the Reader must decide
// which header to believe, and whether its block belongs at this point.

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

const (
	// maxGap bounds the zeros that one header can call for.
	maxGap = 1 << 40

	leastBlock = 2 * headerSize

	// spliceLookahead is how far past another stream's first block the current
	// stream may resume for that block to count as spliced in.
	spliceLookahead = 256 << 10
)

// follows reports whether h describes the block that is due.
func (r *Reader) follows(h *header) bool {
	if !r.open {
		return h.begins()
	}
	return r.sameStream(h) && h.offset == r.dueOffset() && h.link == r.previous.digest
}

func (r *Reader) started() bool { return r.previous.version == version }

func (r *Reader) sameStream(h *header) bool {
	return r.started() && h.version == version && h.id == r.previous.id
}

// dueOffset is the offset that the next block should have within its stream.
func (r *Reader) dueOffset() int64 {
	if !r.open {
		return 0
	}
	return r.previous.offset + int64(r.previous.length)
}

// storedBefore returns the least input that its stream fills before a block.
func (r *Reader) storedBefore(h *header) int64 {
	switch l := h.layout(); {
	case *h == r.previous:
		return r.stored - int64(l.size())
	case r.open && r.sameStream(h) && h.offset >= r.dueOffset():
		return r.stored + h.offset - r.dueOffset()
	}
	return h.offset
}

// restarts reports whether a header says that the open stream, or its twin, begins again.
// Bytes that were repeated can bring back any other header of a first block.
func (r *Reader) restarts(f *sighting) bool {
	return r.open && r.sameStream(&f.header) && f.begins() && (f.copy == 0 || f.start >= r.expected)
}

// passed reports whether a header is of an earlier block of the open stream.
func (r *Reader) passed(f *sighting) bool {
	return r.open && r.sameStream(&f.header) && f.offset < r.dueOffset()
}

// dueInPlace returns the block that is due, if its first header is where it should be.
func (r *Reader) dueInPlace() (placement, bool) {
	r.in.reach(r.expected + headerSize)
	f, ok := r.in.at(r.expected)
	return f.placement, ok && f.copy == 0 && r.follows(&f.header)
}

// find returns the next block that has a place in the output, or io.EOF.
func (r *Reader) find() (placement, error) {
	if err := r.settle(); err != nil {
		return placement{}, err
	}
	for {
		// The rest of a torn block may never come.
		if r.expected <= r.in.end() {
			if p, ok := r.dueInPlace(); ok && r.try(p).ok {
				return p, nil
			}
		}
		p, found, err := r.locate()
		if err != nil {
			return p, err
		}
		if !found {
			r.followedAt(r.in.end())
			return p, r.finish()
		}
		r.followedAt(p.start)
		if admitted, err := r.admit(p); admitted || err != nil {
			return p, err
		}
	}
}

// locate finds the next block, or else reads to the end of the input.
func (r *Reader) locate() (p placement, found bool, err error) {
	if !r.open && r.in.end() == r.expected && !r.in.reach(r.expected+1) {
		return p, false, r.failure()
	}
	if r.in.floor == 0 && r.opening == nil {
		r.opening = slices.Clone(r.in.held[:min(len(r.in.held), headerSize)])
	}
	for {
		horizon := max(r.expected, r.in.floor) + maxBlockSize
		sightings, due := r.gather(horizon)
		if err := r.failure(); err != nil {
			return p, false, err
		}
		if due {
			return sightings[len(sightings)-1].placement, true, nil
		}
		if p, found = r.choose(sightings); found {
			return p, true, nil
		}
		// Some is kept, so as not to part a block's first header from its second.
		switch n := len(sightings); {
		case n >= shortHorizon && sightings[n/2].pos > r.in.floor:
			r.discard(sightings[n/2].pos)
		case r.in.scanned < horizon && !r.in.read(r.in.end()+readStep):
			return p, false, r.failure()
		case r.in.scanned < horizon:
		case !r.started() && r.picky:
			return p, false, r.notAStream(fmt.Sprintf(": no header in its first %d bytes", r.in.scanned))
		default:
			r.discard(horizon - 2*segmentPieces*stripColumns)
		}
	}
}

// gather collects sightings up to a position. It stops at one of the block that is due,
// if that proves sound and has no rival, so that a damaged header holds nothing up.
func (r *Reader) gather(to int64) (sightings []sighting, due bool) {
	sightings = r.gathered[:0]
	defer func() { r.gathered = sightings }()
	there, isThere := r.in.at(r.expected)
	if isThere && string(r.in.bytes(there.pos, len(magic))) != magic {
		sightings = append(sightings, there)
	}
	contested := isThere && !r.follows(&there.header)
	for f := range r.sightings(r.in.floor, to, r.previous.id) {
		sightings = append(sightings, f)
		r.again = r.again || r.passed(&f) && f.pos >= r.expected
		due = r.follows(&f.header) && (r.open || r.mayEndAt(f.start) || r.editedStart(f.placement, r.expected))
		if due && !contested && r.credit > 0 && r.try(f.placement).ok {
			return sightings, true
		}
		contested = contested || due || f.start == r.expected || r.restarts(&f)
		if r.open && r.sameStream(&f.header) && f.start == r.expected && f.isLast() {
			break // nothing can outvote that any more
		}
	}
	return sightings, false
}

// choose picks the next block. A false sighting seldom agrees with the expected
// position, with the current stream or with another sighting, so those are the
// tests, in that order.
func (r *Reader) choose(sightings []sighting) (placement, bool) {
	// Within so short a range, a start and a digest tell blocks apart.
	tally := make(map[[2]uint64]int, len(sightings))
	key := func(f *sighting) [2]uint64 { return [2]uint64{uint64(f.start), f.digest ^ uint64(f.version)} }
	for i := range sightings {
		tally[key(&sightings[i])]++
	}
	for i := range sightings {
		sightings[i].votes = tally[key(&sightings[i])]
	}
	// A tie goes to the later sighting: the first copy is the one that a stray
	// write of another stream's beginning replaces.
	mostVoted := func(eligible func(*sighting) bool) (best sighting, found bool) {
		for i := range sightings {
			if f := &sightings[i]; eligible(f) && f.votes >= best.votes {
				best, found = *f, true
			}
		}
		return best, found
	}
	// A block that lies inside a better attested one is just the data of that one.
	outermost := func(inner sighting) placement {
		outer, _ := mostVoted(func(f *sighting) bool {
			return f.id != inner.id && f.start <= inner.pos && inner.pos < f.end()
		})
		if outer.votes > inner.votes {
			return outer.placement
		}
		return inner.placement
	}

	if f, ok := mostVoted(func(f *sighting) bool { return r.mayEndAt(f.start) }); ok {
		if r.open && r.sameStream(&f.header) {
			return f.placement, true
		}
		return outermost(f), true
	}
	// Bytes that were repeated bring back headers whose turn has passed. They count
	// only if the whole stream starts again.
	stale := func(f *sighting) bool {
		return r.passed(f) && (!r.restarts(f) || f.votes == 1)
	}
	for _, f := range sightings {
		if r.open && r.sameStream(&f.header) && !stale(&f) {
			return f.placement, true
		}
	}
	for _, f := range sightings {
		if f.votes > 1 && !stale(&f) || f.version != version {
			return outermost(f), true
		}
	}
	return placement{}, false
}

// admit accounts for whatever lies between the previous block and p. If p has
// no place in the output, admit moves past it and returns false.
func (r *Reader) admit(p placement) (bool, error) {
	if p.version != version {
		return false, fmt.Errorf("%w: version %d at input byte %d, and this reader knows only version %d",
			ErrVersion, p.version, p.start, version)
	}
	same, gap := r.sameStream(&p.header), p.offset-r.dueOffset()
	switch {
	case r.torn && p.header == r.previous && gap > 0:
		// This is the rest of a last block, after a long insertion. Taking it for
		// a second stream would add as many zeros as the first had data.
		return false, r.skip(p, Repeated)
	case r.follows(&p.header) && r.open && p.start-r.expected >= r.stored+leastBlock:
		// There is room for this stream's end, and for another that began in the same way.
		return true, r.lose(Unrecognized, 0, 0, r.expected, p.start)
	case r.follows(&p.header) && (r.open || p.start == r.expected || r.editedStart(p, r.expected)):
		if r.again {
			r.noteOverlap(p.start-r.expected, r.expected, p.start)
		}
		return true, nil

	// Nothing vouches for what lay at the edge of a stream, where other streams
	// may have been joined on. So a change of length there is never a repair.
	case !r.open && gap == 0 && p.start > r.expected:
		return true, r.lose(Unrecognized, 0, 0, r.expected, p.start)
	case !r.open && gap == 0:
		return true, r.lose(Truncated, 0, 0, p.start, p.start)
	case !same && p.offset == 0 && !r.resumesAfter(p):
		return true, r.lose(Truncated, 0, 0, r.expected, p.start)

	case same && (gap < 0 || !r.open && p.start <= r.expected):
		return false, r.skip(p, Repeated)
	case r.open && (!same || gap == 0):
		return false, r.skip(p, Foreign)
	case gap > maxGap:
		return false, r.damage(Missing, 0, gap, r.expected, p.start)
	}
	if err := r.lose(Missing, 0, gap, r.expected, p.start); err != nil {
		return false, err
	}
	r.zeros += gap
	r.produced += gap
	r.expected = p.start
	return true, nil
}

// resumesAfter reports whether the current stream goes on soon after p.
func (r *Reader) resumesAfter(p placement) bool {
	for f := range r.sightings(p.start+1, p.end()+spliceLookahead, r.previous.id) {
		if r.sameStream(&f.header) {
			return true
		}
	}
	return false
}

func (r *Reader) skip(p placement, cause Cause) error {
	t, from := r.trace(p), max(p.start, r.in.floor)
	ending := t.ending(p.header)
	r.expected = ending.end()
	r.discard(max(t.claimed, r.in.floor+1))
	return r.lose(cause, 0, 0, from, r.expected)
}

// finish judges the end of the input, when no block is left in it.
func (r *Reader) finish() error {
	end := r.in.end()
	cause := Truncated
	switch {
	case r.open || end < r.expected:
	case end == r.expected && r.started():
		return io.EOF
	case r.endsInHeader():
	case !r.started() && !isEOF(r.in.err):
		return r.in.err
	case !r.started():
		return r.notAStream("")
	default:
		cause = Unrecognized
	}
	if err := r.lose(cause, 0, 0, r.expected, end); err != nil {
		return err
	}
	return io.EOF
}

// endsInHeader reports whether the rest of the input could be the beginning of
// a header.
func (r *Reader) endsInHeader() bool {
	n := r.in.end() - r.expected
	return n < headerSize && strings.HasPrefix(magic, string(r.in.bytes(r.expected, min(int(n), len(magic)))))
}

// notAStream returns ErrFormat with some detail, or with the cause if the magic shows it.
func (r *Reader) notAStream(detail string) error {
	start := strings.ReplaceAll(string(r.opening), "\x00", "")
	before, after, found := strings.Cut(start, magic[1:len(magic)-1])
	switch {
	case !found || len(before) > len("\xff\xfe\xef\xbf\xbd") || strings.HasPrefix(string(r.opening), magic):
	case before == magic[:1] && strings.HasPrefix(after, "\r"):
		detail = ": it was one, but its line ends have been converted as if it were text; copy it again in binary mode"
	case before != magic[:1] && before != "":
		detail = ": it was one, but its character set has been converted as if it were text; copy it again in binary mode"
	}
	if detail == "" {
		return ErrFormat
	}
	return fmt.Errorf("%w%s", ErrFormat, detail)
}
