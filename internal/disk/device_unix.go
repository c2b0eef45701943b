//go:build unix

package disk

import (
	"io/fs"
	"syscall"
)

func sameDevice(a, b fs.FileInfo) bool {
	p, ok := a.Sys().(*syscall.Stat_t)
	q, also := b.Sys().(*syscall.Stat_t)
	return ok && also && p.Rdev == q.Rdev
}
