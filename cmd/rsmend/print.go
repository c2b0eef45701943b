package main

// All text for the user goes through these functions, since file names can hold anything.

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rsmend/rsmend/internal/cli"
	"github.com/rsmend/rsmend/internal/jsontext"
)

// printable escapes whatever a terminal would act on instead of showing.
func printable(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		invalid := r == utf8.RuneError && size == 1
		if invalid || !strconv.IsGraphic(r) {
			b.WriteString(strings.Trim(strconv.Quote(s[:size]), `"`))
		} else {
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// printLines writes each line in printable form.
func printLines(w io.Writer, lines ...string) error {
	for _, line := range lines {
		if _, err := fmt.Fprintln(w, printable(line)); err != nil {
			return err
		}
	}
	return nil
}

// printJSON writes report on one line.
func printJSON[Report any](w io.Writer, report Report) error {
	text, err := jsontext.Marshal(report)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s\n", text)
	return err
}

// complain writes one line to stderr, where a failure has nobody left to tell.
func complain(stderr io.Writer, message string) {
	message = strings.TrimPrefix(message, "rsmend: ") // the root package's errors have it already
	_, _ = fmt.Fprintln(stderr, "rsmend:", printable(message))
}

// withoutPackage returns the text of a library's error for use within a message.
//
// Wrap such an error with %w, or take its text from here or from cli.Message. Formatted in any
// other way, it would name options as the Go API does, not as flags.
func withoutPackage(err error) string {
	message := strings.TrimPrefix(cli.Message(err), "stream: ")
	return strings.TrimPrefix(message, "rsmend: ")
}

// An unprefixedError is a library's error with the text of withoutPackage. Unlike that text, it still
// gives the exit status of its cause.
type unprefixedError struct{ cause error }

func (e unprefixedError) Error() string { return withoutPackage(e.cause) }
func (e unprefixedError) Unwrap() error { return e.cause }

// joinNumbers writes a list in decimal.
func joinNumbers[N byte | int](list []N, separator string) string {
	numbers := make([]string, len(list))
	for i, n := range list {
		numbers[i] = strconv.Itoa(int(n))
	}
	return strings.Join(numbers, separator)
}
