package main

// How a command ends. It returns an error, which is of one of two kinds. A silentExit says that the
// user has been told everything, and gives only the status. Any other has yet to be printed.

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cli"
	"github.com/rsmend/rsmend/internal/status"
)

// A silentExit ends a command that has already explained itself. Make one with exitWith.
type silentExit struct{ status status.Status }

func (s silentExit) Error() string { return fmt.Sprintf("exit status %d", s.status.Exit()) }

// exitWith returns the error that ends a command in a status, which is nil if the data is right.
func exitWith(s status.Status) error {
	if isRight(s) {
		return nil
	}
	return silentExit{s}
}

func isRight(s status.Status) bool { return s == status.Clean || s == status.Repaired }

func isSilent(err error) bool { return errors.As(err, new(silentExit)) }

// reportError prints an error, unless it is nil or silent, and returns the status that it stands for.
func reportError(stderr io.Writer, err error) status.Status {
	if err == nil {
		return status.Clean
	}
	if exit, ok := errors.AsType[silentExit](err); ok {
		return exit.status
	}
	complain(stderr, cli.Message(err))
	if errors.Is(err, rsmend.ErrUncorrectable) {
		return status.Uncorrectable
	}
	return status.Failed
}

// eachFile does something to every file, whatever befalls the others. It prints each error as it
// comes, and ends silently with the worst status.
func eachFile(cmd *cobra.Command, paths []string, do func(path string) error) error {
	worst := status.Clean
	for _, path := range paths {
		err := do(path)
		worst = status.Worse(worst, reportError(cmd.ErrOrStderr(), err))
	}
	return exitWith(worst)
}
