package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/shard"
)

var matrices = []shard.Matrix{shard.Vandermonde, shard.Cauchy, shard.Jerasure, shard.Zfec}

type scrubFlags struct {
	reportFlags
	data, parity   int
	matrix         string
	repair         bool
	salvage        bool
	force          bool
	offset, length byteCount
	maxErrors      int
	concurrency    int
}

func newScrubCommand() *cobra.Command {
	var flags scrubFlags
	cmd := &cobra.Command{
		Use:   "scrub --data K --parity M SHARD...",
		Short: "Find and repair corruption in shard files",
		Long: `Scrub checks a stripe of plain shard files against its own parity, and names
the files that are corrupt, missing or truncated, with the byte ranges.

Name all K+M files in order, the data first, including any that are missing.

Nothing is written without --repair. With it, scrub first reads the whole range,
and writes nothing if it finds damage beyond repair or signs of a mistake: the
wrong --matrix, files out of order, or a file that is not a shard. Then it writes
what is wrong, and syncs.`,
		Example: `  rsmend scrub --data 10 --parity 4 file.{0..13}
  rsmend scrub --data 10 --parity 4 --matrix cauchy --repair file.{0..13}
  rsmend scrub --data 4 --parity 2 --offset 1GiB --length 1GiB --json disk{0..5}/x`,
		RunE: func(cmd *cobra.Command, args []string) error { return runScrub(cmd, args, &flags) },
	}
	var names []string
	for _, m := range matrices {
		names = append(names, m.String())
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.IntVar(&flags.data, "data", 0, "number of data shards")
	set.IntVar(&flags.parity, "parity", 0, "number of parity shards")
	set.StringVar(&flags.matrix, "matrix", names[0], "`name` of the matrix that wrote the parity: "+strings.Join(names, ", "))
	set.BoolVar(&flags.repair, "repair", false, "write the repairs")
	set.BoolVar(&flags.salvage, "salvage", false, "with --repair, repair the rest even if some ranges are beyond repair")
	set.BoolVar(&flags.force, "force", false, "go on even if the flags or the list of files look mistaken")
	set.Var(&flags.offset, "offset", "start at this byte of each shard")
	set.Var(&flags.length, "length", "stop after this many bytes of each shard (default all)")
	set.IntVar(&flags.maxErrors, "max-errors", 0, "correct no more shards than this at one offset, to detect more")
	registerConcurrency(cmd, &flags.concurrency)
	flags.register(cmd)
	completeFrom(cmd, "matrix", names)
	return cmd
}

func runScrub(cmd *cobra.Command, paths []string, flags *scrubFlags) error {
	given := cmd.Flags().Changed
	if !given("data") || !given("parity") {
		return usageError(cmd, errors.New("scrub needs --data and --parity"))
	}
	if flags.salvage && !flags.repair {
		return refuseFlags(cmd, "needs --repair", "salvage")
	}
	if given("length") && flags.length == 0 {
		return errors.New("--length 0 would check nothing; leave it out to check all")
	}
	matrix, err := shard.ParseMatrix(flags.matrix)
	if err != nil {
		return err
	}
	opts := []shard.Option{shard.WithMatrix(matrix), shard.WithConcurrency(flags.concurrency)}
	if given("max-errors") {
		opts = append(opts, shard.WithMaxErrors(flags.maxErrors))
	}
	codec, err := shard.New(flags.data, flags.parity, opts...)
	if err != nil {
		return err
	}
	if want := flags.data + flags.parity; len(paths) != want {
		return fmt.Errorf("%d+%d shards need %d file names, not %d; name the missing files too, as with file.{0..%d}",
			flags.data, flags.parity, want, len(paths), want-1)
	}
	limitMemory()
	files, err := openStripe(paths, flags.data)
	if err != nil {
		return err
	}
	defer files.close()

	if int64(flags.offset) > files.size {
		return fmt.Errorf("--offset %d is past the end of the shards, which have %s", flags.offset, counted(files.size, "byte"))
	}
	task := extent{int64(flags.offset), files.size - int64(flags.offset)}
	if given("length") {
		task.Length = min(task.Length, int64(flags.length))
	}
	s := &scrubber{files: files, codec: codec, task: task, quiet: flags.quiet, report: newScrubReport(files, task)}
	if !flags.force {
		if s.mistakes, err = newMistakeFinder(paths, flags.data, matrix); err != nil {
			return err
		}
	}
	if err := s.survey(); err != nil {
		return err
	}
	if flags.repair && (s.report.Uncorrectable == nil || flags.salvage) {
		if err := findStranger(s.report); err != nil && !flags.force {
			return overridable(err)
		}
		if err := s.repair(); err != nil {
			return err
		}
	}
	return s.report.print(cmd.OutOrStdout(), flags)
}

// A sector is the unit in which damage beyond repair is reported.
const sector = 4 << 10

// A scrubber works on one range of a stripe, in two passes: a survey that only
// reads, and a repair of what the survey found.
type scrubber struct {
	files    *stripeFiles
	codec    *shard.Codec
	task     extent
	quiet    bool
	mistakes *mistakeFinder // nil if they are not looked for
	report   *scrubReport
	dirty    extents // covers everything that repair can improve
}

// A finding is what the codec made of one part of the stripe.
type finding struct {
	extent
	shards   [][]byte
	hopeless bool
	shard.Report
}

// examine applies op, which is Locate or Correct, to the ranges, and passes on
// the findings. What is beyond repair as a whole is tried sector by sector.
func (s *scrubber) examine(label string, ranges extents, op func([][]byte) (shard.Report, error), found func(finding) error) error {
	var total int64
	for _, e := range ranges {
		total += e.Length
	}
	shards := int64(len(s.files.shards))
	progress := newProgress(!s.quiet, label, total*shards)
	defer progress.hide()

	var try func(e extent, shards [][]byte) error
	try = func(e extent, shards [][]byte) error {
		report, err := op(shards)
		if err != nil && !errors.Is(err, shard.ErrUncorrectable) {
			return err
		}
		if err == nil || errors.Is(err, shard.ErrTooFewShards) || e.Offset/sector == (e.end()-1)/sector {
			return found(finding{e, shards, err != nil, report})
		}
		for part := range e.split(sector) {
			if err := try(part, columns(shards, int(part.Offset-e.Offset), int(part.Length))); err != nil {
				return err
			}
		}
		return nil
	}
	for _, e := range ranges {
		for chunk := range s.files.chunks(e) {
			read, err := s.files.read(chunk)
			if err != nil {
				return err
			}
			if err := try(chunk, read); err != nil {
				return err
			}
			progress.add(chunk.Length * shards)
		}
	}
	return nil
}

// columns returns n columns of a stripe. Its missing shards stay missing.
func columns(shards [][]byte, at, n int) [][]byte {
	part := slices.Clone(shards)
	for i, s := range shards {
		part[i] = s[at : at+min(n, len(s)) : at+n]
	}
	return part
}

func (s *scrubber) survey() error {
	return s.examine("scrub", extents{s.task}, s.codec.Locate, func(f finding) error {
		if s.mistakes != nil {
			if err := s.mistakes.consider(f); err != nil {
				return overridable(err)
			}
		}
		s.report.add(f, s.codec.ParityShards())
		if len(f.Damage) > 0 {
			s.dirty.add(f.extent)
		}
		return nil
	})
}

// repair leaves things no worse if it is killed: it writes only right bytes, and
// lengthens a file only from its end, because a hole would turn known losses
// into errors, which cost twice the parity and which other programs cannot see.
func (s *scrubber) repair() error {
	writers := make([]*shardWriter, len(s.files.shards))
	for i, r := range s.report.Shards {
		if r.CorruptBytes == 0 && !r.lacks(s.task) {
			continue
		}
		w, err := s.files.writer(i)
		if err != nil {
			return err
		}
		defer w.abandon()
		writers[i] = w
	}

	err := s.examine("repair", s.dirty, s.codec.Correct, func(f finding) error {
		if f.hopeless && s.report.Uncorrectable == nil {
			return errStripeChanged
		}
		for _, d := range f.Damage {
			if writers[d.Shard] == nil {
				return errStripeChanged
			}
			for _, e := range d.Extents {
				if err := writers[d.Shard].put(f.shards[d.Shard][e.Start:e.End], f.Offset+int64(e.Start)); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i, w := range writers {
		if w == nil {
			continue
		}
		if err := w.commit(s.task); err != nil {
			return err
		}
		s.report.Shards[i].Written = w.written
		s.report.Shards[i].Repaired = w.size >= s.task.end() && s.report.Uncorrectable == nil
	}
	return nil
}

var errStripeChanged = errors.New("the shards changed while they were being scrubbed")
