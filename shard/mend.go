package shard

import (
	"crypto/subtle"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// A mender counts the errors in a judged stripe and, if asked, removes them.
type mender struct {
	*worker
	size  int
	write bool
}

func (j *job) mend(w *worker, from, to int) bool {
	if w.tally == nil {
		w.tally = newTally(len(w.shards), len(w.present[0]))
	}
	m := mender{w, len(w.present[0]), j.write}
	first, _ := slices.BinarySearchFunc(j.bursts, from+1, func(b burst, end int) int { return b.End - end })
	for _, b := range j.bursts[first:] {
		if b.Start >= to {
			break
		}
		m.mendColumns(from, b.Start)
		for from = max(from, b.Start); from < min(b.End, to); {
			end := from + min(chunk, b.End-from, to-from)
			m.mendShards(b.shards, from, end)
			from = end
		}
	}
	m.mendColumns(from, to)
	return true
}

// mendColumns takes columns that can each be repaired on their own.
func (m *mender) mendColumns(from, to int) {
	s := scan{worker: m.worker, guessing: true}
	for from < to {
		if s.guessing && !s.suspects.empty() {
			end := from + min(chunk, to-from)
			next := s.skip(from, end)
			if !m.mendShards(s.suspects, from, next) {
				s.suspects = set{}
			}
			if from = next; next == end {
				continue
			}
		} else if from = s.skip(from, to); from == to {
			return
		}
		found := m.code().SolveColumns(m.scratch, m.present, from, to, m.write)
		for position, wrong := range found.Wrong {
			if wrong == 0 {
				continue
			}
			m.tally.add(m.tally.shard(m.view.present[position], m.size), from, wrong)
			switch shard := m.present[position][from:to]; {
			case !m.write:
			case len(shard) >= vec.Lanes:
				vec.AddRow((*vec.Row)(shard), &found.Errors[position])
			default:
				vec.AddBytes(shard, found.Errors[position][:])
			}
		}
		from += min(vec.Lanes, to-from)
		s.learn(found, to-from)
	}
}

// mendShards takes at most a chunk of columns in which only the given shards can
// be bad, and reports whether any was.
func (m *mender) mendShards(bad set, from, to int) (found bool) {
	t := m.rebuilding(m.missing.plus(bad), bad)
	rows, each := m.residues(t, from, to)
	for j, i := range t.outputs {
		errors := rows[j*each:][:each]
		if m.unit.Union(errors) == 0 {
			continue
		}
		found = true
		m.unit.NonZero(m.masks[:], errors)
		tally := m.tally.shard(i, m.size)
		for k, wrong := range m.masks[:each] {
			if wrong != 0 {
				m.tally.add(tally, from+k*vec.Lanes, wrong)
			}
		}
		if shard := m.shards[i][from:to]; m.write {
			subtle.XORBytes(shard, shard, vec.Bytes(errors))
		}
	}
	return found
}
