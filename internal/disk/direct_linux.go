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
	return setDirect(f, unix.O_DIRECT) == nil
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
