package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/stream"
)

type repairFlags struct {
	reporting   reportFlags
	direct      bool
	concurrency int
	purge       bool
}

func newRepairCommand() *cobra.Command {
	var flags repairFlags
	cmd := &cobra.Command{
		Use:   "repair FILE...",
		Short: "Restore protected files to the bytes that were written",
		Long: `Repair restores each protected stream to the very bytes that encode wrote, with
its own parity. It writes a new file beside the old one, and gives it the name
only when it is complete.

An intact file is not rewritten. One that is beyond repair is left as it is, with
exit status 1; "rsmend decode --salvage" recovers what is left of it.

If FILE belongs to a PAR2 set, repair restores the files that it covers, and then
the set. A set cannot tell an edit from damage, so each file that it replaces is
kept as NAME.1. So is a stream or a volume that held anything but damage.`,
		Example: `  rsmend repair backup.rsm
  rsmend repair --purge photos.par2
  rsmend repair --json *.rsm photos.par2`,
		Args: someFiles,
		RunE: func(cmd *cobra.Command, args []string) error { return runRepair(cmd, args, &flags) },
	}
	cmd.Flags().BoolVar(&flags.purge, "purge", false, "remove what was kept as NAME.1, if every repair succeeds")
	registerDirect(cmd, &flags.direct)
	registerConcurrency(cmd, &flags.concurrency)
	flags.reporting.register(cmd)
	return cmd
}

func runRepair(cmd *cobra.Command, paths []string, flags *repairFlags) error {
	log := &repairLog{cmd: cmd, purge: flags.purge}
	sets := setRunner{cmd: cmd, reporting: flags.reporting, concurrency: flags.concurrency, direct: flags.direct}
	onSet := func(path string) ([]string, error) { return sets.repair(path, log) }
	onStream := func(path string) error { return repairStream(cmd, path, flags, log) }
	ended := eachSetOrStream(cmd, paths, onSet, onStream)
	return log.finish(ended)
}

// repairStream reads a file twice. It verifies it, and rewrites it only if it is repairable.
func repairStream(cmd *cobra.Command, path string, flags *repairFlags, log *repairLog) error {
	if isIrreplaceable(path) {
		return fmt.Errorf("%s is not a file that can be replaced; copy it to one first", path)
	}
	f, err := openCheck(cmd, []string{path}, flags.reporting, flags.direct)
	if err != nil {
		return err
	}
	defer f.close()

	f.reader.label = "verify"
	verification := newVerification(f, flags.concurrency)
	verification.report.Path = path
	err = verification.decodeStream()
	repairable := verification.report.lossCount == 0 && verification.report.Repaired > 0
	if err != nil || !repairable {
		return verification.conclude(err)
	}

	// The second reading reports the counts of the first. It is no verification, so they come to "repaired".
	f.reader.label = "repair"
	d := newDecoding(f, flags.concurrency)
	d.report = verification.report
	backup, err := rewrite(f, flags.concurrency)
	if err != nil || backup.Path == "" {
		return d.conclude(err)
	}

	d.report.Backup = backup.Path
	purge := func() error {
		if err := backup.Purge(); err != nil {
			return err
		}
		d.report.Backup = ""
		return nil
	}
	return log.add(finishedRepair{
		backups: map[string]string{path: backup.Path},
		purge:   purge,
		print:   func() error { return d.conclude(nil) },
	})
}

// isIrreplaceable is false for a path that cannot be looked up, since opening it gives the better error.
func isIrreplaceable(path string) bool {
	if path == "-" {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

// rewrite replaces the input of a filter, which has been read once, by its repair. The backup has no
// Path if the old file held nothing but damage, and so was not kept.
func rewrite(f *filter, concurrency int) (backup replace.Backup, err error) {
	in := f.input
	// Replacing the target keeps any symbolic link to it.
	target, err := filepath.EvalSymlinks(in.name)
	if err != nil {
		return backup, err
	}
	if _, err := f.reader.Seek(0, io.SeekStart); err != nil {
		return backup, err
	}
	cleanUpOnSignal()
	out, err := replace.CreateLike(target, in.access())
	if err != nil {
		return backup, err
	}
	defer out.Abandon()
	stats, err := stream.Repair(out, f.reader, stream.WithConcurrency(concurrency))
	if err != nil {
		return backup, fmt.Errorf("%s is left as it was: %w", in.name, err)
	}
	if err := out.Resemble(in.access()); err != nil {
		return backup, err
	}
	in.close() // Windows will not replace an open file
	return out.Replace(replace.Original{Info: in.info, Fate: replace.DropIfDamage, Damage: stats.Changed, Unedited: true})
}
