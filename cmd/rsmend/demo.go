package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/demo"
	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/kernels"
)

type demoFlags struct {
	errors  int
	picture outputFlags // with no path, there is none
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
	cmd.Flags().StringVar(&flags.picture.path, "png", "",
		"write the original, damaged and repaired bytes side by side to this `file`")
	cmd.Flags().BoolVarP(&flags.picture.force, "force", "f", false, "replace the PNG file if it exists")
	return cmd
}

func runDemo(stdout io.Writer, args []string, flags demoFlags) error {
	if err := checkErrorsFlag(flags.errors, demo.N); err != nil {
		return err
	}
	d, err := demo.New()
	if err != nil {
		return err
	}
	in, err := readDemoInput(args)
	if err != nil {
		return err
	}
	var picture output
	if flags.picture.path != "" {
		picture, err = openPicture(flags.picture, in.file)
		if err != nil {
			return err
		}
		defer picture.Abandon()
	}

	trial, err := d.Run(in.subject, flags.errors)
	if err != nil {
		return err
	}
	speed, err := describeSpeed(d, trial)
	if err != nil {
		return err
	}
	lines := describeTrial(in, trial, flags.errors)
	lines = append(lines, "backend   "+d.Backend().String(), "speed     "+speed)
	if picture != nil {
		if err := writePicture(picture, trial); err != nil {
			return err
		}
		lines = append(lines, "picture   "+flags.picture.path)
	}
	if err := printLines(stdout, lines...); err != nil {
		return err
	}
	if !trial.Identical {
		return exitWith(status.Uncorrectable)
	}
	return nil
}

// A demoInput is the data to damage.
type demoInput struct {
	subject demo.Subject
	name    string
	file    *input // which is closed; nil for the drawing
}

func readDemoInput(args []string) (demoInput, error) {
	if len(args) == 0 {
		return demoInput{subject: demo.Drawing(), name: "a drawing"}, nil
	}
	in, err := openInput(args)
	if err != nil {
		return demoInput{}, err
	}
	defer in.close()
	data, err := io.ReadAll(io.LimitReader(in.file, maxDemoInput+1))
	if err != nil {
		return demoInput{}, err
	}
	if len(data) == 0 {
		return demoInput{}, fmt.Errorf("%s is empty, so there is nothing to damage", in.name)
	}
	name := in.name
	if len(data) > maxDemoInput {
		data = data[:maxDemoInput]
		name = "the beginning of " + name
	}
	return demoInput{subject: demo.Bytes(data), name: name, file: in}, nil
}

func openPicture(to outputFlags, in *input) (output, error) {
	out, err := to.open(in)
	if err != nil {
		return nil, err
	}
	if usesStdout(out) {
		out.Abandon()
		return nil, errors.New("--png needs a file, because the report goes to standard output")
	}
	return out, nil
}

func writePicture(out output, trial *demo.Trial) error {
	if err := trial.WritePicture(out); err != nil {
		return err
	}
	return out.Commit()
}

func describeTrial(in demoInput, trial *demo.Trial, errorsPerWord int) []string {
	stats := trial.Stats
	result := "identical to the original"
	if !trial.Identical {
		result = "DIFFERENT from the original"
	}
	return []string{
		fmt.Sprintf("input     %s, %s", in.name, words.Counted(in.subject.Size(), "byte")),
		fmt.Sprintf("encoded   %s of RS(%d,%d)", words.Counted(stats.Words, "codeword"), demo.N, demo.K),
		fmt.Sprintf("damaged   %s, %d in every codeword",
			words.Counted(stats.Words*errorsPerWord, "byte"), errorsPerWord),
		fmt.Sprintf("repaired  %s in %s; %s beyond repair",
			words.Counted(stats.Changed, "byte"), words.Counted(stats.Repaired, "codeword"), words.Comma(stats.Failed)),
		"result    " + result,
	}
}

// describeSpeed times a trial on its own backend, and in pure Go.
func describeSpeed(d *demo.Demo, trial *demo.Trial) (string, error) {
	fast, err := d.Speed(trial)
	if err != nil {
		return "", err
	}
	line := humanize.Bytes(uint64(fast)) + "/s on one core"
	if d.Backend() == kernels.Generic {
		return line + ", in pure Go", nil
	}
	generic, err := demo.New(rsmend.WithBackend(kernels.Generic))
	if err != nil {
		return "", err
	}
	slow, err := generic.Speed(trial)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s, %.0f times the %s/s of pure Go", line, fast/slow, humanize.Bytes(uint64(slow))), nil
}
