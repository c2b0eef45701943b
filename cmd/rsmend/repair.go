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
	filterFlags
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
		RunE: func(cmd *cobra.Command, args []string) error {
			backups := &backups{purge: flags.purge}
			sets := setRunner{cmd: cmd, flags: flags.reportFlags, concurrency: flags.concurrency, direct: flags.direct, backups: backups}
			repair := sets.or(func(path string) error { return repairStream(cmd, path, &flags, backups) })
			return backups.settle(cmd, eachFile(cmd, args, repair))
		},
	}
	cmd.Flags().BoolVar(&flags.purge, "purge", false, "remove what was kept as NAME.1, if every repair succeeds")
	registerDirect(cmd, &flags.direct, false)
	registerConcurrency(cmd, &flags.concurrency)
	flags.reportFlags.register(cmd)
	return cmd
}

func repairStream(cmd *cobra.Command, path string, flags *repairFlags, backups *backups) error {
	if info, err := os.Stat(path); path == "-" || err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a file that can be replaced; copy it to one first", path)
	}
	f, err := flags.open(cmd, []string{path}, nil)
	if err != nil {
		return err
	}
	defer f.close()

	f.label = "verify"
	d := newDecoding(f, flags.concurrency)
	d.salvage, d.verifying = true, true
	d.result.Path = path
	err = d.decodeStream(f)
	if err != nil || d.result.lossCount > 0 || d.result.Repaired == 0 {
		return d.conclude(err)
	}

	f.label = "repair"
	d.salvage, d.verifying = false, false
	kept, err := rewrite(f, flags.concurrency)
	if err != nil || kept.Path == "" {
		return d.conclude(err)
	}
	d.result.Backup = kept.Path
	purge := func() error {
		err := kept.Purge()
		if err == nil {
			d.result.Backup = ""
		}
		return err
	}
	report := func() error { return d.conclude(nil) }
	return backups.add(keepingRepair{kept: map[string]string{path: kept.Path}, purge: purge, report: report})
}

// rewrite replaces the input of a filter, which has been read once, by its repair.
func rewrite(f *filter, concurrency int) (kept replace.Backup, err error) {
	// Replacing the target keeps any symbolic link to it.
	target, err := filepath.EvalSymlinks(f.in.name)
	if err != nil {
		return kept, err
	}
	if _, err := f.Seek(0, io.SeekStart); err != nil {
		return kept, err
	}
	cleanUpOnSignal()
	out, err := replace.CreateLike(target, f.in.access())
	if err != nil {
		return kept, err
	}
	defer out.Abandon()
	stats, err := stream.Repair(out, f, stream.WithConcurrency(concurrency))
	if err != nil {
		return kept, fmt.Errorf("%s is left as it was: %w", f.in.name, err)
	}
	if err := out.Resemble(f.in.access()); err != nil {
		return kept, err
	}
	f.in.close() // Windows will not replace an open file
	return out.Replace(replace.Original{Info: f.in.info, Fate: replace.DropIfDamage, Damage: stats.Changed, Unedited: true})
}
