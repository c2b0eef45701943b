package par2

import (
	"cmp"
	"context"
	"crypto/md5"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/rsmend/rsmend/internal/words"
)

// Options say how to work. The zero value is valid.
type Options struct {
	Concurrency int // the most cores to use; 0 means all

	// Direct reads the disk, not the page cache, which can hold a good copy of a rotten file.
	// The report says if the system cannot do that.
	Direct bool

	// Progress, unless nil, is told how many bytes of some stage are done. Calls come from
	// any goroutine, one at a time.
	Progress func(stage string, done, total int64)

	_ struct{} // so that fields can be added
}

// Verify reports the state of the set that has a volume at path, and of its files. It writes
// nothing. Damage is in the report, not the error: check its Status. It goes through the whole
// repair, so Repairable means that one would succeed, if the files may be written.
//
// If some file cannot be read, the others are still checked. There is then both an error and
// a report, whose Status is Failed.
//
// The other volumes are those beside it whose names begin alike. Slices that are not in their
// files are sought in the rest of the directory tree.
func Verify(ctx context.Context, path string, o Options) (*Report, error) {
	return examine(ctx, path, o, false)
}

// Repair is [Verify], and replaces each damaged file for which it can make contents with the
// right MD5. It leaves the others alone. Once all are right, it mends the set itself.
//
// A set cannot tell an edit from damage, so every file that is replaced is kept, with a number
// after its name. So is a volume that held anything but its own packets and damage.
// [Report.Purge] removes those. A file that cannot be written is Failed, as for Verify.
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
	report, err := s.mendFiles(path, write)
	if err != nil {
		return nil, err
	}
	if write && !slices.ContainsFunc(s.files, func(f *file) bool { return !f.intact && len(f.slices) > 0 }) {
		s.mendVolumes(report)
	}
	report.Volumes = append(report.Volumes, s.unopened...)
	report.Cached = s.cached.Load()
	return report, report.conclude()
}

// mendFiles repairs the files, or only shows that it could. If a quick search for the slices is
// not enough, it makes a thorough one.
func (s *set) mendFiles(path string, write bool) (*Report, error) {
	for thorough := false; ; thorough = true {
		if err := s.locate(thorough); err != nil {
			return nil, err
		}
		a := attempt{set: s, report: s.newReport(path)}
		done, err := a.run(write, thorough)
		if done || err != nil {
			return a.report, err
		}
	}
}

// A sink takes what a repair finds: the outputs do, and for Verify a rehearsal.
type sink interface {
	// put takes the errors of a bad slice from an offset on. Those of each slice come in order,
	// and bytes that are passed over have none.
	put(s *slice, from int64, errors []byte) error

	// complete follows the last put, and reports whether a file has come out right.
	complete(f *file) (bool, error)

	close()
}

// deliver passes on those errors that lie within a slice that can be repaired.
func deliver(out sink, s *slice, from int64, errors []byte) error {
	if s.file.fault != nil || from >= s.length {
		return nil
	}
	return out.put(s, from, errors[:min(int64(len(errors)), s.length-from)])
}

// An attempt is to repair the files from the slices that have been located.
type attempt struct {
	set    *set
	report *Report
	sink   sink
	out    *outputs // the sink, if files are to be written
}

// run reports whether there is no more to try. Unless it is the last, it changes nothing then.
func (a *attempt) run(write, last bool) (done bool, err error) {
	s := a.set
	damaged := slices.DeleteFunc(slices.Clone(s.files), func(f *file) bool { return f.intact })
	total := int64(0)
	for _, f := range damaged {
		if f.fault == nil {
			f.fault = s.obstacle(f)
		}
		total += f.size
	}
	if write {
		a.out = s.newOutputs()
		a.sink = a.out
	} else {
		a.sink = s.newRehearsal(damaged)
	}
	defer a.sink.close()
	reason, tried, err := a.solve()
	if err != nil {
		return false, err
	}

	s.meter.start(map[bool]string{false: "check", true: "write"}[write], total)
	right := map[*file]bool{}
	for _, f := range damaged {
		if f.fault == nil && (tried || f.badSlices() == 0) {
			if right[f], err = a.sink.complete(f); err != nil {
				return false, err
			}
		}
		if !right[f] && f.fault == nil && !last {
			return false, nil
		}
	}
	for _, f := range damaged {
		a.conclude(f, right[f], reason)
	}
	return true, nil
}

