package disk

import "syscall"

var (
	// EUCLEAN is corrupt metadata. A read that bypasses the cache gets the block layer's own
	// errors: ENODATA for the medium, and EREMOTEIO for the drive.
	mediumErrors = []syscall.Errno{syscall.EUCLEAN, syscall.ENODATA, syscall.EREMOTEIO}
	deviceErrors = []syscall.Errno{syscall.ENOMEDIUM, syscall.ENOLINK, syscall.ESHUTDOWN, syscall.EHOSTDOWN}
)
