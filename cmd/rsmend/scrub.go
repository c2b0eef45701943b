package main

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/enum"
	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/scrub"
	"github.com/rsmend/rsmend/shard"
)

// matrices are the choices of --matrix. The first is the default.
var matrices = enum.All(shard.ParseMatrix)

type scrubFlags struct {
	reporting reportFlags
	options   scrub.Options
	journal   scrub.Journal

	// Method resolve puts these into the options.
	matrix    string
	maxErrors int
	direct    bool
}

func newScrubCommand() *cobra.Command {
	flags := scrubFlags{direct: true}
	cmd := &cobra.Command{
		Use:   "scrub --data K --parity M SHARD...",
		Short: "Find and repair corruption in shard files",
		Long: `Scrub checks a stripe of shard files against its own parity, and names the files
that are corrupt, unreadable, missing or truncated, with the byte ranges.

Name all K+M files in order, the data first, including any that are missing.
Past 256 of them, the matrix is leopard16.

Nothing is written without --repair. With it, scrub first reads the whole range,
and writes nothing if it finds damage beyond repair, damage that has two
explanations, or signs of a mistake: the wrong --matrix, a header, files out of
order, or a file that is not a shard. Then it saves the old bytes in a journal
for "rsmend undo", writes what is wrong, syncs, and reads it back. Where there are
two explanations, it gives the flags that choose each, the likelier first.

It reads the disks, not the page cache, unless you say --direct=false.

New data whose parity was never written looks exactly like rot, and is rolled back.`,
		Example: `  rsmend scrub --data 10 --parity 4 file.{0..13}
  rsmend scrub --data 10 --parity 4 --matrix cauchy --repair file.{0..13}
  rsmend scrub --data 10 --parity 4 --repair --suspect 1 --suspect 2 file.{0..13}
  rsmend scrub --data 4 --parity 2 --offset 1GiB --length 1GiB --json disk{0..5}/x`,
		RunE: func(cmd *cobra.Command, args []string) error { return runScrub(cmd, args, &flags) },
	}
	flags.register(cmd)
	return cmd
}

func (f *scrubFlags) register(cmd *cobra.Command) {
	var names []string
	for _, m := range matrices {
		names = append(names, m.String())
	}
	set := cmd.Flags()
	o := &f.options
	set.SortFlags = false
	intFlag(set, &o.Data, "data", "", 0, "number of data shards")
	intFlag(set, &o.Parity, "parity", "", 0, "number of parity shards")
	set.StringVar(&f.matrix, "matrix", names[0],
		"`name` of the matrix that wrote the parity: "+strings.Join(names, ", "))
	set.Var((*byteCount)(&o.Header), "header", "leave out this many bytes at the start of each file")
	set.BoolVar(&o.ZeroPad, "zero-pad", false, "short or absent data files stand for zeros")
	set.BoolVar(&o.Repair, "repair", false, "write the repairs")
	set.BoolVar(&o.Salvage, "salvage", false, "with --repair, repair the rest even if some ranges are refused")
	set.BoolVar(&o.Strict, "strict", false, "refuse to rebuild where no parity is left to check with")
	set.Var((*integerList)(&o.Suspects), "suspect",
		"rebuild shard `N`, counting from 0, from the others; may be repeated")
	set.BoolVar(&o.Force, "force", false, "take the nearest codeword even in doubt, and ignore signs of a mistake")
	set.StringVar(&f.journal.Path, "undo", "", "keep the journal in this new `file`, not in your state directory")
	set.BoolVar(&f.journal.Off, "no-undo", false, "keep no journal")
	set.Var((*byteCount)(&o.Offset), "offset", "start at this byte of each file")
	set.Var((*byteCount)(&o.Length), "length", "stop after this many bytes of each file (default all)")
	intFlag(set, &f.maxErrors, "max-errors", "", 0, "correct no more shards than this at one offset, to detect more")
	registerDirect(cmd, &f.direct)
	registerConcurrency(cmd, &o.Concurrency)
	f.reporting.register(cmd)
	completeFrom(cmd, "matrix", names)
}

// resolve checks the flags against each other, and completes the options.
func (f *scrubFlags) resolve(cmd *cobra.Command) (err error) {
	given := cmd.Flags().Changed
	switch {
	case !given("data") || !given("parity"):
		return usageError(cmd, errors.New("scrub needs --data and --parity"))
	case !f.options.Repair && (f.options.Salvage || given("undo")):
		return refuseFlags(cmd, "needs --repair", "salvage", "undo")
	case f.journal.Off && given("undo"):
		return refuseFlags(cmd, "contradicts --no-undo", "undo")
	case given("undo") && f.journal.Path == "":
		return errors.New("--undo needs a file name, and got an empty one")
	case given("length") && f.options.Length == 0:
		return errors.New("--length 0 would check nothing; leave it out to check all")
	}
	if given("max-errors") {
		f.options.MaxErrors = &f.maxErrors
	}
	f.options.Cached = !f.direct
	f.options.Matrix, err = shard.ParseMatrix(f.matrix)
	return err
}

func runScrub(cmd *cobra.Command, paths []string, flags *scrubFlags) error {
	if err := flags.resolve(cmd); err != nil {
		return err
	}
	limitMemory(streamMemoryLimit)
	cleanUpOnSignal()
	progress := newProgress(!flags.reporting.quiet)
	flags.options.Progress = func(repairing bool, done, total int64) {
		label := "scrub"
		if repairing {
			label = "repair"
		}
		progress.set(label, done, total)
	}
	// If only some shards are out of reach, there is both a report and a failure.
	report, failure := scrub.Files(cmd.Context(), paths, flags.options, flags.journal)
	progress.hide()
	if report == nil {
		return failure
	}

	if report.Warning != "" {
		complain(cmd.ErrOrStderr(), "warning: "+report.Warning)
	}
	ended := cmp.Or(failure, exitWith(status.Status(report.Status)))
	if err := printScrubReport(cmd.OutOrStdout(), report, flags.reporting, ended); err != nil {
		return err
	}
	return ended
}

// printScrubReport takes the error that is to end the command.
func printScrubReport(stdout io.Writer, report *scrub.Report, flags reportFlags, ended error) error {
	if flags.json {
		return printJSON(stdout, report)
	}
	certainlyRight := ended == nil && report.Unchecked == nil && !report.Cached
	if flags.quiet && certainlyRight {
		return nil
	}
	return printLines(stdout, report.Lines()...)
}
