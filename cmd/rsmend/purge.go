package main

import (
	"cmp"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/par2"
)

// backups are the originals that one run of repair has kept. With --purge they still stay until
// its end, because the one that a set has set aside may be the only copy of another set's file.
type backups struct {
	purge   bool
	pending []pendingPurge
	sets    map[string]int // with purge, how many of the run's sets protect each absolute path
}

// A pendingPurge is a repair that has succeeded. Its report waits too, so as not to name a
// backup that is gone.
type pendingPurge struct {
	kept          map[string]string // the path of each backup, by that of the file that was replaced
	purge, report func() error
}

// add reports a repair, or puts that off until its backups can be purged.
func (b *backups) add(p pendingPurge) error {
	if !b.purge || len(p.kept) == 0 {
		return p.report()
	}
	b.pending = append(b.pending, p)
	return nil
}

// noteSet takes the files that a set protects.
func (b *backups) noteSet(l *par2.Listing) {
	for _, f := range l.Files {
		b.sets[absolute(besideSet(l.Path, f.Name))]++
	}
}

// settle takes the error that is to end the run, and purges only if there is none.
func (b *backups) settle(cmd *cobra.Command, ended error) (err error) {
	objection := b.objection()
	if ended != nil && len(b.pending) > 0 {
		objection = "not every file ended right"
	}
	for _, p := range b.pending {
		if objection == "" && err == nil {
			err = p.purge()
		}
		err = cmp.Or(err, p.report())
	}
	if objection != "" {
		complain(cmd.ErrOrStderr(), "nothing is purged, because "+objection)
	}
	return cmp.Or(err, ended)
}

// objection returns why a backup may be right after all, or "".
func (b *backups) objection() string {
	for _, p := range b.pending {
		for replaced, backup := range p.kept {
			if b.sets[absolute(replaced)] > 1 {
				return "two sets protect " + replaced + ", and one may be out of date"
			}
			if b.sets[absolute(backup)] > 0 {
				return "another set protects " + backup
			}
		}
	}
	return ""
}

// absolute returns the same path for a file however its directory is named, as far as it can.
func absolute(path string) string {
	path, _ = filepath.Abs(path) // without a working directory, all are alike, and nothing is purged
	if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		return filepath.Join(dir, filepath.Base(path))
	}
	return path
}
