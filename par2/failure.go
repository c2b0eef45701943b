package par2

// Telling a failure to read or write from damage.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// A failure says that a file could not be read or written. That says nothing of its contents.
type failure struct {
	verb  string // "read" or "written"
	cause error
}

// newFailure leaves out the path, which the report gives.
func newFailure(verb string, err error) *failure {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &failure{verb, err}
}

func (f *failure) Error() string { return fmt.Sprintf("it cannot be %s: %v", f.verb, f.cause) }
func (f *failure) Unwrap() error { return f.cause }

func isFailure(err error) bool { return errors.As(err, new(*failure)) }

// lookupFault words an error from finding or opening a file. It is a failure unless it says that
// the path cannot be a file's.
func lookupFault(err error) error {
	failed := newFailure("read", err)
	errno, fromSystem := errors.AsType[syscall.Errno](err)
	switch {
	case errors.Is(err, os.ErrPermission):
		return failed
	case !fromSystem, errno == syscall.ENOTDIR, errno == syscall.ELOOP, errno == syscall.ENAMETOOLONG:
		return failed.cause
	}
	return failed
}
