package disk

import (
	"errors"
	"slices"
	"syscall"
)

// Unreadable reports whether err says that the medium has lost some bytes, as opposed
// to a fault that trying elsewhere would not get around.
func Unreadable(err error) bool {
	// Some file systems report a failed checksum as EBADMSG or EILSEQ.
	return isErrno(err, syscall.EIO, syscall.EBADMSG, syscall.EILSEQ) || isErrno(err, mediumErrors...)
}

// Gone reports whether err says that a whole device, or the server of a file, no longer answers.
func Gone(err error) bool {
	device := isErrno(err, syscall.ENXIO, syscall.ENODEV) || isErrno(err, deviceErrors...)
	server := isErrno(err, syscall.ESTALE, syscall.ENOTCONN, syscall.ECONNABORTED, syscall.ETIMEDOUT, syscall.EHOSTUNREACH)
	return device || server
}

func isErrno(err error, list ...syscall.Errno) bool {
	errno, ok := errors.AsType[syscall.Errno](err)
	return ok && slices.Contains(list, errno)
}
