package main

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/words"
)

// A filter is one run of a command that reads an input from end to end: encode, decode, noise, and
// for each stream verify and repair. The command opens it, copies from its reader to its writer, and
// commits. It must always close it, which takes back an output file that was not committed.
type filter struct {
	input    *input
	output   output
	reader   *meteredReader // of the input
	writer   *meteredWriter // to the output
	reporter *reporter
}

// An outputNamer returns the name of the output for that of an input, or "" if there is no good one.
type outputNamer func(inputName string) string

// streamSuffix ends the name of a file that holds a stream.
const streamSuffix = ".rsm"

// openFilter starts a run that writes. If the data would go to a terminal, which is refused, then
// namer, unless nil, may choose a file instead.
func openFilter(
	cmd *cobra.Command, args []string, reporting reportFlags, to outputFlags, namer outputNamer,
) (*filter, error) {
	if cmd.Flags().Changed("output") && to.path == "" {
		return nil, errors.New("-o needs a file name, and got an empty one")
	}
	in, err := openFilterInput(cmd, args)
	if err != nil {
		return nil, err
	}
	var out output
	if namer != nil && needsName(in, to) {
		out, err = openNamedOutput(namer(in.name), in)
	} else {
		out, err = to.open(in)
	}
	if err != nil {
		in.close()
		return nil, err
	}
	return newFilter(cmd, in, out, reporting), nil
}

// openCheck starts a run that has no output. With direct, it reads past the page cache.
func openCheck(cmd *cobra.Command, args []string, reporting reportFlags, direct bool) (*filter, error) {
	in, err := openFilterInput(cmd, args)
	if err != nil {
		return nil, err
	}
	if direct {
		if err := in.bypassCache(); err != nil {
			in.close()
			return nil, err
		}
	}
	return newFilter(cmd, in, noOutput{}, reporting), nil
}

// openFilterInput will not wait for someone to type the data, unless they have asked with "-".
func openFilterInput(cmd *cobra.Command, args []string) (*input, error) {
	limitMemory(streamMemoryLimit)
	in, err := openInput(args)
	if err != nil {
		return nil, err
	}
	if len(args) == 0 && isTerminal(in.file) {
		in.close()
		return nil, usageError(cmd, errors.New("no input: name a file, or pipe something in"))
	}
	return in, nil
}

// needsName reports whether the data of a named file is bound for a terminal, and not by choice.
func needsName(in *input, to outputFlags) bool {
	chosen := to.path != "" || to.force
	namedFile := !in.isStdin() && in.info.Mode().IsRegular()
	return !chosen && namedFile && isTerminal(os.Stdout)
}

// openNamedOutput opens an output whose name the user has not typed. Here --force alone would mean
// the terminal, so the advice differs.
func openNamedOutput(path string, in *input) (output, error) {
	out, err := outputFlags{path: path}.open(in)
	if errors.Is(err, errExists) {
		return nil, fmt.Errorf("%s already exists; use -o %s --force to replace it", path, words.ShellQuote(path))
	}
	return out, err
}

func newFilter(cmd *cobra.Command, in *input, out output, reporting reportFlags) *filter {
	reporter := newReporter(reporting, in.name, out)
	return &filter{
		input:    in,
		output:   out,
		reader:   &meteredReader{input: in, progress: reporter.progress, label: cmd.Name(), total: in.size()},
		writer:   &meteredWriter{output: out},
		reporter: reporter,
	}
}

// totals are part of every filter's JSON report. A report embeds them, to have them at its top level.
type totals struct {
	InputBytes  int64 `json:"input_bytes"`
	OutputBytes int64 `json:"output_bytes"`
}

func (f *filter) totals() totals {
	return totals{InputBytes: f.reader.bytes, OutputBytes: f.writer.bytes}
}

// commit keeps the output.
func (f *filter) commit() error {
	_, toFile := f.output.(fileOutput)
	if toFile && !f.input.isStored() {
		// Ctrl-C also kills the program that feeds a pipe, which looks like the end
		// of the input. Our own signal must have time to be seen first.
		time.Sleep(interruptGrace)
	}
	return f.output.Commit()
}

func (f *filter) close() {
	f.reporter.progress.hide()
	f.output.Abandon()
	f.input.close()
}
