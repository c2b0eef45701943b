package shard

import (
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// A scan walks over columns. Decoding them a tile at a time is the slow way, so it
// guesses from the last tiles what the damage is like, and keeps to a quicker way
// for as long as that fits. Whatever fits a column within half the distance is
// what decoding would have found.
type scan struct {
	*worker
	way      way
	suspects set // the shards that were bad in the last tile
	advances int
}

type way int

const (
	skipping   way = iota // there is no damage
	suspecting            // it is all in the suspects, so the other shards agree
	pairing               // it is at most two shards in each column
	decoding
)

// learn chooses the way after a decoded tile, with so many columns still to come.
func (s *scan) learn(found grs.Columns, left int) {
	var bad set
	var once, twice, thrice uint64
	for position, wrong := range found.Wrong {
		if wrong != 0 {
			bad.add(s.view.present[position])
			once, twice, thrice = once|wrong, twice|once&wrong, thrice|twice&wrong
		}
	}
	few := bad.size() <= min(s.checks/2, s.options.MaxErrors)
	switch {
	case found.Dirty == 0 || vec.Count(found.Dirty) == 1 && s.way == skipping:
		s.way = skipping
	case s.wide || left < 8*vec.Lanes:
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

// advance returns how far the way holds, up to about a chunk if there is damage.
func (s *scan) advance(from, to int) int {
	switch s.way {
	case skipping:
		return s.skipClean(from, to)
	case suspecting:
		return s.skipConsistent(s.checking(s.missing.plus(s.suspects)), from, from+min(chunk, to-from))
	case pairing:
		return s.code().SolvePairColumns(s.scratch, s.present, from, to)
	}
	return from
}

// firstFailure returns the first column from from to to−1 that cannot be repaired
// on its own, or to, and an extent that covers the damage up to there.
func (w *worker) firstFailure(from, to int) (column int, dirty Extent) {
	s := scan{worker: w}
	for from < to {
		next := s.advance(from, to)
		if next > from && s.way != skipping {
			dirty.cover(Extent{from, next})
		}
		if next > from && s.holds(next, to) {
			from = next
			continue
		}
		from = next + min(vec.Lanes, to-next)
		found := w.code().SolveColumns(w.scratch, w.present, next, to)
		if found.Dirty != 0 {
			dirty.cover(Extent{next, from})
		}
		if found.Failed != 0 {
			return next + vec.Lowest(found.Failed), dirty
		}
		s.learn(found, to-from)
	}
	return to, dirty
}

// holds reports whether to keep to the way after it has advanced to a column. Now
// and then a tile is decoded regardless, to notice that the damage has ended.
func (s *scan) holds(column, to int) bool {
	s.advances++
	return column == to || s.way != skipping && s.advances%16 != 0
}

func (j *job) judge(w *worker, from, to int) bool {
	column, dirty := w.firstFailure(from, to)
	if column < to {
		j.fail(column)
	}
	if !dirty.empty() {
		j.Lock()
		defer j.Unlock()
		j.dirty.cover(dirty)
	}
	return column == to
}
