package stream

import (
	"iter"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A lookahead reads on in search of evidence. More of that makes for better choices, and two
// things limit it: junk must not use up more than the budget, and a live source must not be waited
// for in vain. So each of its methods may stop short of what it is asked for.
type lookahead struct {
	window  *input.Window
	scanner *input.Scanner
	budget  *budget
	pauses  *pauseWatch
}

// sightings yields the headers that start in a part of the input, in order, and reads as needed.
// They are the scanner's own. id is that of the stream in hand.
func (l *lookahead) sightings(part interval.Interval[int64], id uint64) iter.Seq[*input.Sighting] {
	return func(yield func(*input.Sighting) bool) {
		limit := input.MaxSightings
		if !l.budget.hasCredit() {
			limit = sightingsInDebt
		}
		from := part.Start
		for range limit {
			seen := l.firstFrom(from, part, id)
			if seen == nil {
				return
			}
			l.budget.spend(sightingCost)
			if seen.Pos >= part.End || !yield(seen) {
				return
			}
			from = seen.Pos + 1
		}
	}
}

// firstFrom returns the first header from a position on, or nil. It searches only to the end of part,
// but may know of a later header already.
func (l *lookahead) firstFrom(pos int64, part interval.Interval[int64], id uint64) *input.Sighting {
	for {
		if seen := l.scanner.FirstFrom(pos); seen != nil {
			return seen
		}
		if !l.searchOn(part, id) {
			return nil
		}
	}
}

// searchOn finds one more header, or else reads more input. It reports whether it did either.
func (l *lookahead) searchOn(part interval.Interval[int64], id uint64) bool {
	if l.scanner.Scan(part.End) {
		return true
	}
	if l.scanner.Scanned() >= part.End || l.scanner.Full() {
		return false
	}
	if l.pauses.decodableBlockArrived(part.Start, id) {
		return false
	}
	return l.window.ReadOnce(l.window.End() + readStep)
}

// await reads up to a position in or just after block p, and reports whether it got there.
func (l *lookahead) await(to int64, p input.Placement) bool {
	for l.window.End() < to {
		if l.pauses.cameShort(p) {
			return false
		}
		if !l.window.ReadOnce(to) {
			return false
		}
	}
	return true
}

// discard gives up the input before pos, which earns the credit to look further.
func (l *lookahead) discard(pos int64) {
	discarded := l.scanner.Discard(pos)
	l.budget.earn(discarded)
}
