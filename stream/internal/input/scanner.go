package input

import (
	"bytes"
	"sort"

	"github.com/rsmend/rsmend/stream/internal/block"
)

// MaxSightings bounds the memory spent on input that is all headers. A block has at most
// 81 copies of its own.
const MaxSightings = 4096

// A Scanner finds headers in what a Window holds. It never reads.
//
// There are two ways to find one. [Scanner.At] decodes the bytes at a known position, and so
// sees a copy whose magic is damaged. [Scanner.Scan] searches for the magic, and remembers
// what it finds, so that no byte is searched twice.
type Scanner struct {
	window  *Window
	coder   block.Coder
	scratch [block.HeaderSize]byte // parsing corrects a copy, and the input must not change

	found   []Sighting // ascending by Pos, from the floor on; at most MaxSightings
	scanned int64      // every magic before this position has been tried
}

// NewScanner returns the Scanner for a Window, which must have no other.
func NewScanner(w *Window, coder block.Coder) Scanner { return Scanner{window: w, coder: coder} }

// At returns the copy of a header at pos, if one is held there.
func (s *Scanner) At(pos int64) (Sighting, bool) {
	stored := s.window.Bytes(pos, block.HeaderSize)
	if stored == nil {
		return Sighting{}, false
	}
	copy(s.scratch[:], stored)
	h, n, ok := s.coder.ParseHeader(s.scratch[:])
	if !ok {
		return Sighting{}, false
	}
	l := h.Layout()
	start := pos - int64(l.CopyOffset(n))
	return Sighting{Placement: Placement{Header: h, Start: start}, Copy: n, Pos: pos}, true
}

// HasCopy reports whether copy n of a block's header is where p puts it.
func (s *Scanner) HasCopy(p Placement, n int) bool {
	l := p.Layout()
	seen, ok := s.At(p.Start + int64(l.CopyOffset(n)))
	return ok && seen.Placement == p
}

// HasMagic reports whether the magic is held at pos, and is intact.
func (s *Scanner) HasMagic(pos int64) bool {
	return string(s.window.Bytes(pos, len(block.Magic))) == block.Magic
}

// Scan searches on for one more header that starts before a position, and reports whether it
// found one. It stops short of the position if the Window does, or if the Scanner is full.
func (s *Scanner) Scan(to int64) bool {
	s.scanned = max(s.scanned, s.window.Floor())
	to = min(to, s.window.End()-block.HeaderSize+1)
	for s.scanned < to && !s.Full() {
		// A magic that starts just before the position ends after it.
		unscanned := s.window.Bytes(s.scanned, int(to-s.scanned)+len(block.Magic)-1)
		i := bytes.Index(unscanned, []byte(block.Magic))
		if i < 0 {
			s.scanned = to
			return false
		}
		pos := s.scanned + int64(i)
		s.scanned = pos + 1
		if seen, ok := s.At(pos); ok {
			s.found = append(s.found, seen)
			return true
		}
	}
	return false
}

// ScanAll searches all that is held.
func (s *Scanner) ScanAll() {
	for more := true; more; {
		more = s.Scan(s.window.End())
	}
}

// Scanned returns the position that Scan has reached.
func (s *Scanner) Scanned() int64 { return s.scanned }

// Full reports whether Scan can remember no more, until some input is discarded.
func (s *Scanner) Full() bool { return len(s.found) >= MaxSightings }

// FirstFrom returns the first header that Scan has found at or after a position, or nil. It is
// the Scanner's own, and is valid until the next Jump. Junk is read faster for not copying it.
func (s *Scanner) FirstFrom(pos int64) *Sighting {
	// A search that has caught up with Scan asks this before every new header.
	if len(s.found) == 0 || s.found[len(s.found)-1].Pos < pos {
		return nil
	}
	return &s.found[s.countBefore(pos)]
}

// Latest returns the last n headers that Scan has found, or all if there are fewer. They are
// the Scanner's own, so that a mark on one lasts.
func (s *Scanner) Latest(n int) []Sighting { return s.found[max(0, len(s.found)-n):] }

func (s *Scanner) countBefore(pos int64) int {
	return sort.Search(len(s.found), func(i int) bool { return s.found[i].Pos >= pos })
}

// Discard gives up the input before pos, as far as it has been read. It returns how many
// bytes that was.
func (s *Scanner) Discard(pos int64) int64 {
	before := s.window.Floor()
	s.window.discard(pos)
	s.found = s.found[s.countBefore(s.window.Floor()):]
	return s.window.Floor() - before
}

// Jump makes pos the Window's floor, forwards or backwards, without reading what lies before
// it. The source must be able to seek.
func (s *Scanner) Jump(pos int64) {
	s.window.jump(pos)
	s.found = s.found[:0]
	s.scanned = pos
}
