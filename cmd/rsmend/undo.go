package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/cli"
	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/scrub"
)

type undoFlags struct {
	reporting reportFlags
	force     bool
}

type undoReport struct {
	Files []scrub.Undone `json:"files"` // never nil
}

func newUndoCommand() *cobra.Command {
	var flags undoFlags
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
		RunE: func(cmd *cobra.Command, args []string) error { return runUndo(cmd, args[0], flags) },
	}
	cmd.Flags().BoolVar(&flags.force, "force", false, "put the old bytes back even if the files have changed since")
	flags.reporting.register(cmd)
	return cmd
}

func runUndo(cmd *cobra.Command, journal string, flags undoFlags) error {
	files, err := scrub.Undo(cmd.Context(), journal, flags.force)
	switch {
	case errors.Is(err, scrub.ErrChanged):
		complain(cmd.ErrOrStderr(), cli.Message(err)+"; nothing was written, and --force overrides this check")
		return exitWith(status.Uncorrectable)
	case err != nil:
		return err
	case flags.reporting.json:
		return printJSON(cmd.OutOrStdout(), undoReport{Files: append([]scrub.Undone{}, files...)})
	case flags.reporting.quiet:
		return nil
	}

	var lines []string
	for _, f := range files {
		for _, step := range describeUndone(f) {
			lines = append(lines, f.Path+": "+step)
		}
	}
	summary := "the files are as the repair found them"
	if flags.force {
		summary = "the repair is taken back; any other changes since are not"
	}
	return printLines(cmd.OutOrStdout(), append(lines, summary)...)
}

func describeUndone(f scrub.Undone) (steps []string) {
	if f.Restored > 0 {
		steps = append(steps, "put back "+words.Counted(f.Restored, "byte"))
	}
	if f.Unreadable > 0 {
		steps = append(steps, "kept the repair of "+words.Counted(f.Unreadable, "unreadable byte"))
	}
	if f.Shortened {
		steps = append(steps, "cut back to its old size")
	}
	if f.Removed {
		steps = append(steps, "removed")
	}
	return steps
}
