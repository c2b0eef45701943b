package rstest

// Checks that end a test, and say what came and what was wanted. Their argument what names
// the thing that is checked.

import (
	"errors"
	"strings"
)

// A Fataler is what the tests of packages testing and rapid have in common.
type Fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Want fails unless two values are equal.
func Want[T comparable](t Fataler, what string, got, want T) {
	if got != want {
		t.Helper()
		t.Fatalf("%s: got %+v, want %+v", what, got, want)
	}
}

// WantSlice fails unless two slices are equal. It shows only the first difference, since they may be long.
func WantSlice[T comparable](t Fataler, what string, got, want []T) {
	if len(got) != len(want) {
		t.Helper()
		t.Fatalf("%s: got %d elements, want %d", what, len(got), len(want))
	}
	for i := range got {
		if got[i] != want[i] {
			t.Helper()
			t.Fatalf("%s: got %v at index %d, want %v", what, got[i], i, want[i])
		}
	}
}

// WantError fails unless err matches want, which is nil if there is to be no error.
func WantError(t Fataler, what string, err, want error) {
	if !errors.Is(err, want) {
		t.Helper()
		t.Fatalf("%s: got error %v, want %v", what, err, want)
	}
}

// WantMessage fails unless there is an error whose text has a prefix, and names a cause.
func WantMessage(t Fataler, err error, prefix, cause string) {
	t.Helper()
	if err == nil {
		t.Fatalf("got no error, want one about %q", cause)
	}
	if !strings.HasPrefix(err.Error(), prefix) || !strings.Contains(err.Error(), cause) {
		t.Fatalf("got error %q, want one that starts with %q and is about %q", err, prefix, cause)
	}
}

// ErrorIf returns err if a test expects it, and otherwise nil.
func ErrorIf(expected bool, err error) error {
	if expected {
		return err
	}
	return nil
}
