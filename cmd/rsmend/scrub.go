package main

import (
	"cmp"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/scrub"
	"github.com/rsmend/rsmend/shard"
)

var matrices = []shard.Matrix{shard.Vandermonde, shard.Cauchy, shard.Jerasure, shard.Zfec, shard.RAID6, shard.SnapRAID, shard.Leopard8, shard.Leopard16}

type scrubFlags struct {
	reportFlags
	options   scrub.Options
	journal   scrub.Journal
	matrix    string
	maxErrors int
	direct    bool
}

func newScrubCommand() *cobra.Command {
	var flags scrubFlags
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
	var names []string
	for _, m := range matrices {
		names = append(names, m.String())
	}
	set, o := cmd.Flags(), &flags.options
	set.SortFlags = false
	intFlag(set, &o.Data, "data", "", 0, "number of data shards")
	intFlag(set, &o.Parity, "parity", "", 0, "number of parity shards")
	set.StringVar(&flags.matrix, "matrix", names[0], "`name` of the matrix that wrote the parity: "+strings.Join(names, ", "))
	set.Var((*byteCount)(&o.Header), "header", "leave out this many bytes at the start of each file")
	set.BoolVar(&o.ZeroPad, "zero-pad", false, "short or absent data files stand for zeros")
	set.BoolVar(&o.Repair, "repair", false, "write the repairs")
	set.BoolVar(&o.Salvage, "salvage", false, "with --repair, repair the rest even if some ranges are refused")
	set.BoolVar(&o.Strict, "strict", false, "refuse to rebuild where no parity is left to check with")
	set.Var((*integers)(&o.Suspects), "suspect", "rebuild shard `N`, counting from 0, from the others; may be repeated")
	set.BoolVar(&o.Force, "force", false, "take the nearest codeword even in doubt, and ignore signs of a mistake")
	set.StringVar(&flags.journal.Path, "undo", "", "keep the journal in this new `file`, not in your state directory")
	set.BoolVar(&flags.journal.Off, "no-undo", false, "keep no journal")
	set.Var((*byteCount)(&o.Offset), "offset", "start at this byte of each file")
	set.Var((*byteCount)(&o.Length), "length", "stop after this many bytes of each file (default all)")
	intFlag(set, &flags.maxErrors, "max-errors", "", 0, "correct no more shards than this at one offset, to detect more")
	registerDirect(cmd, &flags.direct, true)
	registerConcurrency(cmd, &o.Concurrency)
	flags.register(cmd)
	completeFrom(cmd, "matrix", names)
	return cmd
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
	case given("max-errors"):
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
	limitMemory()
	cleanUpOnSignal()
	progress := newProgress(!flags.quiet)
	flags.options.Progress = func(repairing bool, done, total int64) {
		progress.set(map[bool]string{false: "scrub", true: "repair"}[repairing], done, total)
	}
	report, failure := scrub.Files(cmd.Context(), paths, flags.options, flags.journal)
	progress.hide()
	if report == nil {
		return failure
	}
	if report.Warning != "" {
		complain(cmd.ErrOrStderr(), "warning: "+report.Warning)
	}
	exit := cmp.Or(failure, verdict(report.Status).exit())
	qualified := report.Unchecked != nil || report.Cached
	var err error
	if flags.json {
		err = printJSON(cmd.OutOrStdout(), report)
	} else if !flags.quiet || exit != nil || qualified {
		err = printLines(cmd.OutOrStdout(), report.Lines()...)
	}
	return cmp.Or(err, exit)
}
