// Package option lets a library's error name an option without knowing what its caller calls it.
//
// A program sets Options.Force, and the user of a command types --force. So an [Error] keeps
// each [Name] apart from the rest of its sentence. Its text has the names of the Go API, and
// package cli puts flags in their place.
package option

import (
	"errors"
	"fmt"
	"strings"
)

// A Name is an option as the Go API spells it.
type Name string

// The options of package scrub that errors name.
const (
	Data      Name = "Options.Data"
	Parity    Name = "Options.Parity"
	Matrix    Name = "Options.Matrix"
	Header    Name = "Options.Header"
	Offset    Name = "Options.Offset"
	Length    Name = "Options.Length"
	Suspects  Name = "Options.Suspects"
	Force     Name = "Options.Force"
	Journal   Name = "Journal.Path"
	NoJournal Name = "Journal.Off"
)

// The options of package par2 that errors name.
const (
	Concurrency Name = "Options.Concurrency"
	Percent     Name = "Plan.Percent"
	Slices      Name = "Plan.Slices"
	SliceSize   Name = "Plan.SliceSize"
	SetPath     Name = "the path of the index"
)

// An Error is an error whose text names options.
type Error struct {
	format string
	args   []any // as for fmt; the options are those of type Name
	plain  error // with the names of the Go API
}

// Errorf is fmt.Errorf, where some arguments are Names. It may wrap one error.
func Errorf(format string, args ...any) error {
	return &Error{format: format, args: args, plain: fmt.Errorf(format, args...)}
}

func (e *Error) Error() string { return e.plain.Error() }
func (e *Error) Unwrap() error { return errors.Unwrap(e.plain) }

// Reword returns the text of err, with every option in it as spell names it. The Error may
// be wrapped or joined.
func Reword(err error, spell func(Name) string) string {
	switch err := err.(type) { //nolint:errorlint // each link of the chain is taken in turn
	case *Error:
		return err.reword(spell)
	case interface {
		error
		Unwrap() error
	}:
		return rewordCauses(err.Error(), spell, err.Unwrap())
	case interface {
		error
		Unwrap() []error
	}:
		return rewordCauses(err.Error(), spell, err.Unwrap()...)
	}
	return err.Error()
}

func (e *Error) reword(spell func(Name) string) string {
	args := make([]any, len(e.args))
	for i, arg := range e.args {
		switch arg := arg.(type) {
		case Name:
			args[i] = spell(arg)
		case error:
			args[i] = errors.New(Reword(arg, spell))
		default:
			args[i] = arg
		}
	}
	return fmt.Errorf(e.format, args...).Error()
}

// rewordCauses rewords the causes that a wrapper's text quotes.
func rewordCauses(text string, spell func(Name) string, causes ...error) string {
	for _, cause := range causes {
		if cause != nil {
			text = strings.Replace(text, cause.Error(), Reword(cause, spell), 1)
		}
	}
	return text
}
