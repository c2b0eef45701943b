package faults

import (
	"io"
	"io/fs"
	"slices"
	"sync"
	"syscall"

	"github.com/rsmend/rsmend/internal/interval"
)

// A Disk is bytes in memory with sectors that cannot be read until they are written. Reads may
// run beside each other, but a write beside nothing.
type Disk struct {
	Bytes []byte
	Bad   []int // sectors
	Err   error // what they give; nil means EIO

	mu        sync.Mutex // guards the counts of reads
	Reads     int        // calls
	Failed    int        // those that met a bad sector
	Delivered int        // bytes that were read
	Written   int        // bytes
}

// ReadAt returns what lies before a bad sector, as the system does.
func (d *Disk) ReadAt(p []byte, offset int64) (n int, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	start := int(min(offset, int64(len(d.Bytes))))
	readable := interval.At(start, min(len(p), len(d.Bytes)-start))
	if readable.Len() < len(p) {
		err = io.EOF
	}
	for _, bad := range d.Bad {
		if readable.Overlaps(rowColumns(bad)) {
			readable.End = max(start, bad*Sector)
			err = d.readError()
		}
	}
	d.Reads++
	if err != nil && err != io.EOF { //nolint:errorlint
		d.Failed++
	}
	d.Delivered += readable.Len()
	return copy(p, within(d.Bytes, readable)), err
}

func (d *Disk) readError() error {
	if d.Err != nil {
		return d.Err
	}
	return &fs.PathError{Op: "read", Path: "disk", Err: syscall.EIO}
}

// WriteAt heals the sectors that it covers wholly. It lengthens the disk if need be.
func (d *Disk) WriteAt(p []byte, offset int64) (int, error) {
	written := interval.At(int(offset), len(p))
	growth := max(0, written.End-len(d.Bytes))
	d.Bytes = append(d.Bytes, make([]byte, growth)...)
	onDisk := interval.Of(0, len(d.Bytes)) // the last sector may be short
	d.Bad = slices.DeleteFunc(d.Bad, func(bad int) bool { return written.Covers(rowColumns(bad).Intersect(onDisk)) })
	d.Written += len(p)
	return copy(within(d.Bytes, written), p), nil
}
