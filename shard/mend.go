package shard

import (
	"crypto/subtle"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// A mender counts the errors in a judged stripe and, if asked, removes them.
type mender struct {
	*worker
	write bool
}

func (j *job) mend(w *worker, from, to int) bool {
	if w.tally == nil {
		w.tally = newTally(len(w.shards), len(w.present[0]))
	}
	m := mender{w, j.write}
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
	s := scan{worker: m.worker}
	for from < to {
		next := s.advance(from, to)
		switch {
		case next == from:
		case s.way == suspecting:
			m.mendShards(s.suspects, from, next)
		case s.way == pairing:
			m.mendPairs(from, next)
		}
		if next > from && s.holds(next, to) {
			from = next
			continue
		}
		from = next + min(vec.Lanes, to-next)
		found := m.code().SolveColumns(m.scratch, m.present, next, to)
		for position, wrong := range found.Wrong {
			if wrong == 0 {
				continue
			}
			m.tally.add(m.view.present[position], next, found.Wrong[position:][:1])
			if shard := m.present[position][next:from]; m.write {
				subtle.XORBytes(shard, shard, found.Errors[position][:])
			}
		}
		s.learn(found, to-from)
	}
}

// mendPairs takes the columns that SolvePairColumns has just solved.
func (m *mender) mendPairs(from, to int) {
	for position, shard := range m.present {
		if shard = shard[from:to]; !m.write {
			shard = nil
		}
		m.tally.add(m.view.present[position], from, m.code().PickErrors(m.scratch, shard, position, to-from))
	}
}

// mendShards takes at most a chunk of columns in which only the given shards can be bad.
func (m *mender) mendShards(bad set, from, to int) {
	t := m.rebuilding(m.missing.plus(bad), bad)
	rows, each := m.residues(t, from, to)
	for j, i := range t.outputs {
		errors := rows[j*each:][:each]
		m.unit.NonZero(m.masks[:], errors)
		if shard := m.shards[i][from:to]; m.tally.add(i, from, m.masks[:each]) && m.write {
			subtle.XORBytes(shard, shard, vec.Bytes(errors))
		}
	}
}
