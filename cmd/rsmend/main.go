// Rsmend protects files and pipelines with Reed-Solomon codes, and repairs them.
//
//	tar c dir | rsmend encode > backup.rsm
//	rsmend decode < backup.rsm | tar x
//
// It also encodes and decodes the bare codewords of standard codes, and finds
// and repairs corruption in shard files. Run "rsmend help" for the commands, or
// see docs/command.md in this module.
package main

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func main() {
	err := newRootCommand().Execute()
	os.Exit(exitStatus(os.Stderr, err))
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
	root.Flags().BoolP("version", "V", false, "show the version; -v does too")
	root.Flags().AddFlag(&pflag.Flag{Name: "v", Shorthand: "v", Hidden: true, NoOptDefVal: "true", Value: root.Flags().Lookup("version").Value})
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Args = func(_ *cobra.Command, args []string) error {
			topic, rest, _ := root.Find(args)
			if topic.HasSubCommands() {
				return refuseUnknownCommand(topic, rest)
			}
			return nil
		}
	}
	// Left alone, an unknown shell gets the help text as its script, and status 0.
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Args, completion.RunE = root.Args, root.RunE
	}
	return root
}

// refuseUnknownCommand keeps the suggestion on one line, as every error is.
func refuseUnknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %q; did you mean %s?", args[0], strings.Join(near, " or "))
	}
	return usageError(cmd, fmt.Errorf("unknown command %q", args[0]))
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
}

func someFiles(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return usageError(cmd, fmt.Errorf("%s needs the name of a file", cmd.Name()))
	}
	return nil
}

func atMostOneFile(cmd *cobra.Command, args []string) error {
	if len(args) > 1 {
		return usageError(cmd, fmt.Errorf("%s takes one input file, not %d", cmd.Name(), len(args)))
	}
	return nil
}

// limitMemory is for the commands that promise to stay under 64 MiB. They hold
// half of that at most, but the collector would let garbage double it.
func limitMemory() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(44 << 20)
	}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
