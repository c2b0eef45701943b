package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cli"
)

const (
	exitOK            = 0
	exitUncorrectable = 1
	exitTrouble       = 2
	exitRepairable    = 3
)

// A verdict is the state of the data after a command has examined it. It is the
// "status" of a JSON report.
type verdict string

const (
	clean         verdict = "clean"
	repaired      verdict = "repaired"
	repairable    verdict = "repairable"
	uncorrectable verdict = "uncorrectable"
)

// A silentExit ends a command that has already explained itself.
type silentExit int

func (s silentExit) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// exit returns the error that gives the command the exit status of v.
func (v verdict) exit() error {
	switch v {
	case repairable:
		return silentExit(exitRepairable)
	case uncorrectable:
		return silentExit(exitUncorrectable)
	}
	return nil
}

// exitStatus explains a command's error on stderr and returns its exit status.
func exitStatus(stderr io.Writer, err error) int {
	if err == nil {
		return exitOK
	}
	if status, ok := errors.AsType[silentExit](err); ok {
		return int(status)
	}
	complain(stderr, cli.Message(err))
	if errors.Is(err, rsmend.ErrUncorrectable) {
		return exitUncorrectable
	}
	return exitTrouble
}

// eachFile does something to every file, whatever befalls the others, and ends with the
// worst exit status.
func eachFile(cmd *cobra.Command, paths []string, do func(path string) error) error {
	var statuses []int
	for _, path := range paths {
		statuses = append(statuses, exitStatus(cmd.ErrOrStderr(), do(path)))
	}
	return worst(statuses...)
}

// worst returns the error that gives the command the worst of some exit statuses.
func worst(statuses ...int) error {
	for _, status := range [...]int{exitTrouble, exitUncorrectable, exitRepairable} {
		if slices.Contains(statuses, status) {
			return silentExit(status)
		}
	}
	return nil
}

// withoutPackage returns the text of a library's error for use within a message.
func withoutPackage(err error) string {
	return strings.TrimPrefix(strings.TrimPrefix(err.Error(), "stream: "), "rsmend: ")
}

// complain writes one line to stderr, where a failure has nobody left to tell.
func complain(stderr io.Writer, message string) {
	_, _ = fmt.Fprintln(stderr, "rsmend:", printable(strings.TrimPrefix(message, "rsmend: ")))
}
