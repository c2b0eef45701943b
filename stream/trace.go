package stream

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A trail is where the parts of a block lie, when bytes may have been inserted or deleted.
//
// Each copy of the header implies a start for the block. If 5 bytes are inserted between copies
// 1 and 2 of a block at 1000, then copies 0 and 1 say 1000, and all the later ones say 1005.
type trail struct {
	anchors  []anchor // ascending; at least one, unless the block was never traced
	claimed  int64    // the input before this position is surely the block's
	complete bool     // the last copy of the header was found
	repeats  bool     // some of the stream came twice on the way
}

// An anchor is a copy of a header that was found, and the start that it implies for its block.
type anchor struct {
	copy  int
	start int64
}

func (t *trail) traced() bool { return len(t.anchors) > 0 }

// latest returns block p as the latest anchor places it, which says where the block ends.
func (t *trail) latest(p input.Placement) input.Placement {
	if t.traced() {
		p.Start = t.anchors[len(t.anchors)-1].start
	}
	return p
}

// add extends the trail to a copy at pos.
func (t *trail) add(a anchor, pos int64, l *block.Layout) {
	t.anchors = append(t.anchors, a)
	t.claimed = pos + block.HeaderSize
	t.complete = a.copy == l.Copies()-1
}

// A tracer follows the copies of a block's header through the input, and makes its trail.
type tracer struct {
	window  *input.Window
	scanner *input.Scanner
	ahead   *lookahead
	budget  *budget
	chain   *chain
}

// trace returns the trail of a block. It looks for each copy where the one before puts it, and
// searches only if it is not there.
func (tr *tracer) trace(p input.Placement) trail {
	l := p.Layout()
	t := trail{claimed: tr.window.Floor()}
	search := copySearch{result: input.Sighting{Copy: -1}} // behind every copy
	for n := range l.Copies() {
		here := t.latest(p)
		pos := here.Start + int64(l.CopyOffset(n))
		if pos >= t.claimed {
			arrived := tr.ahead.await(pos+block.HeaderSize, here)
			if arrived && tr.scanner.HasCopy(here, n) {
				t.add(anchor{copy: n, start: here.Start}, pos, &l)
				continue
			}
		}
		if search.isBehind(n, t.claimed) {
			search = tr.searchForCopy(p, n, &t)
		}
		if search.failed {
			if !tr.budget.hasCredit() || pos > tr.window.End() {
				break
			}
			continue // a later copy may be in place, with a damaged magic that the search missed
		}
		if search.result.Copy == n {
			tr.followShift(&t, here, search.result, &l)
		}
	}
	if !t.traced() {
		t.anchors = []anchor{{copy: 0, start: p.Start}}
	}
	if !t.complete && l.HasChecks() {
		tr.claimIntactPieces(&t, t.latest(p), &l)
	}
	return t
}

// followShift extends a trail, which has so far placed its block as here, to a copy that was searched for.
func (tr *tracer) followShift(t *trail, here input.Placement, found input.Sighting, l *block.Layout) {
	if !t.repeats {
		bothCopies := interval.Of(t.claimed-block.HeaderSize, found.Pos+block.HeaderSize)
		t.repeats = tr.echoes(bothCopies, found.Start-here.Start)
	}
	t.add(anchor{copy: found.Copy, start: found.Start}, found.Pos, l)
}

// A copySearch is the latest search for a copy of a header. If some copies are gone, it finds a later
// one than was wanted, which is kept until its turn.
type copySearch struct {
	result input.Sighting
	failed bool // there is none to be found, and so no more searching
}

// isBehind reports whether a new search is needed for copy n, at or after a position.
func (s *copySearch) isBehind(n int, pos int64) bool {
	return !s.failed && (s.result.Copy < n || s.result.Pos < pos)
}

