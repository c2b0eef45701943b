package disk

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// bypassCache reports whether reads of f will now come from the disk.
func bypassCache(f *os.File) bool {
	// Some files take O_DIRECT and ignore it, as under ext4's data=journal. They say so here.
	var stat unix.Statx_t
	err := unix.Statx(int(f.Fd()), "", unix.AT_EMPTY_PATH, unix.STATX_DIOALIGN, &stat)
	if err == nil && stat.Mask&unix.STATX_DIOALIGN != 0 && stat.Dio_offset_align == 0 {
		return false
	}
	return setDirect(f, unix.O_DIRECT) == nil && evictEnd(f) == nil
}

// largestFolio is the most that the cache holds in one piece, which it drops whole or not at all.
const largestFolio = 2 << 20

// evictEnd is for a file system that is mounted read-only, as failing ones often are. There a direct
// read that reaches past the file's end has been seen to come from the cache, on ext4 under Linux 6.18.
// The rest of the cache is left alone, since it may be the last good copy.
func evictEnd(f *os.File) error {
	var system unix.Statfs_t
	if err := unix.Fstatfs(int(f.Fd()), &system); err != nil || system.Flags&unix.ST_RDONLY == 0 {
		return err
	}
	info, err := f.Stat()
	if err != nil {
		return err
	}
	lastRead := max(0, info.Size()-bufferSize)
	return unix.Fadvise(int(f.Fd()), lastRead/largestFolio*largestFolio, 0, unix.FADV_DONTNEED)
}

func useCache(f *os.File) error { return setDirect(f, 0) }

func setDirect(f *os.File, direct int) error {
	flags, err := unix.FcntlInt(f.Fd(), unix.F_GETFL, 0)
	if err != nil {
		return err
	}
	_, err = unix.FcntlInt(f.Fd(), unix.F_SETFL, flags&^unix.O_DIRECT|direct)
	return err
}

func readOnce(f *os.File, p []byte, offset int64) (int, error) {
	for {
		n, err := unix.Pread(int(f.Fd()), p, offset)
		if !errors.Is(err, unix.EINTR) {
			return n, err
		}
	}
}
