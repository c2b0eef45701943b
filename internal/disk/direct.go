package disk

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"unsafe"

	"github.com/rsmend/rsmend/internal/memory"
)

// A Direct reads a file from the disk. The page cache can hold a good copy long after the
// disk has rotted, so an ordinary read proves nothing about what is stored.
//
// The system takes such reads only in whole sectors, into memory that starts on a multiple
// of Sector. Others go through a buffer. It is safe for concurrent use.
type Direct struct {
	file   *os.File
	cached atomic.Bool // the system refused, and reads are ordinary ones
}

// NewDirect takes over the reading of f, which nothing else may read or write from then on.
func NewDirect(f *os.File) *Direct {
	d := &Direct{file: f}
	d.cached.Store(!bypassCache(f))
	return d
}

// CachedWarning is for a report on files of which Cached was true.
const CachedWarning = "the system's cache could not be bypassed, so the disk itself may hold other bytes than were checked"

// Cached reports whether some reads may have come from the cache after all.
func (d *Direct) Cached() bool { return d.cached.Load() }

// ReadAt implements io.ReaderAt.
func (d *Direct) ReadAt(p []byte, offset int64) (done int, err error) {
	for done < len(p) && err == nil && !d.Cached() {
		var n int
		n, err = d.readSome(p[done:], offset+int64(done))
		done += n
		if errors.Is(err, syscall.EINVAL) {
			// The device has larger sectors than ours, or the file system changed its mind.
			err = useCache(d.file)
			d.cached.Store(true)
		}
	}
	if done == len(p) || err != nil {
		return done, err
	}
	n, err := d.file.ReadAt(p[done:], offset+int64(done))
	return done + n, err
}

// bufferSize bounds a read. It is large enough that a disk spends its time reading, not waiting
// for the next request. To check it, time rsmend scrub beside dd with iflag=direct.
const bufferSize = 1 << 20

var buffers = sync.Pool{New: func() any { return (*[bufferSize]byte)(Aligned(bufferSize)) }}

// readSome returns either bytes or an error.
func (d *Direct) readSome(p []byte, offset int64) (int, error) {
	skip := int(offset % Sector) // the bytes of the first sector that are not wanted
	if skip == 0 && len(p) >= Sector && misalignment(p) == 0 {
		whole := min(len(p), bufferSize) / Sector * Sector
		return d.readSectors(p[:whole], offset)
	}
	buffer := buffers.Get().(*[bufferSize]byte)
	defer buffers.Put(buffer)
	wanted := min(len(p), bufferSize-skip)
	sectors := (skip + wanted + Sector - 1) / Sector
	n, err := d.readSectors(buffer[:sectors*Sector], offset-int64(skip))
	switch {
	case err != nil:
		return 0, err
	case n <= skip:
		return 0, io.EOF
	}
	return copy(p, buffer[skip:n]), nil
}

// readSectors asks once. After a short read, os.File would ask again within a sector.
func (d *Direct) readSectors(p []byte, offset int64) (int, error) {
	n, err := readOnce(d.file, p, offset)
	switch {
	case err != nil:
		return 0, &fs.PathError{Op: "read", Path: d.file.Name(), Err: err}
	case n == 0:
		return 0, io.EOF
	}
	return n, nil
}

// Aligned returns n bytes of memory into which a Direct reads without copying. It asks for huge
// pages, since a disk takes a read into scattered small ones in as many pieces.
func Aligned(n int) []byte {
	b := memory.Large(n + Sector)
	skip := (Sector - misalignment(b)) % Sector
	return b[skip : skip+n : skip+n]
}

func misalignment(b []byte) int { return int(uintptr(unsafe.Pointer(unsafe.SliceData(b))) % Sector) }
