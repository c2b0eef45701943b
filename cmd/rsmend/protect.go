package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/par2"
)

type protectFlags struct {
	reporting   reportFlags
	plan        par2.Plan
	sliceSize   byteCount
	output      string
	concurrency int
}

func newProtectCommand() *cobra.Command {
	flags := protectFlags{plan: par2.Plan{Percent: 5}}
	cmd := &cobra.Command{
		Use:   "protect PATH...",
		Short: "Put PAR2 recovery files beside files and directories",
		Long: `Protect writes a PAR2 set for the files, and for all those under the directories.
They stay as they are, and any PAR2 program can use the set. "rsmend verify" and
"rsmend repair" take any file of the set, and also repair scattered rot that
other programs cannot.

The set of one PATH is PATH.par2, and its volumes PATH.vol*.par2. Everything must
lie within the set's directory. Links and other special files are left out.`,
		Example: `  rsmend protect photos
  rsmend protect -r 10 -o tax.par2 2025.pdf 2026.pdf
  rsmend repair photos.par2`,
		Args: someFiles,
		RunE: func(cmd *cobra.Command, args []string) error { return runProtect(cmd, args, &flags) },
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().VarP((*percentage)(&flags.plan.Percent), "percent", "r", "recovery slices for each hundred slices")
	intFlag(cmd.Flags(), &flags.plan.Slices, "slices", "b", 0,
		"cut the files into at most this many slices (default about 2000)")
	cmd.Flags().VarP(&flags.sliceSize, "slice-size", "s", "or into slices of this size, a multiple of 4")
	cmd.Flags().StringVarP(&flags.output, "output", "o", "", "the `name` of the set, ending in .par2")
	cmd.Flags().BoolVarP(&flags.plan.Replace, "force", "f", false, "replace a set of that name")
	registerConcurrency(cmd, &flags.concurrency)
	flags.reporting.register(cmd)
	return cmd
}

func runProtect(cmd *cobra.Command, paths []string, flags *protectFlags) error {
	if err := flags.check(cmd); err != nil {
		return err
	}
	set, err := flags.setPath(cmd, paths)
	if err != nil {
		return err
	}
	plan := flags.plan
	plan.SliceSize = int64(flags.sliceSize)

	cleanUpOnSignal()
	options, progress := startSet(flags.reporting)
	options.Concurrency = flags.concurrency
	result, err := par2.Protect(cmd.Context(), set, paths, plan, options)
	progress.hide()
	if errors.Is(err, fs.ErrExist) && !plan.Replace {
		return fmt.Errorf("%w; use --force to replace the set, once you have verified the files", err)
	}
	if err != nil {
		return err
	}

	warnOfProtection(cmd.ErrOrStderr(), set, result)
	switch {
	case flags.reporting.json:
		return printJSON(cmd.OutOrStdout(), result)
	case flags.reporting.quiet:
		return nil
	}
	return printLines(cmd.OutOrStdout(), describeProtection(set, result))
}

// check refuses a 0, which in a par2.Plan would ask for the default.
func (f *protectFlags) check(cmd *cobra.Command) error {
	noSlices := cmd.Flags().Changed("slices") && f.plan.Slices == 0
	emptySlices := cmd.Flags().Changed("slice-size") && f.sliceSize == 0
	if noSlices || emptySlices {
		return usageError(cmd, errors.New("--slices and --slice-size must be above 0"))
	}
	return nil
}

// setPath returns -o, or else PATH.par2 if there is just one PATH, and it has a name.
func (f *protectFlags) setPath(cmd *cobra.Command, paths []string) (string, error) {
	if cmd.Flags().Changed("output") {
		return f.output, nil
	}
	base := filepath.Base(paths[0])
	nameless := base == "." || base == ".." || base == string(filepath.Separator)
	if len(paths) > 1 || nameless {
		return "", usageError(cmd, errors.New("name the set with -o NAME.par2"))
	}
	return usualSetPath(paths[0]), nil
}

func warnOfProtection(stderr io.Writer, set string, result *par2.Report) {
	if len(result.Skipped) > 0 {
		complain(stderr, fmt.Sprintf("warning: left out %s, such as %s",
			words.Counted(len(result.Skipped), "link or special file"), result.Skipped[0]))
	}
	for _, name := range result.Kept {
		complain(stderr, "warning: a file that had the name of a volume was damaged or held something else, "+
			"and is kept as "+besideSet(set, name))
	}
}

func describeProtection(set string, result *par2.Report) string {
	return fmt.Sprintf("%s: %s, %s in %s of %s, and %s", set,
		words.Counted(result.Files, "file"),
		humanize.IBytes(uint64(result.Bytes)),
		words.Counted(result.Slices, "slice"),
		words.Counted(result.SliceSize, "byte"),
		words.Counted(result.RecoverySlices, "recovery slice"))
}
