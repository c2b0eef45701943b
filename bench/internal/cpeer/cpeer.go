// Package cpeer calls the peers that are written in C, libfec and ISA-L. It opens
// them at run time, so the module builds where they are not installed.
package cpeer

import "errors"

// ErrMissing means that a library is not installed, or that cgo is off.
var ErrMissing = errors.New("not installed, or cgo is off")
