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

	// spliceLookahead is how far past another stream's first block the current
	// stream may resume for that block to count as spliced in.
	spliceLookahead = 256 << 10
)

// follows reports whether h describes the block that is due.
func (r *Reader) follows(h *header) bool {
	if !r.open {
		return h.version == version && h.offset == 0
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

// locate finds the next block, or else reads to the end of the input.
func (r *Reader) locate() (p placement, found bool, err error) {
	if !r.open && !r.in.reach(r.expected+1) && r.in.end() == r.expected {
		return placement{}, false, r.in.failure()
	}
	for {
		sightings := r.in.scan(r.in.floor, max(r.expected, r.in.floor)+maxBlockSize)
		if err := r.in.failure(); err != nil {
			return placement{}, false, err
		}
		if f, ok := r.in.at(r.expected); ok && !slices.Contains(sightings, f) {
			sightings = append([]sighting{f}, sightings...)
		}
		if p, found = r.choose(sightings); found || !r.in.reach(r.in.scanned+1) {
			return p, found, r.in.failure()
		}
		if !r.started() && r.onLoss == nil {
			return placement{}, false, fmt.Errorf("%w: no header in its first %d bytes", ErrFormat, r.in.scanned)
		}
		r.in.discard(r.in.scanned)
	}
}

// choose picks the next block. A false sighting seldom agrees with the expected
// position, with the current stream or with another sighting, so those are the
// tests, in that order.
func (r *Reader) choose(sightings []sighting) (placement, bool) {
	votes := make(map[placement]int)
	for _, f := range sightings {
		votes[f.placement]++
	}
	// A tie goes to the later sighting: the first copy is the one that a stray
	// write of another stream's beginning replaces.
	mostVoted := func(eligible func(*sighting) bool) (best sighting, found bool) {
		for i := range sightings {
			if f := &sightings[i]; eligible(f) && votes[f.placement] >= votes[best.placement] {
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
		if votes[outer.placement] > votes[inner.placement] {
			return outer.placement
		}
		return inner.placement
	}

	if f, ok := mostVoted(func(f *sighting) bool { return f.start == r.expected }); ok {
		if r.open && r.sameStream(&f.header) {
			return f.placement, true
		}
		return outermost(f), true
	}
	for _, f := range sightings {
		if r.open && r.sameStream(&f.header) {
			return f.placement, true
		}
	}
	for _, f := range sightings {
		if votes[f.placement] > 1 || f.version != version {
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
	case r.follows(&p.header) && (r.open || p.start == r.expected):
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
	case r.torn && p.header == r.previous && gap > 0:
		// This is the rest of a last block, after a long insertion. Taking it for
		// a second stream would add as many zeros as the first had data.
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
	return slices.ContainsFunc(r.in.scan(r.in.floor, p.end()+spliceLookahead), func(f sighting) bool {
		return f.pos > p.start && f.pos < p.end()+spliceLookahead && r.sameStream(&f.header)
	})
}

func (r *Reader) skip(p placement, cause Cause) error {
	l := p.layout()
	t := r.in.trace(p)
	from := max(p.start, r.in.floor)
	r.pass(&l, &t)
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
	case !r.started():
		return ErrFormat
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
