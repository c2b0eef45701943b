package replace

import (
	"io/fs"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// keepAttributes copies the user's extended attributes from the file that is to be replaced.
func (f *File) keepAttributes() error {
	old, err := f.dir.OpenFile(f.path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil // there is none to read
	}
	defer func() { _ = old.Close() }()
	buffer := make([]byte, 64<<10) // the most that a list or an attribute holds
	n, err := unix.Flistxattr(int(old.Fd()), buffer)
	if err != nil {
		return nil // the file system has none
	}
	for name := range strings.SplitSeq(string(buffer[:n]), "\x00") {
		if !strings.HasPrefix(name, "user.") {
			continue
		}
		if n, err = unix.Fgetxattr(int(old.Fd()), name, buffer); err == nil {
			err = unix.Fsetxattr(int(f.file.Fd()), name, buffer[:n], 0)
		}
		if err != nil {
			return &fs.PathError{Op: "copy the attributes of", Path: f.path, Err: err}
		}
	}
	return nil
}
