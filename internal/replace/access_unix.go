//go:build unix

package replace

import (
	"io/fs"
	"os"
	"syscall"
)

func (a Access) giveGroup(f *os.File) bool {
	stat, ok := a.info.Sys().(*syscall.Stat_t)
	return ok && f.Chown(-1, int(stat.Gid)) == nil
}

func (a Access) giveOwner(f *os.File) {
	if stat, ok := a.info.Sys().(*syscall.Stat_t); ok {
		_ = f.Chown(int(stat.Uid), -1) // only root may
	}
}

func (a Access) sameGroup(b Access) bool {
	p, ok := a.info.Sys().(*syscall.Stat_t)
	q, also := b.info.Sys().(*syscall.Stat_t)
	return ok && also && p.Gid == q.Gid
}

// Adopt gives a path within root to the owner of another file, if the user may.
func Adopt(root *os.Root, path string, other fs.FileInfo) {
	if stat, ok := other.Sys().(*syscall.Stat_t); ok {
		_ = root.Lchown(path, int(stat.Uid), -1) // only root may
	}
}
