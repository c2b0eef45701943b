package par2

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/rsmend/rsmend/par2/internal/search"
)

// Verify reports the state of the set that has a volume at path, and of its files. It writes
// nothing. Damage is in the report, not the error: check its Status. It goes through the whole
// repair, so Repairable means that one would succeed, if the files may be written. The exception
// is past 16 MiB of bad slices, where it goes by their own checksums and not the file's MD5. If the
// set has lost those, or they contradict the MD5, Repair may yet refuse a Repairable file.
//
// If some file cannot be read, the others are still checked. There is then both an error and
// a report, whose Status is Failed.
//
// The other volumes are those beside it whose names begin alike. Slices that are not in their
// files are sought in the rest of the directory tree.
func Verify(ctx context.Context, path string, o Options) (*Report, error) {
	return examine(ctx, path, o, verifying)
}

// Repair is [Verify], and replaces each damaged file for which it can make contents with the
// right MD5. It leaves the others alone. Once all are right, it mends the set itself.
//
// A set cannot tell an edit from damage, so every file that is replaced is kept, with a number
// after its name. So is a volume that held anything but its own packets and damage.
// [Report.Purge] removes those. A file that cannot be written is Failed, as for Verify.
func Repair(ctx context.Context, path string, o Options) (*Report, error) {
	return examine(ctx, path, o, repairing)
}

// A mode says whether anything is written. The steps are the same in both: only the sink differs,
// so Verify makes the checks that Repair does, as far as maxRehearsed allows. Past that it goes by
// the checksums of slices. If a file has lost those, nothing checks its repair, and Verify may call
// it Repairable though Repair would find the MD5 wrong: see rehearsal.complete.
type mode int

const (
	verifying mode = iota
	repairing
)

func examine(ctx context.Context, path string, o Options, m mode) (*Report, error) {
	j, err := startJob(ctx, path, o)
	if err != nil {
		return nil, err
	}
	defer j.close()

	set, err := j.loader().load(filepath.Base(path))
	if err != nil {
		return nil, err
	}
	files := newProtectedFiles(j.dir, set)
	report, err := repairFiles(j, set, files, path, m)
	if err != nil {
		return nil, err
	}
	if m == repairing && files.allSlicesRight() {
		mendVolumes(j, set, files, report.Volumes)
	}
	report.Volumes = append(report.Volumes, set.unopened...)
	report.Cached = j.dir.Cached()
	return report, report.conclude()
}

// repairFiles repairs the files, or only shows that it could. If a quick search for the slices
// leaves some file wrong, it starts again with a thorough one.
func repairFiles(j *job, set *storedSet, files *protectedFiles, path string, m mode) (*Report, error) {
	finder := search.Search{
		Folder:    j.dir,
		SliceSize: set.description.SliceSize,
		Targets:   files.list,
		InSet:     files.paths.has,
		Meter:     j.meter,
		Workers:   j.workers,
	}
	try := func(effort search.Effort) (*Report, error) {
		if err := finder.Run(effort); err != nil {
			return nil, err
		}
		report := newReport(path, set)
		a := newAttempt(j, set, files, m)
		defer a.close()
		if err := a.solve(); err != nil {
			return nil, err
		}
		if err := a.check(effort); err != nil {
			return nil, err
		}
		a.conclude(report)
		return report, nil
	}
	report, err := try(search.Quick)
	if errors.Is(err, errSearchHarder) {
		return try(search.Thorough)
	}
	return report, err
}
