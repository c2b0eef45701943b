package faults

import (
	"io"
	"io/fs"
	"slices"
	"sync"
	"syscall"
)

// A Disk is bytes in memory with sectors that cannot be read until they are written.
type Disk struct {
	Bytes []byte
	Bad   []int // sectors
	Err   error // what they give; nil means EIO

	mu                     sync.Mutex
	Reads, Failed, Written int // calls, failed calls, and bytes
	Delivered              int // bytes
}

// ReadAt returns what lies before a bad sector, as the system does.
func (d *Disk) ReadAt(p []byte, offset int64) (n int, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.Reads++
	start := int(min(offset, int64(len(d.Bytes))))
	end := start + min(len(p), len(d.Bytes)-start)
	if end-start < len(p) {
		err = io.EOF
	}
	for _, s := range d.Bad {
		if s*Sector < end && start < (s+1)*Sector && start < end {
			if end, err = max(start, s*Sector), d.Err; err == nil {
				err = &fs.PathError{Op: "read", Path: "disk", Err: syscall.EIO}
			}
		}
	}
	if err != nil && err != io.EOF { //nolint:errorlint
		d.Failed++
	}
	d.Delivered += end - start
	return copy(p, d.Bytes[start:end]), err
}

// WriteAt heals the sectors that it covers wholly.
func (d *Disk) WriteAt(p []byte, offset int64) (int, error) {
	start, end := int(offset), int(offset)+len(p)
	d.Bytes = append(d.Bytes, make([]byte, max(0, end-len(d.Bytes)))...)
	d.Bad = slices.DeleteFunc(d.Bad, func(s int) bool { return start <= s*Sector && min((s+1)*Sector, len(d.Bytes)) <= end })
	d.Written += len(p)
	return copy(d.Bytes[start:], p), nil
}
