package main

// The end of a run of repair. Its sets may overlap, so none of them knows alone whether what it has
// set aside can go.

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/par2"
)

// backups are the originals that one run has kept. With --purge they still stay until its end,
// because the one that a set has set aside may be the only copy of another set's file.
type backups struct {
	purge   bool
	repairs []keepingRepair
	sets    []string // a volume of each set that has ended right, in order
}

// A keepingRepair is one that has kept some originals. With --purge its report waits, so as not to
// name a backup that is gone.
type keepingRepair struct {
	kept          map[string]string // the path of each backup, by that of the file that was replaced
	purge, report func() error
	earlierSets   int // how many of backups.sets had ended before it
}

// add reports a repair, or puts that off until its backups can be purged.
func (b *backups) add(r keepingRepair) error {
	if len(r.kept) == 0 {
		return r.report()
	}
	r.earlierSets = len(b.sets)
	b.repairs = append(b.repairs, r)
	if b.purge {
		return nil
	}
	return r.report()
}

// settle takes the error that is to end the run, and purges only if there is none.
func (b *backups) settle(cmd *cobra.Command, ended error) error {
	objection, err := b.compareSets(cmd)
	if ended != nil || err != nil {
		objection = "not every file ended right"
	}
	if b.purge && len(b.repairs) > 0 {
		for _, r := range b.repairs {
			if objection == "" && err == nil {
				err = r.purge()
			}
			err = cmp.Or(err, r.report())
		}
		if objection != "" {
			complain(cmd.ErrOrStderr(), "nothing is purged, because "+objection)
		}
	}
	return worst(exitStatus(cmd.ErrOrStderr(), err), exitStatus(cmd.ErrOrStderr(), ended))
}

// compareSets returns an error if a repair has undone an earlier set's verdict. The objection to a
// purge is that some set needs a backup as one of its own files.
func (b *backups) compareSets(cmd *cobra.Command) (objection string, err error) {
	if len(b.repairs) == 0 || cmd.Flags().NArg() == 1 {
		return "", nil
	}
	for i, volume := range b.sets {
		protected, err := protectedBy(cmd, volume)
		if err != nil {
			return "", err
		}
		var disputed string
		for _, r := range b.repairs {
			for replaced, backup := range r.kept {
				if protected[absolute(backup)] {
					objection = volume + " protects " + backup
				}
				if protected[absolute(replaced)] && i < r.earlierSets {
					disputed = max(disputed, replaced+", whose other version is kept as "+backup)
				}
			}
		}
		if disputed == "" {
			continue
		}
		report, err := par2.Verify(cmd.Context(), volume, par2.Options{})
		if err != nil {
			return "", err
		}
		if len(report.Damaged) > 0 {
			complain(cmd.ErrOrStderr(), fmt.Sprintf("%s and a later repair disagree about %s; one of them is out of date", volume, disputed))
			return "", silentExit(exitUncorrectable)
		}
	}
	return objection, nil
}

// protectedBy returns the absolute paths of a set's files.
func protectedBy(cmd *cobra.Command, volume string) (map[string]bool, error) {
	listing, err := par2.List(cmd.Context(), volume, par2.Options{})
	if err != nil {
		return nil, err
	}
	paths := map[string]bool{}
	for _, f := range listing.Files {
		paths[absolute(besideSet(volume, f.Name))] = true
	}
	return paths, nil
}

// absolute returns the same path for a file however its directory is named, as far as it can.
func absolute(path string) string {
	path, _ = filepath.Abs(path) // without a working directory, all are alike, and nothing is purged
	if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		return filepath.Join(dir, filepath.Base(path))
	}
	return path
}
