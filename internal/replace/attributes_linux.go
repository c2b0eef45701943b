package replace

import (
	"io/fs"
	"strings"

	"golang.org/x/sys/unix"
)

// KeepAttributes copies the user's extended attributes from the file that is to be replaced.
func (f *File) KeepAttributes() error {
	buffer := make([]byte, 64<<10) // the most that a list or an attribute holds
	n, err := unix.Listxattr(f.path, buffer)
	if err != nil {
		return nil // the file system has none
	}
	for name := range strings.SplitSeq(string(buffer[:n]), "\x00") {
		if !strings.HasPrefix(name, "user.") {
			continue
		}
		if n, err = unix.Getxattr(f.path, name, buffer); err == nil {
			err = unix.Fsetxattr(int(f.file.Fd()), name, buffer[:n], 0)
		}
		if err != nil {
			return &fs.PathError{Op: "copy the attributes of", Path: f.path, Err: err}
		}
	}
	return nil
}
