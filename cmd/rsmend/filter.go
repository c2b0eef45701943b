package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/words"
)

// filterFlags are common to the commands that read one input from end to end.
type filterFlags struct {
	reportFlags
	writes      bool // the command has an output
	output      string
	force       bool
	direct      bool
	raw         bool // or cadu, once the flags are checked
	cadu, plain bool
	code        codeFlags
}

func (f *filterFlags) register(cmd *cobra.Command, writes bool) {
	cmd.Flags().SortFlags = false
	if f.writes = writes; writes {
		cmd.Flags().StringVarP(&f.output, "output", "o", "", "write to this `file`, whole or not at all")
		cmd.Flags().BoolVarP(&f.force, "force", "f", false, "replace an existing file, or write to a terminal")
	}
	f.reportFlags.register(cmd)
	cmd.Flags().BoolVar(&f.raw, "raw", false, "use bare codewords of the code below, not the stream format")
	f.code.register(cmd)
}

func (f *filterFlags) registerCADU(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.cadu, "cadu", false, "like --raw, but each frame has the CCSDS marker and randomiser")
	cmd.Flags().BoolVar(&f.plain, "no-randomiser", false, "with --cadu, the frames are not randomised")
	cmd.Flags().BoolVar(&f.plain, "no-randomizer", false, "")
	cmd.Flags().Lookup("no-randomizer").Hidden = true
}

// checkCADU must come before any use of raw.
func (f *filterFlags) checkCADU(cmd *cobra.Command) error {
	if f.raw = f.raw || f.cadu; !f.cadu {
		return refuseFlags(cmd, "needs --cadu", "no-randomiser", "no-randomizer")
	}
	return nil
}

// format returns nil without --cadu.
func (f *filterFlags) format(code *rsmend.Code) (*cadu.Format, error) {
	if !f.cadu {
		return nil, nil
	}
	randomiser := cadu.StandardRandomiser
	if f.plain {
		randomiser = cadu.NoRandomiser
	}
	format, err := cadu.New(caduCode(code), randomiser)
	switch {
	case errors.Is(err, cadu.ErrSymbolSize):
		return nil, errors.New("--cadu needs a code of 8-bit symbols")
	case errors.Is(err, cadu.ErrFrameSize):
		return nil, fmt.Errorf("--cadu takes frames of at most %s", words.Counted(cadu.MaxFrameSize, "byte"))
	}
	return format, err
}

// rawCode returns the code of a --raw command, or nil without --raw.
func (f *filterFlags) rawCode(cmd *cobra.Command, opts ...rsmend.Option) (*rsmend.Code, error) {
	if !f.raw {
		return nil, refuseFlags(cmd, "needs --raw", f.code.given())
	}
	return f.code.code(opts...)
}

// A filter is a run of such a command. Reading it reads the input, and writing
// it writes the output.
type filter struct {
	reportFlags
	in         *input
	out        output
	progress   *progress
	label      string
	size       int64 // of the input, or −1
	direct     bool  // the input was to be read past the cache
	badSectors bool  // the medium could not deliver some of it
	totals
}

type totals struct {
	InputBytes  int64 `json:"input_bytes"`
	OutputBytes int64 `json:"output_bytes"`
}

// streamSuffix ends the name of a file that holds a stream.
const streamSuffix = ".rsm"

// open starts a run. The caller must close it. Where a stream's output would be refused
// because it is a terminal, rename, unless nil, gives a file's name for the input's, or "".
func (f *filterFlags) open(cmd *cobra.Command, args []string, rename func(string) string) (*filter, error) {
	if cmd.Flags().Changed("output") && f.output == "" {
		return nil, errors.New("-o needs a file name, and got an empty one")
	}
	limitMemory()
	in, err := openInput(args)
	if err != nil {
		return nil, err
	}
	run := &filter{reportFlags: f.reportFlags, in: in, out: discard{}, label: cmd.Name(), size: in.size(), direct: f.direct}
	if isTerminal(in.file) && len(args) == 0 {
		err = usageError(cmd, errors.New("no input: name a file, or pipe something in"))
	} else if f.direct {
		err = in.bypassCache()
	} else if f.writes {
		output := f.output
		if output == "" && !f.force && !f.raw && rename != nil && in.file != os.Stdin && in.info.Mode().IsRegular() && isTerminal(os.Stdout) {
			output = rename(in.name)
		}
		if run.out, err = openOutput(output, f.force, in); errors.Is(err, errExists) && output != f.output {
			err = fmt.Errorf("%s already exists; use -o %s --force to replace it", output, words.ShellQuote(output))
		}
	}
	if err != nil {
		in.close()
		return nil, err
	}
	sharesTerminal := usesStdout(run.out) && isTerminal(os.Stdout)
	run.progress = newProgress(!f.quiet && !sharesTerminal)
	return run, nil
}

