//go:build !linux

package replace

import "os"

func readACL(string) ([]byte, error)  { return nil, nil }
func writeACL(*os.File, []byte) error { return nil }

func (f *File) keepAttributes() error { return nil }
