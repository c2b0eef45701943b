//go:build !linux

package disk

import (
	"errors"
	"os"
)

func bypassCache(*os.File) bool                     { return false }
func useCache(*os.File) error                       { return nil }
func readOnce(*os.File, []byte, int64) (int, error) { return 0, errors.ErrUnsupported }
