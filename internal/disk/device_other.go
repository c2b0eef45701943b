//go:build !unix

package disk

import "io/fs"

func sameDevice(fs.FileInfo, fs.FileInfo) bool { return false }
