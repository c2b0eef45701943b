package main

// The commands on PAR2 sets.

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/par2"
	"github.com/rsmend/rsmend/stream"
)

type protectFlags struct {
	reportFlags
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
	intFlag(cmd.Flags(), &flags.plan.Slices, "slices", "b", 0, "cut the files into at most this many slices (default about 2000)")
	cmd.Flags().VarP(&flags.sliceSize, "slice-size", "s", "or into slices of this size, a multiple of 4")
	cmd.Flags().StringVarP(&flags.output, "output", "o", "", "the `name` of the set, ending in .par2")
	cmd.Flags().BoolVarP(&flags.plan.Replace, "force", "f", false, "replace a set of that name")
	registerConcurrency(cmd, &flags.concurrency)
	flags.register(cmd)
	return cmd
}

// A percentage is a flag such as 5 or 2.5%.
type percentage float64

func (p *percentage) Type() string   { return "percent" }
func (p *percentage) String() string { return strconv.FormatFloat(float64(*p), 'g', -1, 64) }

func (p *percentage) Set(s string) error {
	x, err := strconv.ParseFloat(strings.TrimSuffix(s, "%"), 64)
	if inRange := x > 0 && x <= 100; err != nil || !inRange {
		return errors.New("want a percentage above 0, and at most 100")
	}
	*p = percentage(x)
	return nil
}

// startSet returns the options for work on a set, and a function to call after it.
func startSet(flags reportFlags, concurrency int) (o par2.Options, finish func()) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(200 << 20)
	}
	progress := newProgress(!flags.quiet)
	return par2.Options{Concurrency: concurrency, Progress: progress.set}, progress.hide
}

func runProtect(cmd *cobra.Command, paths []string, flags *protectFlags) error {
	output, given := flags.output, cmd.Flags().Changed
	switch name := filepath.Base(paths[0]); {
	case given("slices") && flags.plan.Slices == 0, given("slice-size") && flags.sliceSize == 0:
		return usageError(cmd, errors.New("--slices and --slice-size must be above 0"))
	case given("output"):
	case len(paths) > 1 || name == "." || name == ".." || name == string(filepath.Separator):
		return usageError(cmd, errors.New("name the set with -o NAME.par2"))
	default:
		output = filepath.Clean(paths[0]) + ".par2"
	}
	cleanUpOnSignal()
	flags.plan.SliceSize = int64(flags.sliceSize)
	o, finish := startSet(flags.reportFlags, flags.concurrency)
	report, err := par2.Protect(cmd.Context(), output, paths, flags.plan, o)
	if finish(); errors.Is(err, fs.ErrExist) && !flags.plan.Replace {
		return fmt.Errorf("%w; use --force to replace the set, once you have verified the files", err)
	} else if err != nil {
		return err
	}
	if n := len(report.Skipped); n > 0 {
		complain(cmd.ErrOrStderr(), fmt.Sprintf("warning: left out %s, such as %s", words.Counted(n, "link or special file"), report.Skipped[0]))
	}
	for _, name := range report.Kept {
		complain(cmd.ErrOrStderr(), "warning: a file that had the name of a volume was damaged or held something else, and is kept as "+besideSet(output, name))
	}
	if flags.json {
		return printJSON(cmd.OutOrStdout(), report)
	} else if flags.quiet {
		return nil
	}
	return printLines(cmd.OutOrStdout(), fmt.Sprintf("%s: %s, %s in %s of %s, and %s", output, words.Counted(report.Files, "file"),
		humanize.IBytes(uint64(report.Bytes)), words.Counted(report.Slices, "slice"), words.Counted(report.SliceSize, "byte"),
		words.Counted(report.RecoverySlices, "recovery slice")))
}

// A setRunner verifies or repairs sets, each once however many of its volumes are named.
type setRunner struct {
	cmd         *cobra.Command
	flags       reportFlags
	concurrency int
	direct      bool
	backups     *backups // nil to verify
	done        map[string]bool
}

