package shard

// Counting the errors of a stripe that has been judged and, if asked, removing them.

import (
	"crypto/subtle"

	"github.com/rsmend/rsmend/internal/vec"
)

type mender struct {
	worker *worker
	origin int // the offset in the stripe of the worker's column 0
	write  bool
}

func (j *job) newMender(w *worker) mender {
	if w.tally == nil {
		w.tally = newTally(len(w.shards), j.region.stripeSize)
	}
	return mender{w, j.region.Start, j.write}
}

func (j *job) mend(w *worker, from, to int) bool {
	m, known := j.newMender(w), j.region.bursts
	if k := j.region.keeper; k != nil {
		known = k.pieces
	}
	for s := w.newScan(from, to, known); s.next(); {
		switch p := &s.piece; {
		case p.errors != nil:
			m.remove(p.suspects, p.errors, p.Extent)
		case p.way == suspecting:
			m.mendShards(w.rebuilding(p.suspects), p.Start, p.End)
		case p.way == pairing:
			m.mendPairs(p)
		default:
			m.mendTile(p)
		}
	}
	return true
}

// mendErased takes the shards that the caller knows to be bad, once the rest are right.
func (j *job) mendErased(w *worker, from, to int) bool {
	for m := j.newMender(w); from < to; from = sectorEnd(from, to) {
		m.mendShards(j.transform, from, sectorEnd(from, to))
	}
	return true
}

func (m *mender) mendTile(p *piece) {
	w := m.worker
	for position, wrong := range p.tile.Wrong {
		if wrong == 0 {
			continue
		}
		w.tally.add(w.view.present[position], m.origin+p.Start, p.tile.Wrong[position:][:1])
		if shard := w.present[position][p.Start:p.End]; m.write {
			subtle.XORBytes(shard, shard, p.tile.Errors[position][:])
		}
	}
}

func (m *mender) mendPairs(p *piece) {
	w := m.worker
	for position, shard := range w.present {
		if shard = shard[p.Start:p.End]; !m.write {
			shard = nil
		}
		w.tally.add(w.view.present[position], m.origin+p.Start, w.view.code().PickErrors(w.scratch, shard, position, p.End-p.Start))
	}
}

// mendShards takes at most a sector of columns, in which t's inputs are right.
func (m *mender) mendShards(t *transform, from, to int) {
	rows, _ := m.worker.residues(t, from, to)
	m.remove(setOf(t.outputs), rows, Extent{from, to})
}

// remove takes an equal share of rows for each shard, which begins with its errors.
func (m *mender) remove(shards set, rows []vec.Row, e Extent) {
	w, each := m.worker, len(rows)/shards.size()
	for i := range shards.all {
		errors := rows[:tiles(e.length())]
		w.codec.unit.NonZero(w.masks[:], errors)
		if shard := w.shards[i][e.Start:e.End]; w.tally.add(i, m.origin+e.Start, w.masks[:len(errors)]) && m.write {
			subtle.XORBytes(shard, shard, vec.Bytes(errors))
		}
		rows = rows[each:]
	}
}
