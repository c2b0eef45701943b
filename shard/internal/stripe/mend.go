package stripe

// The second of the two passes over a region, which counts the errors and may remove them.

import (
	"crypto/subtle"
	"sync"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Mode says whether mending changes the stripe.
type Mode int

// The errors are counted in either.
const (
	CountOnly Mode = iota
	Write
)

// Mend takes every column of a region to its codeword, in the shards that are present, and adds
// the errors to a tally of the whole stripe. No column may fail outside the bursts.
func (r *Region) Mend(d *Damage, mode Mode, tally *Tally) {
	task := mendTasks.get()
	task.region = *r
	task.mode = mode
	task.known = d.Bursts
	if d.kept != nil {
		task.known = d.kept.segments
	}
	task.total.tally = *tally
	r.code.sharing.Run(task, d.Dirty)
	*tally = task.total.tally
	mendTasks.put(task)
}

type mendTask struct {
	region Region
	mode   Mode
	known  []Burst // the columns whose corrupt shards need not be found again
	total  sharedTally
}

var mendTasks pool[mendTask]

func (t *mendTask) Work(parts Parts) {
	w := t.region.NewWorker()
	defer w.Release()
	m := mender{worker: w, origin: t.region.origin, mode: t.mode, tally: t.total.blank()}
	for part := range parts.All {
		s := w.newScan(part, t.known)
		for s.next() {
			m.mendSegment(&s.segment)
		}
	}
	t.total.merge(&m.tally)
}

// Overwrite rebuilds some columns of the shards that are present but known to be bad, and adds
// their errors to a tally. Those are among the lost, and every other shard must be right by now.
// Unlike a Region, it needs no check to be left.
func (c *Code) Overwrite(shards [][]byte, size int, columns Columns, lost, bad Set, tally *Tally) {
	task := overwriteTasks.get()
	task.code = c
	task.shards = cut(shards, size, columns)
	task.origin = columns.Start
	task.bad = bad
	task.rebuilding = c.rebuilding(lost, bad)
	task.total.tally = *tally
	c.sharing.Run(task, interval.Of(0, columns.Len()))
	*tally = task.total.tally
	overwriteTasks.put(task)
}

type overwriteTask struct {
	code       *Code
	shards     [][]byte // cut to the columns
	origin     int      // the offset of the first in the whole stripe
	bad        Set
	rebuilding *transform // to those
	total      sharedTally
}

var overwriteTasks pool[overwriteTask]

func (t *overwriteTask) Work(parts Parts) {
	w := t.code.newWorker(t.shards)
	defer w.Release()
	m := mender{worker: w, origin: t.origin, mode: Write, tally: t.total.blank()}
	for part := range parts.All {
		for sector := range part.Split(Sector) {
			errors := w.residues(t.rebuilding, sector.Start, sector.End)
			m.mendShards(t.bad, errors, sector)
		}
	}
	t.total.merge(&m.tally)
}

// A sharedTally is the sum of several goroutines' tallies. Each counts on its own, with no lock,
// and merges once.
type sharedTally struct {
	mu    sync.Mutex // guards the tally's counts; its dimensions never change
	tally Tally
}

func (s *sharedTally) blank() Tally { return NewTally(s.tally.shards, s.tally.size) }

func (s *sharedTally) merge(part *Tally) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tally.merge(part)
}

// A mender applies one goroutine's errors.
type mender struct {
	worker *Worker
	origin int // the offset in the whole stripe of the worker's column 0
	mode   Mode
	tally  Tally
}

func (m *mender) mendSegment(p *segment) {
	switch p.method {
	case bySuspects:
		errors := p.errors
		if errors == nil {
			errors = m.worker.errorsOf(p.suspects, p.columns.Start, p.columns.End)
		}
		m.mendShards(p.suspects, errors, p.columns)
	case byPairs:
		m.mendPairs(p.columns)
	default:
		m.mendTile(p)
	}
}

// mendShards takes the errors of some shards in at most a sector, laid out as in residue.go.
func (m *mender) mendShards(shards Set, rows []vec.Row, columns Columns) {
	w := m.worker
	share := len(rows) / shards.Len()
	for i := range shards.All {
		errors := rows[:tiles(columns.Len())]
		anyWrong := m.tally.Add(i, m.origin+columns.Start, w.nonZero(errors))
		if anyWrong && m.mode == Write {
			shard := w.shards[i][columns.Start:columns.End]
			subtle.XORBytes(shard, shard, vec.Bytes(errors))
		}
		rows = rows[share:]
	}
}

func (m *mender) mendPairs(columns Columns) {
	w := m.worker
	engine := w.view.engine()
	for position, shard := range w.present {
		var dst []byte // with none, the engine only says which bytes are wrong
		if m.mode == Write {
			dst = shard[columns.Start:columns.End]
		}
		wrong := engine.PickErrors(w.scratch, dst, position, columns.Len())
		m.tally.Add(w.view.present[position], m.origin+columns.Start, wrong)
	}
}

func (m *mender) mendTile(p *segment) {
	w := m.worker
	for position, wrong := range p.tile.Wrong {
		if wrong == 0 {
			continue
		}
		m.tally.Add(w.view.present[position], m.origin+p.columns.Start, p.tile.Wrong[position:][:1])
		if m.mode == Write {
			shard := w.present[position][p.columns.Start:p.columns.End]
			subtle.XORBytes(shard, shard, p.tile.Errors[position][:])
		}
	}
}