// commit keeps the output.
func (f *filter) commit() error {
	if _, ok := f.out.(fileOutput); ok && !f.in.stores() {
		// Ctrl-C also kills the program that feeds a pipe, which looks like the end
		// of the input. Our own signal must have time to be seen first.
		time.Sleep(50 * time.Millisecond)
	}
	return f.out.Commit()
}

func (f *filter) close() {
	f.progress.hide()
	f.out.Abandon()
	f.in.close()
}

func (f *filter) Read(p []byte) (int, error) {
	n, err := f.in.reader.Read(p)
	f.InputBytes += int64(n)
	f.progress.set(f.label, f.InputBytes, f.size)
	if disk.Unreadable(err) {
		f.badSectors = true
		err = fmt.Errorf("at byte %d: %w", f.InputBytes, err)
	}
	return n, err
}

// Seek lets a bad sector be read around.
func (f *filter) Seek(offset int64, whence int) (int64, error) {
	if !f.in.stores() {
		return 0, errors.ErrUnsupported
	}
	from, err := f.in.reader.Seek(0, io.SeekCurrent)
	if err != nil {
		return 0, err
	}
	to, err := f.in.reader.Seek(offset, whence)
	if err == nil {
		f.InputBytes += to - from
	}
	return to, err
}

func (f *filter) Write(p []byte) (int, error) {
	n, err := f.out.Write(p)
	f.OutputBytes += int64(n)
	return n, err
}

// tell gives the user a message about the input, unless the report is JSON.
// Standard output is for messages only if the command has no other output.
func (f *filter) tell(format string, args ...any) error {
	if f.json {
		return nil
	}
	f.progress.hide()
	message := f.in.name + ": " + fmt.Sprintf(format, args...)
	if f.out == (discard{}) {
		return printLines(os.Stdout, message)
	}
	complain(os.Stderr, message)
	return nil
}

// report prints a JSON report, if one is wanted, where the data is not.
func (f *filter) report(report any) error {
	if !f.json {
		return nil
	}
	f.progress.hide()
	if usesStdout(f.out) {
		return printJSON(os.Stderr, report)
	}
	return printJSON(os.Stdout, report)
}

// discard is the output of a command that has none.
type discard struct{}

func (discard) Write(p []byte) (int, error) { return len(p), nil }
func (discard) Commit() error               { return nil }
func (discard) Abandon()                    {}

// chunkSize is large enough to share among cores and small enough for their caches.
const chunkSize = 1 << 20

// eachChunk calls do for successive runs of whole units from r, with the offset
// of each, and returns how many bytes are left over at the end. It hands on
// what has arrived without waiting for more, since r may be a live signal.
func eachChunk(r io.Reader, unit int, do func(chunk []byte, offset int64) error) (leftover int, err error) {
	buf := make([]byte, max(1, chunkSize/unit)*unit)
	var offset int64
	for held := 0; ; {
		n, err := r.Read(buf[held:])
		held += n
		if whole := held - held%unit; whole > 0 {
			if err := do(buf[:whole], offset); err != nil {
				return 0, err
			}
			offset += int64(whole)
			held = copy(buf, buf[whole:held])
		}
		if err == io.EOF {
			return held, nil
		}
		if err != nil {
			return 0, err
		}
	}
}

var errPartialFrame = errors.New("ends in a partial frame")

// eachFrames is eachChunk for an input that must be whole frames of size bytes.
func (f *filter) eachFrames(r io.Reader, size int, do func(frames []byte, offset int64) error) error {
	leftover, err := eachChunk(r, size, do)
	if err == nil && leftover > 0 {
		err = fmt.Errorf("%s: %w: %s make %s of %s, with %s left over", f.in.name, errPartialFrame,
			words.Counted(f.InputBytes, "byte"), words.Counted(f.InputBytes/int64(size), "frame"), words.Counted(size, "byte"), words.Counted(leftover, "byte"))
	}
	return err
}

// inChunk gives the origin of the offsets in an error about one chunk.
func (f *filter) inChunk(offset int64, err error) error {
	if offset == 0 {
		return fmt.Errorf("%s: %s", f.in.name, withoutPackage(err))
	}
	return fmt.Errorf("%s, counting from byte %d: %s", f.in.name, offset, withoutPackage(err))
}
