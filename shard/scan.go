package shard

import (
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// A scan walks over columns. Decoding them 64 at a time is the slow way, so it
// guesses which shards are bad from the last two tiles, and skips as far as the
// other shards agree. A guess that is within half the distance and fits a column
// is what decoding would have found.
type scan struct {
	*worker
	suspects set  // the guess, perhaps none
	guessing bool // whether to try it
}

// learn updates the guess from a decoded tile, with so many columns still to come.
func (s *scan) learn(found grs.Columns, left int) {
	var bad set
	dense := vec.Count(found.Dirty) > vec.Lanes/4
	if dense && !s.wide && left >= 8*vec.Lanes {
		for position, wrong := range found.Wrong {
			if wrong != 0 {
				bad.add(s.view.present[position])
			}
		}
	}
	plausible := !bad.empty() && bad == s.suspects && bad.size() <= min(s.checks/2, s.options.MaxErrors)
	s.suspects, s.guessing = bad, plausible || !dense
}

// skip returns how far the guess holds.
func (s *scan) skip(from, to int) int {
	switch {
	case !s.guessing:
		return from
	case s.suspects.empty():
		return s.skipClean(from, to)
	}
	return s.skipConsistent(s.checking(s.missing.plus(s.suspects)), from, to)
}

// firstFailure returns the first column from from to to−1 that cannot be repaired
// on its own, or to, and an extent that covers the damage up to there.
func (w *worker) firstFailure(from, to int) (column int, dirty Extent) {
	s := scan{worker: w, guessing: true}
	for from < to {
		next := s.skip(from, to)
		if next > from && !s.suspects.empty() {
			dirty.cover(Extent{from, next})
		}
		if next == to {
			break
		}
		from = next + min(vec.Lanes, to-next)
		found := w.code().SolveColumns(w.scratch, w.present, next, to, false)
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
