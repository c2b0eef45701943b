//go:build !windows

package disk

import (
	"io/fs"
	"syscall"
)

// fileNumber returns what os.SameFile compares.
func fileNumber(_ string, info fs.FileInfo) (volume, number uint64, ok bool) {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return 0, 0, false
	}
	return uint64(stat.Dev), stat.Ino, true //nolint:unconvert // the type of Dev depends on the system
}
