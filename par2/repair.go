package par2

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"time"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/internal/words"
)

// Options say how to work. The zero value is valid.
type Options struct {
	Concurrency int // the most cores to use; 0 means all

	// Progress, unless nil, is told how many bytes of some stage are done. Calls come from
	// any goroutine, one at a time.
	Progress func(stage string, done, total int64)

	_ struct{} // so that fields can be added
}

// Verify reports the state of the set that has a volume at path, and of its files. It writes
// nothing. Damage is in the report, not the error: check its Status.
//
// The other volumes are those beside it whose names begin alike. Slices that are not in their
// files are sought in the rest of the directory tree.
func Verify(ctx context.Context, path string, o Options) (*Report, error) {
	return examine(ctx, path, o, false)
}

// Repair is [Verify], and replaces each damaged file for which it can make contents with the
// right MD5. It leaves the others alone. Once all are right, it mends the set itself.
//
// A set cannot tell an edit from damage. So a file that is newer than the set, or longer than it
// says, is also kept as it was, with a number after its name. So is every replaced file while
// another is beyond repair, since it may hold what is left of that.
func Repair(ctx context.Context, path string, o Options) (*Report, error) {
	return examine(ctx, path, o, true)
}

func examine(ctx context.Context, path string, o Options, write bool) (*Report, error) {
	s, err := newSet(ctx, path, o)
	if err != nil {
		return nil, err
	}
	defer s.close()
	if err := s.load(filepath.Base(path)); err != nil {
		return nil, err
	}
	s.identify()
	var report *Report
	for _, thorough := range [...]bool{false, true} {
		if err := s.locate(thorough); err != nil {
			return nil, err
		}
		a := attempt{set: s, report: s.newReport(path), write: write}
		done, err := a.run(thorough)
		if err != nil {
			return nil, err
		} else if report = a.report; done {
			break
		}
	}
	if write && !slices.ContainsFunc(s.files, func(f *file) bool { return !f.intact && len(f.slices) > 0 }) {
		if err := s.mend(report); err != nil {
			return nil, err
		}
	}
	report.conclude()
	return report, nil
}

// An attempt is to repair the files from the slices that have been located.
type attempt struct {
	set    *set
	report *Report
	write  bool
	out    *outputs // nil unless write

	partial bool // some file is beyond repair
}

// run reports whether there is no more to try. Unless it is the last, it changes nothing then.
func (a *attempt) run(last bool) (done bool, err error) {
	s := a.set
	if a.write {
		a.out = &outputs{set: s, byFile: map[*file]*replace.File{}}
		defer a.out.abandon()
	}
	damaged := slices.DeleteFunc(slices.Clone(s.files), func(f *file) bool { return f.intact })
	total := int64(0)
	for _, f := range damaged {
		if info, err := s.root.Lstat(f.path); err == nil && info.Mode()&fs.ModeSymlink != 0 && f.fault == nil {
			f.fault = errors.New("it is a symbolic link")
		}
		total += f.size
	}
	reason, tried, err := a.solve()
	if err != nil {
		return false, err
	}

	s.meter.start("write", total)
	r, buffer, right := s.newReader(), make([]byte, bufferSize), map[*file]bool{}
	defer r.close()
	for _, f := range damaged {
		needs := f.badSlices() > 0
		if right[f] = f.fault == nil && (!needs || reason == ""); a.write && f.fault == nil && (!needs || tried) {
			if right[f], err = a.out.complete(f, r, buffer); err != nil {
				return false, err
			}
		}
		if !right[f] && f.fault == nil && !last {
			return false, nil
		}
	}
	r.close() // Windows will not replace an open file
	a.partial = slices.ContainsFunc(damaged, func(f *file) bool { return !right[f] })
	for _, f := range damaged {
		a.conclude(f, right[f], reason)
	}
	return true, nil
}

