package shard

// Dividing columns into pieces, by the quickest way to find their errors.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// A way is how the errors of some columns are found.
type way int

const (
	skipping   way = iota // there are none
	suspecting            // they are all in a few shards, so the others agree
	pairing               // they are in at most two shards of each column
	decoding              // by the general method, a tile at a time
)

// A piece is some columns within one sector, which may be dirty.
type piece struct {
	Extent
	way      way
	suspects set         // when suspecting
	errors   []vec.Row   // of those, if they were kept
	tile     grs.Columns // when decoding; some of its columns may have failed
}

// A scan walks over columns. Decoding them a tile at a time is the slow way, so it
// guesses from the last tiles what the damage is like, and keeps to a quicker way
// for as long as that fits. Whatever fits a column within half the distance is
// what decoding would have found.
type scan struct {
	worker *worker
	at, to int
	bursts []burst // those that end after at
	keeper *keeper // may be nil
	piece  piece   // the latest; what it leaves in the scratch lasts until the next

	way      way
	suspects set  // the shards that were bad in the last tile
	stalled  bool // the next tile is to be decoded, whatever the way
	advances int
}

// newScan returns a scan of the columns from from to to−1, of which some are
// known to be bursts.
func (w *worker) newScan(from, to int, bursts []burst) scan {
	first, _ := slices.BinarySearchFunc(bursts, from+1, func(b burst, end int) int { return b.End - end })
	return scan{worker: w, at: from, to: to, bursts: bursts[first:]}
}

// next sets s.piece, and reports whether there was one.
func (s *scan) next() bool {
	for s.at < s.to {
		from, to := s.at, s.to
		if len(s.bursts) > 0 {
			b := s.bursts[0]
			if b.Start <= from {
				if s.at = sectorEnd(from, min(b.End, to)); s.at == b.End {
					s.bursts = s.bursts[1:]
				}
				s.piece = piece{Extent: Extent{from, s.at}, way: suspecting, suspects: b.shards, errors: b.errors}
				return true
			}
			to = min(to, b.Start)
		}
		if s.stalled || from%vec.Lanes != 0 {
			if s.decode(from, to); s.piece.tile.Dirty != 0 {
				return true
			}
			continue
		}
		// Damage ends unannounced, so each sector's first tile is looked at for that.
		if end := from + min(vec.Lanes, to-from); s.way != skipping && from%sector == 0 && s.worker.skipClean(from, end) == end {
			s.way = skipping
		}
		// And now and then a tile is decoded regardless, in case a quicker way fits.
		s.at, s.advances = s.advance(from, to), s.advances+1
		s.stalled = s.at == from || s.way == skipping || s.way == pairing && s.advances%16 == 0
		if s.at > from && s.way != skipping {
			s.piece = piece{Extent: Extent{from, s.at}, way: s.way, suspects: s.suspects}
			s.piece.errors = s.keeper.errorsOf(s.piece.Extent)
			return true
		}
	}
	return false
}

// advance returns how far the way holds.
func (s *scan) advance(from, to int) int {
	switch w := s.worker; s.way {
	case skipping:
		return w.skipClean(from, to)
	case suspecting:
		if s.keeper != nil {
			return s.keeper.advance(w, s.suspects, from, sectorEnd(from, to))
		}
		return w.skipConsistent(w.checking(s.suspects), from, sectorEnd(from, to))
	case pairing:
		return w.view.code().SolvePairColumns(w.scratch, w.present, from, sectorEnd(from, to))
	}
	return from
}

// decode takes the columns to the end of a tile, and chooses the way after it.
func (s *scan) decode(from, to int) {
	w := s.worker
	s.at, s.stalled = from+min(vec.Lanes-from%vec.Lanes, to-from), false
	tile := w.solve(from, s.at)
	s.piece = piece{Extent: Extent{from, s.at}, way: decoding, tile: tile}

	var bad set
	var once, twice, thrice uint64
	for position, wrong := range tile.Wrong {
		if wrong != 0 {
			bad.add(w.view.present[position])
			once, twice, thrice = once|wrong, twice|once&wrong, thrice|twice&wrong
		}
	}
	few := bad.size() <= min(w.view.checks/2, w.codec.options.MaxErrors)
	switch {
	case tile.Dirty == 0 || vec.Count(tile.Dirty) == 1 && s.way == skipping:
		s.way = skipping
	case w.view.wide || to-s.at < 8*vec.Lanes:
		s.way = decoding
	case few && bad == s.suspects:
		s.way = suspecting
	case !few && thrice == 0:
		s.way = pairing
	default:
		s.way = decoding
	}
	s.suspects = bad
}

// firstFailure returns the first column of the scan that cannot be repaired on its
// own, or its end, and an extent that covers the damage up to there. The watcher,
// if there is one, sees every piece before that column.
func (s *scan) firstFailure(g *watcher) (column int, dirty Extent) {
	for s.next() {
		dirty.cover(s.piece.Extent)
		if failed := s.piece.tile.Failed; failed != 0 {
			return s.piece.Start + vec.Lowest(failed), dirty
		}
		if g != nil {
			g.observe(&s.piece)
		}
	}
	return s.to, dirty
}

func (j *job) judge(w *worker, from, to int) bool {
	s := w.newScan(from, to, j.region.bursts)
	s.keeper = j.region.keeper
	g := watcher{worker: w, good: j.good}
	watching := &g
	if !j.weigh {
		watching = nil
	}
	column, dirty := s.firstFailure(watching)
	weighed := g.finish()
	if column < to {
		j.fail(column)
	}
	if !dirty.empty() {
		j.mu.Lock()
		defer j.mu.Unlock()
		j.found.dirty.cover(dirty)
		j.found.weighed.Merge(weighed)
	}
	return column == to
}