// or returns a function that takes the volumes of sets itself, and passes other files on.
func (s *setRunner) or(other func(path string) error) func(path string) error {
	s.done = map[string]bool{}
	return func(path string) error {
		if s.done[filepath.Clean(path)] {
			return nil
		}
		if isVolume(path) {
			if superseded(path, s.cmd.Flags().Args()) {
				complain(s.cmd.ErrOrStderr(), path+": passed over, as a volume that was set aside; name it alone to use it")
				return nil
			}
			return s.run(path)
		}
		err := other(path)
		set := filepath.Clean(path) + ".par2"
		unexplained := err != nil && !errors.As(err, new(silentExit))
		if !unexplained || slices.Contains(s.cmd.Flags().Args(), set) {
			return err
		}
		if _, statErr := os.Stat(set); statErr == nil {
			err = fmt.Errorf("%w; to use the PAR2 set beside it, name %s", err, words.ShellQuote(set))
		}
		return err
	}
}

// volumeName splits off the name of a volume's set, and the numbers that make it a backup.
var volumeName = regexp.MustCompile(`(?is)^(.*?)(?:\.vol\d+[-+]\d+)?\.par2((?:\.\d+)*)$`)

// superseded reports whether path is the backup of a volume, and a current volume of that set is
// named too. The backup may be of an old set, which a glob should not bring back to life.
func superseded(path string, named []string) bool {
	backup := volumeName.FindStringSubmatch(filepath.Clean(path))
	if backup == nil || backup[2] == "" {
		return false
	}
	return slices.ContainsFunc(named, func(other string) bool {
		current := volumeName.FindStringSubmatch(filepath.Clean(other))
		return current != nil && current[1] == backup[1] && current[2] == ""
	})
}

// besideSet returns the path of a name in the set that has a volume at path.
func besideSet(path, name string) string {
	return filepath.Join(filepath.Dir(path), filepath.FromSlash(name))
}

// isVolume gives a stream the benefit of the doubt: one whose first block decodes is a stream,
// whatever its name and whatever has befallen its first bytes.
func isVolume(path string) bool {
	if !par2.IsVolume(path) {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return true // the other volumes may be there
	}
	defer func() { _ = f.Close() }() // only read
	r, err := stream.NewReader(f)
	if err == nil {
		_, err = r.Read(make([]byte, 1))
	}
	return err != nil && !errors.Is(err, io.EOF)
}

func (s *setRunner) run(path string) error {
	work := par2.Verify
	if s.backups != nil {
		cleanUpOnSignal()
		work = par2.Repair
	}
	o, finish := startSet(s.flags, s.concurrency)
	o.Direct = s.direct
	report, failure := work(s.cmd.Context(), path, o)
	finish()
	if report == nil {
		return failure
	}
	if n := len(report.Skipped); n > 0 {
		complain(s.cmd.ErrOrStderr(), fmt.Sprintf("warning: left out %s, such as %s: unreadable, or a link that is absolute or leads out of the directory",
			words.Counted(n, "volume"), report.Skipped[0]))
	}
	for _, v := range report.Volumes {
		s.done[besideSet(path, v.Name)] = true
	}
	if s.backups == nil {
		return cmp.Or(s.print(report), failure, verdict(report.Status).exit())
	}
	repair := keepingRepair{kept: map[string]string{}, purge: report.Purge, report: func() error { return s.print(report) }}
	for _, f := range slices.Concat(report.Damaged, report.Volumes) {
		if f.Backup != "" {
			repair.kept[besideSet(path, f.Name)] = besideSet(path, f.Backup)
		}
	}
	ended := cmp.Or(s.backups.add(repair), failure, verdict(report.Status).exit())
	if ended == nil {
		s.backups.sets = append(s.backups.sets, path)
	}
	return ended
}

func (s *setRunner) print(report *par2.Report) error {
	right := report.Status == par2.Clean || report.Status == par2.Repaired
	switch {
	case s.flags.json:
		return printJSON(s.cmd.OutOrStdout(), report)
	case s.flags.quiet && right && !report.Cached:
		return nil
	}
	return printLines(s.cmd.OutOrStdout(), report.Lines()...)
}
