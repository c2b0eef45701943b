package stream

import (
	"bytes"
	"sort"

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
	copy   int
	pos    int64
	tested bool // by caughtUp
	votes  int  // for choose: how many sightings agree on the placement
}

// isLast reports whether the sighting is of the copy that ends its block.
func (f *sighting) isLast() bool { return f.pos+headerSize == f.end() }

// maxSightings bounds the memory spent on input that is all headers.
const maxSightings = 4096

// A scanner finds headers in what a window holds. It never reads.
type scanner struct {
	window
	code    *rsmend.Code
	scratch [headerSize]byte
	found   []sighting // ascending, from the floor on
	scanned int64      // every magic before this position has been tried
}

// at returns the header at pos. Unlike scan, it does not need the magic intact.
func (s *scanner) at(pos int64) (sighting, bool) {
	if copy(s.scratch[:], s.bytes(pos, headerSize)) == 0 {
		return sighting{}, false
	}
	h, n, ok := parseHeader(s.code, s.scratch[:])
	if !ok {
		return sighting{}, false
	}
	l := h.layout()
	return sighting{placement: placement{h, pos - int64(l.copyOffset(n))}, copy: n, pos: pos}, true
}

// inPlace reports whether copy n of a block's header is where it should be.
func (s *scanner) inPlace(p placement, n int) bool {
	l := p.layout()
	f, ok := s.at(p.start + int64(l.copyOffset(n)))
	return ok && f.placement == p
}

// scan adds a header that starts before position to, and reports whether there is one.
func (s *scanner) scan(to int64) bool {
	s.scanned = max(s.scanned, s.floor)
	for to = min(to, s.end()-headerSize+1); s.scanned < to && len(s.found) < maxSightings; {
		i := bytes.Index(s.held[s.scanned-s.floor:to+int64(len(magic))-1-s.floor], []byte(magic))
		if i < 0 {
			s.scanned = to
			break
		}
		s.scanned += int64(i) + 1
		if f, ok := s.at(s.scanned - 1); ok {
			s.found = append(s.found, f)
			return true
		}
	}
	return false
}

// index returns where in found the sightings from a position on start.
func (s *scanner) index(pos int64) int {
	return sort.Search(len(s.found), func(i int) bool { return s.found[i].pos >= pos })
}

func (s *scanner) discard(pos int64) {
	s.window.discard(pos)
	s.found = s.found[s.index(s.floor):]
}

func (s *scanner) jump(pos int64) {
	s.window.jump(pos)
	s.found, s.scanned = s.found[:0], pos
}
