package main

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/par2"
)

// A repairLog is what one run of repair has done so far. Its sets may overlap, so two things can be
// judged only at the end:
//
//   - A later repair may have replaced a file that an earlier set had found right. Then one of them
//     is out of date, and the run has not succeeded.
//   - The backup that one repair has kept may be the only copy of another set's file. So --purge
//     removes nothing until the end, and nothing then unless all is well.
type repairLog struct {
	cmd   *cobra.Command
	purge bool

	repairs   []finishedRepair // those that kept backups, in order
	rightSets []rightSet       // in order
}

// A finishedRepair is that of a set or a stream, before it has been reported.
type finishedRepair struct {
	backups map[string]string // the path of each, by that of the file that was replaced
	purge   func() error      // removes the backups, and takes them out of the report
	print   func() error      // prints the report
}

// A rightSet is one whose files were all right when its turn ended.
type rightSet struct {
	volume     string // the path of one
	firstLater int    // the index in repairLog.repairs of the first that came after it
}

// add reports a repair. With --purge that waits, so as not to name a backup that is gone.
func (l *repairLog) add(r finishedRepair) error {
	if len(r.backups) == 0 {
		return r.print()
	}
	l.repairs = append(l.repairs, r)
	if l.purge {
		return nil
	}
	return r.print()
}

func (l *repairLog) addRightSet(volume string) {
	l.rightSets = append(l.rightSets, rightSet{volume: volume, firstLater: len(l.repairs)})
}

// finish takes the error that the files have come to, and returns the one that ends the command.
func (l *repairLog) finish(ended error) error {
	stderr := l.cmd.ErrOrStderr()
	objection, err := l.compareSets()
	if ended != nil || err != nil {
		objection = "not every file ended right"
	}
	switch {
	case !l.purge || len(l.repairs) == 0:
		// Every repair has been reported.
	case objection == "":
		err = l.purgeAndReport()
	default:
		for _, r := range l.repairs {
			err = cmp.Or(err, r.print())
		}
		complain(stderr, "nothing is purged, because "+objection)
	}
	ofLog := reportError(stderr, err)
	ofFiles := reportError(stderr, ended)
	return exitWith(status.Worse(ofLog, ofFiles))
}

// purgeAndReport purges no more after the first error, but still reports every repair.
func (l *repairLog) purgeAndReport() (err error) {
	for _, r := range l.repairs {
		if err == nil {
			err = r.purge()
		}
		err = cmp.Or(err, r.print())
	}
	return err
}

// compareSets returns an error if some set is no longer right. Otherwise it returns the reason not
// to purge, or "" if there is none.
func (l *repairLog) compareSets() (objection string, err error) {
	if len(l.repairs) == 0 || l.cmd.Flags().NArg() == 1 {
		return "", nil
	}
	for _, set := range l.rightSets {
		files, err := l.filesOf(set)
		if err != nil {
			return "", err
		}
		if err := l.checkStillRight(set, files); err != nil {
			return "", err
		}
		backup := l.backupAmong(files)
		if backup != "" {
			objection = set.volume + " protects " + backup
		}
	}
	return objection, nil
}

// backupAmong returns the path of a backup that is one of a set's own files, or "". Of several it takes
// the latest repair's greatest, which is independent of the maps' order.
func (l *repairLog) backupAmong(files protectedFiles) (found string) {
	for _, r := range l.repairs {
		greatest := ""
		for _, backup := range r.backups {
			if files.has(backup) {
				greatest = max(greatest, backup)
			}
		}
		found = cmp.Or(greatest, found)
	}
	return found
}

// checkStillRight verifies a set again, if a later repair has replaced any of its files.
func (l *repairLog) checkStillRight(set rightSet, files protectedFiles) error {
	// The message names one such file. Taking the greatest keeps that independent of the maps' order.
	example := ""
	for _, r := range l.repairs[set.firstLater:] {
		for replaced, backup := range r.backups {
			if files.has(replaced) {
				example = max(example, replaced+", whose other version is kept as "+backup)
			}
		}
	}
	if example == "" {
		return nil
	}
	report, err := par2.Verify(l.cmd.Context(), set.volume, par2.Options{})
	if err != nil {
		return err
	}
	if len(report.Damaged) == 0 {
		return nil
	}
	complain(l.cmd.ErrOrStderr(),
		fmt.Sprintf("%s and a later repair disagree about %s; one of them is out of date", set.volume, example))
	return exitWith(status.Uncorrectable)
}

// protectedFiles is the files of a set, by their canonical paths.
type protectedFiles map[string]bool

func (p protectedFiles) has(path string) bool { return p[canonicalPath(path)] }

func (l *repairLog) filesOf(set rightSet) (protectedFiles, error) {
	listing, err := par2.List(l.cmd.Context(), set.volume, par2.Options{})
	if err != nil {
		return nil, err
	}
	files := protectedFiles{}
	for _, f := range listing.Files {
		files[canonicalPath(besideSet(set.volume, f.Name))] = true
	}
	return files, nil
}

// canonicalPath returns the same path for a file however its directory is named, as far as it can.
func canonicalPath(path string) string {
	path, _ = filepath.Abs(path) // without a working directory, all are alike, and nothing is purged
	dir, err := filepath.EvalSymlinks(filepath.Dir(path))
	if err != nil {
		return path
	}
	return filepath.Join(dir, filepath.Base(path))
}
