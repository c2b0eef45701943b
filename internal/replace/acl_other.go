//go:build !linux

package replace

import "os"

func readACL(string) ([]byte, error)  { return nil, nil }
func writeACL(*os.File, []byte) error { return nil }

// KeepAttributes does nothing on this system.
func (f *File) KeepAttributes() error { return nil }
