package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/kernels"
)

const (
	demoLimit = 32 << 20 // the demo keeps four copies of its input in memory

	// Timings use a batch that fits in cache, repeated for at least this long.
	timedWords = 2048
	timedSpan  = 100 * time.Millisecond
)

var demoParams = rsmend.Params{N: 255, K: 223}

type demoFlags struct {
	errors int
	png    string
	force  bool
}

func newDemoCommand() *cobra.Command {
	var flags demoFlags
	cmd := &cobra.Command{
		Use:   "demo [FILE]",
		Short: "Encode, damage, decode and compare, and show how fast",
		Long: `Demo encodes FILE with RS(255,223), puts 16 errors in every codeword, decodes
the result and compares it with the original, all in memory. It then times the
decoder on one core, beside the pure-Go backend.

Without FILE it draws a picture and uses that. Of a large file it uses the first
32 MiB. It never changes FILE.`,
		Example: `  rsmend demo
  rsmend demo photo.jpg
  rsmend demo --png demo.png
  rsmend demo --errors 17    # one too many: exit status 1`,
		Args: atMostOneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return runDemo(cmd.OutOrStdout(), args, flags) },
	}
	intFlag(cmd.Flags(), &flags.errors, "errors", "", 16, "errors to put in every codeword")
	cmd.Flags().StringVar(&flags.png, "png", "", "write the original, damaged and repaired bytes side by side to this `file`")
	cmd.Flags().BoolVarP(&flags.force, "force", "f", false, "replace the PNG file if it exists")
	return cmd
}

func runDemo(stdout io.Writer, args []string, flags demoFlags) error {
	if flags.errors < 0 || flags.errors > demoParams.N {
		return fmt.Errorf("--errors %d is not from 0 to %d", flags.errors, demoParams.N)
	}
	code, err := rsmend.New(demoParams)
	if err != nil {
		return err
	}
	subject, in, err := demoSubject(args)
	if err != nil {
		return err
	}
	var picture output
	if flags.png != "" {
		if picture, err = openOutput(flags.png, flags.force, in); err != nil {
			return err
		}
		defer picture.Abandon()
		if usesStdout(picture) {
			return errors.New("--png needs a file, because the report goes to standard output")
		}
	}

	size := len(subject.data)
	padding := make([]byte, (code.DataSize()-size%code.DataSize())%code.DataSize())
	sent, err := code.AppendFrames(nil, append(subject.data, padding...))
	if err != nil {
		return err
	}
	damaged := bytes.Clone(sent)
	newWordNoise(code.Params(), flags.errors, newChance(1, 1, code)).apply(damaged)
	decoded := bytes.Clone(damaged)
	stats, err := code.DecodeBatch(decoded, nil, nil)
	if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
		return err
	}
	result, outcome := repaired, "identical to the original"
	if !bytes.Equal(decoded, sent) {
		result, outcome = uncorrectable, "DIFFERENT from the original"
	}
	speed, err := compareSpeeds(code, damaged, decoded)
	if err != nil {
		return err
	}

	lines := []string{
		fmt.Sprintf("input     %s, %s", subject.name, words.Counted(size, "byte")),
		fmt.Sprintf("encoded   %s of RS(%d,%d)", words.Counted(stats.Words, "codeword"), demoParams.N, demoParams.K),
		fmt.Sprintf("damaged   %s, %d in every codeword", words.Counted(stats.Words*flags.errors, "byte"), flags.errors),
		fmt.Sprintf("repaired  %s in %s; %s beyond repair", words.Counted(stats.Changed, "byte"),
			words.Counted(stats.Repaired, "codeword"), humanize.Comma(int64(stats.Failed))),
		"result    " + outcome,
		"backend   " + code.Backend().String(),
		"speed     " + speed,
	}
	if picture != nil {
		if err := writeDemoPicture(picture, code, subject, damaged, decoded); err != nil {
			return err
		}
		lines = append(lines, "picture   "+flags.png)
	}
	if err := printLines(stdout, lines...); err != nil {
		return err
	}
	return result.exit()
}

// demoSubject returns the data to damage and the input it came from, if any.
func demoSubject(args []string) (subject, *input, error) {
	if len(args) == 0 {
		return drawSubject(), nil, nil
	}
	in, err := openInput(args)
	if err != nil {
		return subject{}, nil, err
	}
	defer in.close()
	data, err := io.ReadAll(io.LimitReader(in.file, demoLimit+1))
	switch {
	case err != nil:
		return subject{}, nil, err
	case len(data) == 0:
		return subject{}, nil, fmt.Errorf("%s is empty, so there is nothing to damage", in.name)
	case len(data) > demoLimit:
		return fileSubject("the beginning of "+in.name, data[:demoLimit]), in, nil
	}
	return fileSubject(in.name, data), in, nil
}

func writeDemoPicture(out output, code *rsmend.Code, s subject, damaged, decoded []byte) error {
	before, err := code.AppendData(nil, damaged)
	if err != nil {
		return err
	}
	after, err := code.AppendData(nil, decoded)
	if err != nil {
		return err
	}
	if err := s.writeTriptych(out, before[:len(s.data)], after[:len(s.data)]); err != nil {
		return err
	}
	return out.Commit()
}

// compareSpeeds times code and its pure-Go form, and describes the result.
func compareSpeeds(code *rsmend.Code, damaged, decoded []byte) (string, error) {
	n := min(len(damaged), timedWords*code.FrameSize())
	damaged, decoded = damaged[:n], decoded[:n]
	fast, err := decodeSpeed(code, damaged, decoded)
	if err != nil {
		return "", err
	}
	line := fmt.Sprintf("%s/s on one core", humanize.Bytes(uint64(fast)))
	if code.Backend() == kernels.Generic {
		return line + ", in pure Go", nil
	}
	generic, err := rsmend.New(demoParams, rsmend.WithBackend(kernels.Generic))
	if err != nil {
		return "", err
	}
	slow, err := decodeSpeed(generic, damaged, decoded)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s, %.0f times the %s/s of pure Go", line, fast/slow, humanize.Bytes(uint64(slow))), nil
}

// decodeSpeed returns the bytes of data per second at which code turns damaged
// into decoded.
func decodeSpeed(code *rsmend.Code, damaged, decoded []byte) (float64, error) {
	work := make([]byte, len(damaged))
	var spent time.Duration
	words := 0
	for spent < timedSpan {
		copy(work, damaged)
		begun := time.Now()
		stats, err := code.DecodeBatch(work, nil, nil)
		spent += time.Since(begun)
		if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
			return 0, err
		}
		if !bytes.Equal(work, decoded) {
			return 0, fmt.Errorf("the %v backend gave a different result: %w", code.Backend(), rsmend.ErrUncorrectable)
		}
		words += stats.Words
	}
	return float64(words) * float64(demoParams.K) / spent.Seconds(), nil
}