// solve finds the errors of the bad slices. If it cannot find all, it says why, and whether it
// has found any.
func (a *attempt) solve() (reason string, tried bool, err error) {
	s := a.set
	var bad []*slice
	wanted := false
	for i := range s.slices {
		if x := &s.slices[i]; !x.content.found {
			bad, wanted = append(bad, x), wanted || x.file.fault == nil
		}
	}
	if a.report.BadSlices = len(bad); !wanted {
		return "", true, nil
	}
	s.meter.start("decode", s.bytes())
	if sys := s.eliminate(bad, s.soundRecovery()); sys != nil {
		for _, x := range bad {
			x.guess = place{}
		}
		if a.write {
			err = s.rebuild(bad, sys, a.out)
		}
		return "", true, err
	}
	reason = fmt.Sprintf("%s bad, and the set has %s", words.Counted(len(bad), "slice")+map[bool]string{true: " is", false: " are"}[len(bad) == 1],
		words.Counted(len(s.recovery), "recovery slice"))
	c := s.newColumnCode(bad)
	if c == nil {
		return reason, false, s.meter.ctx.Err()
	}
	a.report.Scattered = len(bad) > len(s.soundRecovery())
	if ok, err := s.decode(c, a.out); !ok {
		return reason + "; some columns have too many errors", true, err
	}
	return "", true, nil
}

func (f *file) badSlices() (n int) {
	for i := range f.slices {
		if !f.slices[i].content.found {
			n++
		}
	}
	return n
}

// conclude reports a damaged file, and replaces it if that is asked for and right.
func (a *attempt) conclude(f *file, right bool, reason string) {
	s := a.set
	entry := File{Name: f.name, Status: Repairable, Missing: f.info == nil && f.fault == nil, Slices: len(f.slices), BadSlices: f.badSlices()}
	if len(f.slices) > 0 && f.slices[0].best().source != nil && f.info == nil {
		entry.FoundIn = filepath.ToSlash(f.slices[0].best().source.path)
	}
	switch {
	case f.fault != nil:
		entry.Status, entry.Reason = Uncorrectable, f.fault.Error()
	case !right:
		entry.Status, entry.Reason = Uncorrectable, cmp.Or(reason, "the repair does not have the file's MD5, so the set contradicts itself")
	case a.write:
		backup, err := a.out.commit(f, f.source.size > 0 && (a.partial || f.source.size > f.size || f.info.ModTime().After(s.written())))
		if err == nil {
			f.source, err = stat(s.root, f.path)
		}
		if entry.Status, entry.Backup, f.intact = Repaired, filepath.ToSlash(backup), err == nil; err != nil {
			entry.Status, entry.Reason = Uncorrectable, err.Error()
		}
	}
	a.report.Damaged = append(a.report.Damaged, entry)
}

// written returns when the oldest volume was.
func (s *set) written() (t time.Time) {
	for _, v := range s.volumes {
		if v.info != nil && (t.IsZero() || v.info.ModTime().Before(t)) {
			t = v.info.ModTime()
		}
	}
	return t
}

// mend writes the damaged volumes again, from files that are all right.
func (s *set) mend(report *Report) error {
	damaged := slices.DeleteFunc(slices.Clone(s.volumes), func(v *volume) bool { return !v.damaged })
	if len(damaged) == 0 {
		return nil
	}
	s.meter.start("mend", s.bytes())
	w, err := s.newVolumeWriter(damaged)
	defer w.abandon()
	if err == nil {
		err = w.writeRecovery(w.newSummer())
	}
	if err == nil {
		err = w.commit()
	}
	for i := range report.Volumes {
		if v := &report.Volumes[i]; v.Status != Clean && err == nil {
			v.Status = Repaired
		} else if v.Status != Clean {
			v.Reason = "not mended: " + err.Error()
		}
	}
	if errors.Is(err, fs.ErrPermission) {
		return nil // the files are right, and the report says so
	}
	return err
}