// searchForCopy looks for the first copy of a block's header, past what its trail has claimed, whose
// number is at least n. It notes in the trail if it meets headers that have come before.
func (tr *tracer) searchForCopy(p input.Placement, n int, t *trail) copySearch {
	maxShift := tr.maxShift(p)
	for seen := range tr.ahead.sightings(interval.Of(t.claimed, p.End()+maxShift), p.ID) {
		switch {
		case seen.Header == p.Header && seen.Copy >= n:
			tooFar := seen.Start-p.Start >= maxShift
			return copySearch{result: *seen, failed: tooFar || tr.beginsAgain(p, seen, t.claimed)}
		case seen.ID != p.ID, isStrayWrite(p, seen):
			// It is data or damage, and says nothing of this block.
		case seen.IsFirst() && seen.Copy == 0, seen.Offset > p.Offset:
			return copySearch{failed: true} // the stream starts again, or has gone on to a later block
		default:
			t.repeats = true
		}
	}
	return copySearch{failed: true}
}

// maxShift returns the least insertion into a block that is not believed.
func (tr *tracer) maxShift(p input.Placement) int64 {
	if p.Last {
		return p.Size() / 2 // or an identical stream that follows would pass for the block's rest
	}
	storedToEnd := tr.chain.storedBefore(&p.Header) + p.Size()
	return min(maxInsertion, roomForTwin(storedToEnd))
}

// beginsAgain reports whether a copy of p's header, which was found by a search from some position,
// starts the stream anew. It does if it is the stream's very first, that block has already been
// read, and there was room for the true one before it.
func (tr *tracer) beginsAgain(p input.Placement, seen *input.Sighting, from int64) bool {
	veryFirst := p.IsFirst() && seen.Copy == 0
	alreadyRead := p.Header == tr.chain.previous
	return veryFirst && alreadyRead && seen.Pos >= max(from, p.Start)+block.HeaderSize
}

// isStrayWrite reports whether a header of another block lies within p, and does not claim p's place.
func isStrayWrite(p input.Placement, seen *input.Sighting) bool {
	return seen.Header != p.Header && seen.Pos < p.End() && seen.Start != p.Start
}

// echoes reports whether bytes that were inserted somewhere in a part of the input are a repeat: at
// least half of them, in one run, are a copy of those before. A longer repeat shows without this,
// by a header that comes twice.
func (tr *tracer) echoes(part interval.Interval[int64], inserted int64) bool {
	part.Start = max(part.Start, tr.window.Floor())
	if inserted < minEcho || part.Len() <= inserted {
		return false
	}
	b := tr.window.Bytes(part.Start, int(part.Len()))
	tr.budget.spend(len(b))
	distance := int(inserted)
	run := 0
	for i := distance; i < len(b) && run < distance/2; i++ {
		run++
		if b[i] != b[i-distance] {
			run = 0
		}
	}
	return run == distance/2
}

// claimIntactPieces extends the claim of a trail that ends early over the pieces that pass their checks
// after its latest copy. That keeps any stream that is stored in them from being taken for the next.
func (tr *tracer) claimIntactPieces(t *trail, p input.Placement, l *block.Layout) {
	latestCopy := t.anchors[len(t.anchors)-1].copy
	for i := latestCopy * block.PiecesPerCopy; i < l.Pieces() && tr.budget.hasCredit(); i++ {
		tr.budget.spend(pieceCheckCost)
		pos := p.Start + int64(l.PieceOffset(i))
		if pos >= tr.window.End() {
			return
		}
		if pieceIsIntact(tr.window, p, l, i) {
			t.claimed = max(t.claimed, pos+int64(l.PieceSize(i)))
		}
	}
}

// pieceIsIntact reports whether piece i of a block is held where p puts it, and passes its check.
func pieceIsIntact(window *input.Window, p input.Placement, l *block.Layout, i int) bool {
	stored := window.Bytes(p.Start+int64(l.PieceOffset(i)), l.PieceSize(i))
	return stored != nil && block.PassesCheck(stored, p.Digest, i)
}
