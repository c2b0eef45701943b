package replace

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

const aclName = "system.posix_acl_access"

func noACL(err error) bool {
	return errors.Is(err, unix.ENODATA) || errors.Is(err, errors.ErrUnsupported)
}

func readACL(path string) ([]byte, error) {
	size, err := unix.Getxattr(path, aclName, nil)
	switch {
	case noACL(err):
		return nil, nil
	case err != nil:
		return nil, err
	}
	acl := make([]byte, size)
	if _, err := unix.Getxattr(path, aclName, acl); err != nil {
		return nil, err
	}
	return acl, nil
}

// writeACL with nil removes the list that a new file has inherited from its directory.
func writeACL(f *os.File, acl []byte) error {
	if acl != nil {
		return unix.Fsetxattr(int(f.Fd()), aclName, acl, 0)
	}
	if err := unix.Fremovexattr(int(f.Fd()), aclName); !noACL(err) {
		return err
	}
	return nil
}
