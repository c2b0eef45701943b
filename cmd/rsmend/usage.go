package main

// Refusing a command line.

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// usageError points to the command's help.
func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
}

// refuseFlags returns an error, such as "--code needs --raw", if the user set one of the flags.
func refuseFlags(cmd *cobra.Command, reason string, names ...string) error {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			return usageError(cmd, fmt.Errorf("--%s %s", name, reason))
		}
	}
	return nil
}

// refuseUnknownCommand keeps the suggestion on one line, as every error is.
func refuseUnknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	near := cmd.SuggestionsFor(args[0])
	if len(near) > 0 {
		return fmt.Errorf("unknown command %q; did you mean %s?", args[0], strings.Join(near, " or "))
	}
	return usageError(cmd, fmt.Errorf("unknown command %q", args[0]))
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
