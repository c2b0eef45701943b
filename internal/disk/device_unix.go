//go:build unix

package disk

import (
	"io/fs"
	"syscall"
)

// deviceNumber returns the number that all the nodes of a device share, if info is of one.
func deviceNumber(info fs.FileInfo) (number uint64, ok bool) {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok || info.Mode()&fs.ModeDevice == 0 {
		return 0, false
	}
	return uint64(stat.Rdev), true //nolint:unconvert // the type of Rdev depends on the system
}
