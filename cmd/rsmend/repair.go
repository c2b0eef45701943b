package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/stream"
)

type repairFlags struct {
	reportFlags
	concurrency int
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
the set. One that may have been edited is kept as NAME.1.`,
		Example: `  rsmend repair backup.rsm
  rsmend repair --json *.rsm photos.par2`,
		Args: someFiles,
		RunE: func(cmd *cobra.Command, args []string) error {
			sets := setRunner{cmd: cmd, flags: flags.reportFlags, concurrency: flags.concurrency, repair: true}
			return eachFile(cmd, args, sets.or(func(path string) error { return repairStream(cmd, path, &flags) }))
		},
	}
	registerConcurrency(cmd, &flags.concurrency)
	flags.register(cmd)
	return cmd
}

func repairStream(cmd *cobra.Command, path string, flags *repairFlags) error {
	if info, err := os.Stat(path); path == "-" || err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a file that can be replaced; copy it to one first", path)
	}
	f, err := (&filterFlags{reportFlags: flags.reportFlags}).open(cmd, []string{path}, nil)
	if err != nil {
		return err
	}
	defer f.close()

	d := newDecoding(f, flags.concurrency)
	d.salvage, d.verifying, d.result.Path, f.label = true, true, path, "verify"
	if err = d.decodeStream(f); err == nil && d.result.lossCount == 0 && d.result.Repaired > 0 {
		f.label, d.verifying, d.salvage = "repair", false, false
		err = rewrite(f, flags.concurrency)
	}
	return d.conclude(err)
}

// rewrite replaces the input of a filter, which has been read once, by its repair.
func rewrite(f *filter, concurrency int) error {
	// Replacing the target keeps any symbolic link to it.
	target, err := filepath.EvalSymlinks(f.in.name)
	if err != nil {
		return err
	}
	if _, err := f.Seek(0, io.SeekStart); err != nil {
		return err
	}
	cleanUpOnSignal()
	out, err := replace.CreateLike(target, f.in.access(), true)
	if err != nil {
		return err
	}
	defer out.Abandon()
	if _, err := stream.Repair(out, f, stream.WithConcurrency(concurrency)); err != nil {
		return fmt.Errorf("%s is left as it was: %w", f.in.name, err)
	}
	if err := out.Resemble(f.in.access()); err != nil {
		return err
	}
	if now, err := os.Stat(target); err != nil || !os.SameFile(now, f.in.info) || now.Size() != f.in.info.Size() || !now.ModTime().Equal(f.in.info.ModTime()) {
		return errors.Join(fmt.Errorf("%s changed while it was being repaired, and is left as it is", f.in.name), err)
	}
	f.in.close() // Windows will not replace an open file
	return out.Commit()
}
