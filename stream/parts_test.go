package stream

// The parts that decide need no input, and can be tried on headers alone.

import (
	"testing"

	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// linkedHeaders returns the headers of a stream of three blocks of 1,000 bytes. Another seed gives another stream.
func linkedHeaders(seed uint64) (headers [3]block.Header) {
	next := block.Header{Version: block.Version, Parity: DefaultParity}
	for i := range headers {
		next.Length = 1000
		next.Last = i == len(headers)-1
		next.Seal(seed)
		headers[i] = next
		next = next.Successor()
	}
	return headers
}

func TestChain(t *testing.T) {
	ours := linkedHeaders(1)
	other := linkedHeaders(2)
	var c chain
	c.accept(ours[0])
	wantEqual(t, "the second block is due", c.isDue(&ours[1]), true)
	wantEqual(t, "the first is past", c.isPast(&ours[0]), true)
	wantEqual(t, "the gap before the third", c.gapBefore(&ours[2]), 1000)
	wantEqual(t, "another stream is due in the middle", c.isDue(&other[0]), false)

	c.accept(ours[1])
	c.accept(ours[2])
	wantEqual(t, "another stream is due at the end", c.isDue(&other[0]), true)
	wantEqual(t, "the bytes stored", c.stored, 3*ours[0].Size())
}

func TestElection(t *testing.T) {
	ours := linkedHeaders(1)
	other := linkedHeaders(2)
	var c chain
	c.accept(ours[0])
	b := boundary{pos: ours[0].Size()}

	// sighted returns copy n of a header, whose block starts at some distance past the boundary.
	sighted := func(h block.Header, distance int64, n int) candidate {
		p := input.Placement{Header: h, Start: b.pos + distance}
		l := h.Layout()
		return candidate{seen: input.Sighting{Placement: p, Copy: n, Pos: p.Start + int64(l.CopyOffset(n))}}
	}
	for name, e := range map[string]struct {
		candidates []candidate
		winner     block.Header // zero if there is none
	}{
		"the most votes at the boundary": {
			[]candidate{sighted(other[0], 0, 0), sighted(ours[1], 0, 1), sighted(ours[1], 0, 2)}, ours[1]},
		"else the open stream": {
			[]candidate{sighted(other[0], 5, 0), sighted(other[0], 5, 1), sighted(ours[2], 5000, 0)}, ours[2]},
		"else any that is seconded": {
			[]candidate{sighted(other[0], 5, 0), sighted(other[1], 5000, 0), sighted(other[1], 5000, 1)}, other[1]},
		"never one alone, or a repeat": {
			[]candidate{sighted(other[0], 5, 0), sighted(ours[0], -500, 3), sighted(ours[0], -500, 4)}, block.Header{}},
	} {
		winner, _ := elect(e.candidates, &c, &b)
		wantEqual(t, name, winner.Header, e.winner)
	}
}
