// Rsmend protects files and pipelines with Reed-Solomon codes, and repairs them.
//
//	tar c dir | rsmend encode > backup.rsm
//	rsmend decode < backup.rsm | tar x
//
// It also encodes and decodes the bare codewords of standard codes, and finds
// and repairs corruption in shard files. Run "rsmend help" for the commands, or
// see docs/command.md in this module.
package main

// This package has the flags and the wording. The work is in the libraries, and in the packages
// under internal, which know no flag. Each subcommand has a file of its name, and these are shared:
//
//	flags.go, codeflags.go, formatflags.go  groups of flags; values.go has their types
//	filter.go                               a run from an input (input.go) to an output (output.go)
//	decoding.go                             such a run of decode, verify or repair
//	sets.go                                 verify and repair on PAR2 sets
//	print.go, reporter.go, progress.go      telling the user
//	exit.go                                 errors and exit statuses

import (
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func main() {
	err := newRootCommand().Execute()
	os.Exit(reportError(os.Stderr, err).Exit())
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "rsmend",
		Short: "Protect and repair data with Reed-Solomon codes",
		Long: `Rsmend protects files and pipelines with Reed-Solomon codes, and repairs them.

Exit status:
  0  the data is right: clean, or repaired
  1  damage beyond repair
  2  wrong usage, or an input or output error
  3  repairable damage was found and not repaired

RSMEND_BACKEND forces one of the backends that "rsmend info" lists.`,
		Example: `  rsmend demo
  tar c dir | rsmend encode > backup.rsm
  rsmend verify backup.rsm
  rsmend decode < backup.rsm | tar x`,
		Version:                    version(),
		SilenceErrors:              true,
		SilenceUsage:               true,
		SuggestionsMinimumDistance: 2,
		Args:                       refuseUnknownCommand,
		RunE:                       func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	root.SetFlagErrorFunc(usageError)
	root.AddCommand(
		newDemoCommand(),
		newInfoCommand(),
		newEncodeCommand(),
		newDecodeCommand(),
		newProtectCommand(),
		newVerifyCommand(),
		newRepairCommand(),
		newListCommand(),
		newNoiseCommand(),
		newScrubCommand(),
		newUndoCommand(),
		newExplainCommand(),
	)
	addVersionFlags(root)
	refuseUnknownTopics(root)
	refuseUnknownShells(root)
	return root
}

// addVersionFlags needs a second, hidden flag, because a flag has only one shorthand.
func addVersionFlags(root *cobra.Command) {
	flags := root.Flags()
	flags.BoolP("version", "V", false, "show the version; -v does too")
	flags.AddFlag(&pflag.Flag{
		Name:        "v",
		Shorthand:   "v",
		Hidden:      true,
		NoOptDefVal: "true",
		Value:       flags.Lookup("version").Value,
	})
}

// refuseUnknownTopics makes "rsmend help nosuch" an error.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	help, _, err := root.Find([]string{"help"})
	if err != nil {
		return
	}
	help.Args = func(_ *cobra.Command, args []string) error {
		topic, rest, _ := root.Find(args)
		if topic.HasSubCommands() {
			return refuseUnknownCommand(topic, rest)
		}
		return nil
	}
}

// refuseUnknownShells makes "rsmend completion nosuch" an error. Left alone, that shell would get
// the help text as its script, and status 0.
func refuseUnknownShells(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, err := root.Find([]string{"completion"})
	if err != nil {
		return
	}
	completion.Args = root.Args
	completion.RunE = root.RunE
}

// limitMemory makes the collector keep the heap under so many bytes, unless the user has set a limit.
func limitMemory(bytes int64) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(bytes)
	}
}

func version() string {
	info, ok := debug.ReadBuildInfo()
	if ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
