package disk

import (
	"errors"
	"io"
	"runtime"
	"slices"
	"syscall"
)

// Sector is the unit in which a file is unreadable: the system reads whole pages.
const Sector = 4096

// mediumErrors are what some systems have beside EIO, and the failed checksums EBADMSG
// and EILSEQ.
var mediumErrors = map[string][]syscall.Errno{
	"windows": {23, 27, 30, 323, 483, 1117}, // CRC, SECTOR_NOT_FOUND, READ_FAULT, DATA_CHECKSUM, DEVICE_HARDWARE, IO_DEVICE
	"freebsd": {97},                         // EINTEGRITY
}[runtime.GOOS]

// Unreadable reports whether err says that the medium has lost some bytes, as opposed
// to a fault that trying elsewhere would not get around.
func Unreadable(err error) bool {
	errno, ok := errors.AsType[syscall.Errno](err)
	return ok && (errno == syscall.EIO || errno == syscall.EBADMSG || errno == syscall.EILSEQ || slices.Contains(mediumErrors, errno))
}

// ReadAt is r.ReadAt, except at a medium's error. From there on it reads sector by
// sector, each once, fills those that fail with zeros, and tells bad of them.
func ReadAt(r io.ReaderAt, p []byte, offset int64, bad func(offset int64, n int)) (int, error) {
	for done, careful := 0, false; done < len(p); {
		part, inSector := p[done:], Sector-int((offset+int64(done))%Sector)
		if careful {
			part = part[:min(inSector, len(part))]
		}
		n, err := r.ReadAt(part, offset+int64(done))
		switch {
		case n < 0 || n > len(part):
			return done, errors.New("the underlying reader returned an impossible count")
		case n == len(part):
			done += n
		case err == nil:
			return done + n, io.ErrNoProgress
		case !Unreadable(err):
			return done + n, err
		case len(part) > inSector:
			done, careful = done+n, true
		default:
			clear(part[n:])
			bad(offset+int64(done+n), len(part)-n)
			done += len(part)
		}
	}
	return len(p), nil
}
