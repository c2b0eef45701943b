package par2

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/search"
)

// An attempt is to repair the damaged files from what one search has found. Its steps are solve,
// check and conclude. No file of the user's changes before the last, so it can be given up.
type attempt struct {
	job     *job
	solver  solver
	sink    sink
	damaged []*search.Target

	solution solution                // from solve
	right    map[*search.Target]bool // from check: the files that have come out with their MD5s
}

// newAttempt gives a fault to each damaged file that has a link in its way.
func newAttempt(j *job, set *storedSet, files *protectedFiles, m mode) *attempt {
	a := &attempt{job: j, damaged: files.damaged(), right: map[*search.Target]bool{}}
	for _, f := range a.damaged {
		if f.Fault == nil {
			f.Fault = obstacle(&f.Source)
		}
	}
	if m == repairing {
		a.sink = newOutputs(j.meter, set.volumes, files)
	} else {
		a.sink = newRehearsal(j.meter, set.description.SliceSize, a.damaged)
	}
	a.solver = solver{job: j, set: set, slices: files.slices, sink: a.sink}
	return a
}

func (a *attempt) close() { a.sink.close() }

// solve passes the errors of the bad slices to the sink.
func (a *attempt) solve() (err error) {
	a.solution, err = a.solver.solve()
	return err
}

// errSearchHarder ends an attempt that a thorough search might better. No caller sees it.
var errSearchHarder = errors.New("a quick search was not enough")

// check finds out which files have come out right. After a quick search it stops at the first that
// has not, with errSearchHarder.
func (a *attempt) check(effort search.Effort) error {
	total := int64(0)
	for _, f := range a.damaged {
		total += f.Description.Size
	}
	a.job.meter.Start(a.sink.stage(), total)

	for _, f := range a.damaged {
		hopeless := a.solution.impossible && f.BadSlices() > 0
		if f.Fault == nil && !hopeless {
			right, err := a.sink.complete(f) // which may give it a fault
			if err != nil {
				return err
			}
			a.right[f] = right
		}
		if effort == search.Quick && f.Fault == nil && !a.right[f] {
			return errSearchHarder
		}
	}
	return nil
}

// conclude commits the files that are right, and reports on all that were damaged.
func (a *attempt) conclude(report *Report) {
	report.BadSlices = a.solution.badSlices
	report.Scattered = a.solution.scattered
	report.Damaged = make([]File, len(a.damaged))
	for i, f := range a.damaged {
		entry := &report.Damaged[i]
		*entry = describeDamage(a.job.dir, f)
		unavailable := a.job.dir.Unavailable()
		switch {
		case folder.IsFailure(f.Fault):
			entry.fail(f.Fault)
		case f.Fault != nil:
			entry.giveUp(f.Fault.Error())
		case a.right[f]:
			a.sink.commit(f, entry)
		case unavailable != nil:
			entry.fail(fmt.Errorf("it cannot be repaired without %w", unavailable))
		default:
			entry.giveUp(a.solution.reason)
		}
	}
}

// describeDamage returns the entry for a file as it was found, and calls it Repairable.
func describeDamage(dir *folder.Folder, f *search.Target) File {
	entry := File{
		Name:       f.Description.Name,
		Status:     Repairable,
		Missing:    !f.Source.Exists() && f.Fault == nil,
		Unreadable: dir.HasBadSectors(f.Source.Path),
		Slices:     len(f.Slices),
		BadSlices:  f.BadSlices(),
	}
	if f.Source.Exists() || len(f.Slices) == 0 {
		return entry
	}
	if start := f.Slices[0].Best(); start.Source != nil {
		entry.FoundIn = filepath.ToSlash(start.Source.Path)
	}
	return entry
}
