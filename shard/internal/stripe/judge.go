package stripe

// The first of the two passes over a region, which finds out whether it can be mended.

import (
	"sync"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// Damage is what is known to be wrong with a region. The zero value says that it is clean.
type Damage struct {
	// Dirty covers every column that is not a codeword. If Failed, that holds only up to FailedAt.
	Dirty Columns

	Failed   bool // some column cannot be repaired on its own
	FailedAt int  // the first such, counted as the region counts its columns

	// Bursts explain columns that fail on their own. They ascend and do not overlap. Judge finds
	// none: they are for a caller that has.
	Bursts []Burst

	kept *keptErrors // may be nil, and is if there are Bursts
}

// Merge adds what has been found in another part of the region.
func (d *Damage) Merge(part *Damage) {
	d.Dirty = d.Dirty.Hull(part.Dirty)
	if part.Failed && (!d.Failed || part.FailedAt < d.FailedAt) {
		d.Failed = true
		d.FailedAt = part.FailedAt
	}
}

// Release gives up the errors that d has kept. It can still be mended, only more slowly.
func (d *Damage) Release() {
	if d.kept != nil {
		d.kept.release()
		d.kept = nil
	}
}

// A Pass says how to judge a region.
type Pass struct {
	From     int      // the columns before it are known to be clean
	Observer Observer // is shown the errors; may be nil
	Keep     bool     // keep some errors for Mend; the Damage is then to be released
}

// CleanPrefix returns how many of the first columns a quick test shows to be clean. That is all
// of an intact stripe, unless the test does not suit the region, and then it is none.
func (r *Region) CleanPrefix() int {
	c := r.code
	if r.view != c.whole || !c.isDirect(r.size) {
		return 0
	}
	return c.whole.check.matrix.Compare(r.shards[c.data:], r.shards, 0, r.size)
}

// Judge finds where a region is damaged, up to the first column that fails. It only reads.
func (r *Region) Judge(p Pass) Damage {
	isParallel := r.code.sharing.IsParallel(r.size)
	// An observer needs longer parts, so more goroutines can tell that there is nothing to show it.
	if p.Observer != nil && isParallel && r.Verify() {
		return Damage{}
	}
	task := judgeTasks.get()
	task.observer = p.Observer
	if p.Keep && !isParallel {
		task.kept = newKeptErrors()
	}
	r.runJudgeTask(task, p.From)
	damage := task.found
	damage.kept = task.kept
	judgeTasks.put(task)

	if damage.kept != nil && (damage.Failed || len(damage.kept.segments) == 0) {
		damage.Release()
	}
	return damage
}

// Show scans a region again, now that its bursts are known, and shows its errors to an observer.
func (r *Region) Show(d *Damage, o Observer) {
	task := judgeTasks.get()
	task.observer = o
	task.bursts = d.Bursts
	r.runJudgeTask(task, d.Dirty.Start)
	judgeTasks.put(task)
}

// ShowFirstTile shows an observer the errors of the first dirty tile, each column on its own.
func (r *Region) ShowFirstTile(d *Damage, o Observer) {
	w := r.NewWorker()
	defer w.Release()
	s := w.newScan(d.Dirty, nil)
	if s.next() {
		f := feed{worker: w, observer: o}
		f.take(&s.segment)
		f.finish()
	}
}

// A judgeTask scans each part up to its first failed column.
type judgeTask struct {
	region   Region
	bursts   []Burst
	observer Observer    // may be nil
	kept     *keptErrors // may be nil, and is if there are several goroutines

	mu    sync.Mutex // guards found
	found Damage
}

var judgeTasks pool[judgeTask]

func (r *Region) runJudgeTask(task *judgeTask, from int) {
	task.region = *r
	sharing := r.code.sharing
	if task.observer != nil {
		sharing = sharing.withPartsOf(task.observer.PartMultiple())
	}
	sharing.Run(task, interval.Of(TileStart(from), r.size))
}

func (t *judgeTask) Work(parts Parts) {
	w := t.region.NewWorker()
	defer w.Release()
	for part := range parts.All {
		found := t.judge(w, part)
		if !found.Dirty.Empty() {
			t.mu.Lock()
			t.found.Merge(&found)
			t.mu.Unlock()
		}
		if found.Failed {
			break
		}
	}
}

func (t *judgeTask) judge(w *Worker, part Columns) Damage {
	s := w.newScan(part, t.bursts)
	s.kept = t.kept
	if t.observer == nil {
		return s.untilFailure(nil)
	}
	f := feed{worker: w, observer: t.observer}
	found := s.untilFailure(&f)
	f.finish()
	return found
}

// untilFailure runs a scan up to the first column that fails. The feed, unless it is nil, gets
// every segment before that column's.
func (s *scan) untilFailure(f *feed) (found Damage) {
	for s.next() {
		p := &s.segment
		found.Dirty = found.Dirty.Hull(p.columns)
		if p.tile.Failed != 0 {
			found.Failed = true
			found.FailedAt = p.columns.Start + vec.Lowest(p.tile.Failed)
			break
		}
		if f != nil {
			f.take(p)
		}
	}
	return found
}

// FirstFailure returns the first column from from to to−1 that cannot be repaired on its own, or to.
func (w *Worker) FirstFailure(from, to int) int {
	s := w.newScan(interval.Of(from, to), nil)
	found := s.untilFailure(nil)
	if found.Failed {
		return found.FailedAt
	}
	return to
}
