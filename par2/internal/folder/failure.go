package folder

// Telling a failure to read or write from damage.

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"
)

// A Failure says that a file could not be read or written. That says nothing of its contents. Its
// text leaves out the path, which a report gives.
type Failure struct {
	verb  string // "read" or "written"
	cause error
}

func (f *Failure) Error() string { return fmt.Sprintf("it cannot be %s: %v", f.verb, f.cause) }
func (f *Failure) Unwrap() error { return f.cause }

// IsFailure reports whether err is or wraps a Failure.
func IsFailure(err error) bool { return errors.As(err, new(*Failure)) }

// WriteFailure words an error from writing a file.
func WriteFailure(err error) error { return &Failure{"written", withoutPath(err)} }

// ClassifyOpenError words an error from finding or opening a file. The result is a Failure, unless
// the error shows that no file can have the path.
func ClassifyOpenError(err error) error {
	if impossiblePath(err) {
		return withoutPath(err)
	}
	return &Failure{"read", withoutPath(err)}
}

func impossiblePath(err error) bool {
	if errors.Is(err, fs.ErrPermission) {
		return false
	}
	errno, fromSystem := errors.AsType[syscall.Errno](err)
	if !fromSystem {
		return true // such as ErrNotRegular, or a link that leads out of the root
	}
	return errno == syscall.ENOTDIR || errno == syscall.ELOOP || errno == syscall.ENAMETOOLONG
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
