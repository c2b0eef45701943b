package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/scrub"
)

func newUndoCommand() *cobra.Command {
	var flags reportFlags
	var force bool
	cmd := &cobra.Command{
		Use:   "undo JOURNAL",
		Short: "Take back a repair that scrub made",
		Long: `Undo puts a stripe's files back as "scrub --repair" found them, from the journal
that its report named: it restores the old bytes, and removes what was rebuilt.
It also works if the repair, or an earlier undo, was killed.

If any file of the stripe has changed since, it writes nothing and exits with
status 1. Undo several repairs of one stripe from the last to the first.`,
		Example: `  rsmend scrub --data 4 --parity 2 --repair --undo before.undo file.{0..5}
  rsmend undo before.undo`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usageError(cmd, fmt.Errorf("undo takes one journal, not %d", len(args)))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return runUndo(cmd, args[0], force, flags) },
	}
	cmd.Flags().BoolVar(&force, "force", false, "put the old bytes back even if the files have changed since")
	flags.register(cmd)
	return cmd
}

func runUndo(cmd *cobra.Command, path string, force bool, flags reportFlags) error {
	files, err := scrub.Undo(cmd.Context(), path, force)
	switch {
	case errors.Is(err, scrub.ErrChanged):
		complain(cmd.ErrOrStderr(), err.Error()+"; nothing was written, and --force overrides this check")
		return silentExit(exitUncorrectable)
	case err != nil:
		return err
	case flags.json:
		return printJSON(cmd.OutOrStdout(), struct {
			Files []scrub.Undone `json:"files"`
		}{append([]scrub.Undone{}, files...)})
	case flags.quiet:
		return nil
	}
	var lines []string
	for _, f := range files {
		add := func(done bool, what string) {
			if done {
				lines = append(lines, f.Path+": "+what)
			}
		}
		add(f.Restored > 0, "put back "+words.Counted(f.Restored, "byte"))
		add(f.Unreadable > 0, "kept the repair of "+words.Counted(f.Unreadable, "unreadable byte"))
		add(f.Shortened, "cut back to its old size")
		add(f.Removed, "removed")
	}
	summary := "the files are as the repair found them"
	if force {
		summary = "the repair is taken back; any other changes since are not"
	}
	return printLines(cmd.OutOrStdout(), append(lines, summary)...)
}
