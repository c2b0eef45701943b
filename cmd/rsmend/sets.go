package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/par2"
)

// startSet prepares for any work on a set. The caller hides the progress afterwards.
func startSet(flags reportFlags) (par2.Options, *progress) {
	limitMemory(setMemoryLimit)
	progress := newProgress(!flags.quiet)
	return par2.Options{Progress: progress.set}, progress
}

// A setRunner verifies or repairs PAR2 sets, and reports on them.
//
// If only some of a set's files cannot be read or written, package par2 gives both a report and an
// error, which is here called the failure. The report is printed, and the failure ends the run.
type setRunner struct {
	cmd         *cobra.Command
	reporting   reportFlags
	concurrency int
	direct      bool
}

// verify is a setFunc.
func (s *setRunner) verify(path string) (volumes []string, err error) {
	report, failure := s.run(par2.Verify, path)
	if report == nil {
		return nil, failure
	}
	printErr := s.print(report)
	return volumesOf(path, report), cmp.Or(printErr, failure, exitWith(status.Status(report.Status)))
}

// repair is like verify, but leaves it to the log to say when the report is printed.
func (s *setRunner) repair(path string, log *repairLog) (volumes []string, err error) {
	cleanUpOnSignal()
	report, failure := s.run(par2.Repair, path)
	if report == nil {
		return nil, failure
	}
	printErr := log.add(finishedRepair{
		backups: backupsOf(path, report),
		purge:   report.Purge,
		print:   func() error { return s.print(report) },
	})
	err = cmp.Or(printErr, failure, exitWith(status.Status(report.Status)))
	if err == nil {
		log.addRightSet(path)
	}
	return volumesOf(path, report), err
}

// A setOperation is par2.Verify or par2.Repair.
type setOperation func(ctx context.Context, path string, o par2.Options) (*par2.Report, error)

func (s *setRunner) run(operation setOperation, path string) (report *par2.Report, failure error) {
	options, progress := startSet(s.reporting)
	options.Concurrency = s.concurrency
	options.Direct = s.direct
	report, failure = operation(s.cmd.Context(), path, options)
	progress.hide()
	if report != nil && len(report.Skipped) > 0 {
		const why = "unreadable, or a link that is absolute or leads out of the directory"
		complain(s.cmd.ErrOrStderr(), fmt.Sprintf("warning: left out %s, such as %s: %s",
			words.Counted(len(report.Skipped), "volume"), report.Skipped[0], why))
	}
	return report, failure
}

func (s *setRunner) print(report *par2.Report) error {
	if s.reporting.json {
		return printJSON(s.cmd.OutOrStdout(), report)
	}
	certainlyRight := isRight(status.Status(report.Status)) && !report.Cached
	if s.reporting.quiet && certainlyRight {
		return nil
	}
	return printLines(s.cmd.OutOrStdout(), report.Lines()...)
}

// volumesOf returns the paths of the volumes of the set that has one at path.
func volumesOf(path string, report *par2.Report) (volumes []string) {
	for _, volume := range report.Volumes {
		volumes = append(volumes, besideSet(path, volume.Name))
	}
	return volumes
}

// backupsOf returns the path of each backup that a repair has kept, by that of the file it replaced.
func backupsOf(path string, report *par2.Report) map[string]string {
	backups := map[string]string{}
	for _, f := range slices.Concat(report.Damaged, report.Volumes) {
		if f.Backup != "" {
			backups[besideSet(path, f.Name)] = besideSet(path, f.Backup)
		}
	}
	return backups
}