// obstacle returns why a damaged file must not be written, if a link is in its way.
func (s *set) obstacle(f *file) error {
	isLink := func(path string) bool {
		info, err := s.root.Lstat(path)
		return err == nil && info.Mode()&fs.ModeSymlink != 0
	}
	if isLink(f.path) {
		return errors.New("it is a symbolic link")
	}
	for dir := filepath.Dir(f.path); f.info == nil && dir != "."; dir = filepath.Dir(dir) {
		if _, err := s.root.Stat(dir); err != nil && isLink(dir) {
			return errors.New("something else has the name of its directory")
		}
	}
	return nil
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
		return "", true, s.rebuild(bad, sys, a.sink)
	}
	reason = fmt.Sprintf("%s bad, and the set has %s", words.Counted(len(bad), "slice")+map[bool]string{true: " is", false: " are"}[len(bad) == 1],
		words.Counted(len(s.recovery), "recovery slice"))
	c := s.newColumnCode(bad)
	if c == nil {
		return reason, false, s.meter.ctx.Err()
	}
	a.report.Scattered = len(bad) > len(s.soundRecovery())
	// Even if every column decodes, a wrong MD5 would show that some had too many.
	return reason + "; some columns have too many errors", true, s.decode(c, a.sink)
}

// assemble passes the bytes of a repaired file to write, and reports whether they have its MD5.
// correct adds the errors to some bytes of a bad slice, which start at an offset within it.
func (s *set) assemble(f *file, r *reader, correct func(s *slice, b []byte, from int64) error, write func(b []byte, offset int64) error) (bool, error) {
	sum := md5.New()
	for i := range f.slices {
		x, from := &f.slices[i], int64(0)
		err := r.each(x.best(), x.length, r.buffer, func(b []byte) error {
			if !x.content.found {
				if err := correct(x, b, from); err != nil {
					return err
				}
			}
			if err := write(b, x.offset+from); err != nil {
				return err
			}
			_, _ = sum.Write(b) // a hash never fails
			from += int64(len(b))
			return s.meter.add(int64(len(b)))
		})
		if err != nil {
			return false, err
		}
	}
	return digest(sum.Sum(nil)) == f.sum, nil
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
	entry.Unreadable = s.hasBadSectors(f.path)
	if len(f.slices) > 0 && f.slices[0].best().source != nil && f.info == nil {
		entry.FoundIn = filepath.ToSlash(f.slices[0].best().source.path)
	}
	switch {
	case isFailure(f.fault):
		entry.fail(f.fault)
	case f.fault != nil:
		entry.Status, entry.Reason = Uncorrectable, f.fault.Error()
	case !right && s.unavailable != nil:
		entry.fail(fmt.Errorf("it cannot be repaired without %w", s.unavailable))
	case !right:
		entry.Status, entry.Reason = Uncorrectable, cmp.Or(reason, "the repair does not have the file's MD5, so the set contradicts itself")
	case a.out != nil:
		kept, err := a.out.commit(f)
		if err == nil {
			f.source, err = stat(s.root, f.path)
		}
		f.intact = err == nil
		entry.replaced(kept, err)
	}
	a.report.Damaged = append(a.report.Damaged, entry)
}

// mendVolumes writes the damaged ones again, from files that are all right. The report has an
// entry for each volume, in order.
func (s *set) mendVolumes(report *Report) {
	damaged := slices.DeleteFunc(slices.Clone(s.volumes), func(v *volume) bool { return !v.damaged })
	if len(damaged) == 0 {
		return
	}
	s.meter.start("mend", s.bytes())
	w, err := s.newVolumeWriter(damaged)
	defer w.abandon()
	if err == nil {
		err = w.writeRecovery(w.newSummer())
	}
	if err == nil {
		err = w.finish()
	}
	for i, v := range s.volumes {
		entry := &report.Volumes[i]
		if v.damaged && err != nil {
			entry.fail(fmt.Errorf("not mended: %w", err))
		} else if v.damaged {
			entry.replaced(w.mend(v))
			entry.stranger = !v.recognized
		}
	}
}
