package stream

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/rsmend/rsmend"
)

// A placement is a block and the position in the input at which it starts.
type placement struct {
	header
	start int64
}

func (p *placement) end() int64 {
	l := p.layout()
	return p.start + int64(l.size())
}

// A sighting is a copy of a header found in the input. Each copy knows its
// distance from the start of its block, so one is enough to place the block.
// But it may be false: the data may hold another stream, and damage may be a
// stray copy of real blocks.
type sighting struct {
	placement
	copy int
	pos  int64
}

// maxSightings bounds the memory and time spent on input that is all headers.
const maxSightings = 4096

// A scanner finds headers in a window.
type scanner struct {
	window
	code    *rsmend.Code
	scratch [headerSize]byte
	found   []sighting // ascending
	scanned int64      // every magic before this position has been tried
}

// at reads a header at pos. Unlike scan, it does not need the magic intact.
func (s *scanner) at(pos int64) (sighting, bool) {
	if copy(s.scratch[:], s.bytes(pos, headerSize)) == 0 {
		return sighting{}, false
	}
	h, n, ok := parseHeader(s.code, s.scratch[:])
	if !ok {
		return sighting{}, false
	}
	l := h.layout()
	return sighting{placement{h, pos - int64(l.copyOffset(n))}, n, pos}, true
}

// scan returns the headers from position from up to at least position to, or
// the first maxSightings of them. It forgets those before from.
func (s *scanner) scan(from, to int64) []sighting {
	passed, _ := slices.BinarySearchFunc(s.found, from, func(f sighting, pos int64) int { return cmp.Compare(f.pos, pos) })
	s.found = s.found[passed:]
	s.scanned = max(s.scanned, from, s.floor)
	s.reach(to + headerSize)
	to = min(to, s.end())
	for s.scanned < to && len(s.found) < maxSightings {
		text := s.held[s.scanned-s.floor : min(to+int64(len(magic))-1, s.end())-s.floor]
		i := bytes.Index(text, []byte(magic))
		if i < 0 {
			s.scanned = to
			break
		}
		pos := s.scanned + int64(i)
		if f, ok := s.at(pos); ok {
			s.found = append(s.found, f)
		}
		s.scanned = pos + 1
	}
	return s.found
}

// A trail is where the parts of a block lie when bytes may have been inserted
// or deleted. A segment is a copy of the header and the pieces up to the next.
type trail struct {
	starts   []int64 // by segment: the start of the block, as judged from there
	claimed  int64   // the input before this position is surely the block's
	complete bool    // the last copy of the header was found
}

// trace follows the copies of a block's header through the input.
func (s *scanner) trace(p placement) trail {
	l := p.layout()
	t := trail{starts: make([]int64, l.copies()), claimed: s.floor}
	// A shift of a whole block would mistake an identical stream that follows
	// for the rest of this one.
	maxShift := int64(l.size() / 2)
	start, latest := p.start, -1
	for n := range t.starts {
		f, ok := s.at(start + int64(l.copyOffset(n)))
		if !ok || f.header != p.header || f.copy != n || f.pos < t.claimed {
			found := s.scan(t.claimed, p.end()+maxShift)
			i := slices.IndexFunc(found, func(f sighting) bool { return f.header == p.header })
			if ok = i >= 0 && found[i].copy == n && found[i].start < p.start+maxShift; ok {
				f = found[i]
			}
		}
		if ok {
			start, latest, t.claimed = f.start, n, f.pos+headerSize
		}
		t.starts[n] = start
	}
	t.complete = latest == len(t.starts)-1

	// Claiming the intact pieces after the latest copy keeps any stream that is
	// stored in them from being taken for the next.
	for i := max(latest, 0) * segmentPieces; !t.complete && l.check > 0 && i < l.pieces(); i++ {
		row, strip := i/l.strips, i%l.strips
		pos, width := start+int64(l.pieceOffset(row, strip)), l.width(strip)
		if b := s.bytes(pos, width+checkSize); b != nil && checkErrors(b[:width], b[width:], p.digest, i) == 0 {
			t.claimed = max(t.claimed, pos+int64(len(b)))
		}
	}
	return t
}

// assemble copies the segments of a block from where t found them, reusing buf.
func (s *scanner) assemble(buf []byte, l *layout, t *trail) []byte {
	buf = resize(buf, l.size())
	end := len(buf)
	for n, start := range slices.Backward(t.starts) {
		offset := l.copyOffset(n)
		s.copyOut(buf[offset:end], start+int64(offset))
		end = offset
	}
	return buf
}
