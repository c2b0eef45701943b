// Package disk tells files and disks apart from other things, reads them past the cache
// and around their bad sectors, and writes them with holes.
package disk

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"syscall"
)

// Stores reports whether info describes a file or a disk, as opposed to a pipe or
// the like, which has no contents to harm. Where disks are character devices, a
// terminal passes for one.
func Stores(info fs.FileInfo) bool { return stores(info, runtime.GOOS) }

func stores(info fs.FileInfo, system string) bool {
	switch info.Mode().Type() {
	case 0, fs.ModeDevice: // a regular file, or a block device
		return true
	case fs.ModeDevice | fs.ModeCharDevice:
		disksAreCharDevices := system != "linux" && system != "android" && system != "windows"
		return disksAreCharDevices && !harmless(info)
	}
	return false
}

// harmless reports whether info describes one of the devices that hold nothing.
func harmless(info fs.FileInfo) bool {
	for _, name := range []string{os.DevNull, "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom"} {
		if other, err := os.Stat(name); err == nil && Same(info, other) {
			return true
		}
	}
	return false
}

// Same reports whether a and b are one file, or two nodes of one device.
func Same(a, b fs.FileInfo) bool {
	return os.SameFile(a, b) || sameDevice(a, b)
}

func sameDevice(a, b fs.FileInfo) bool {
	aNumber, aIsDevice := deviceNumber(a)
	bNumber, bIsDevice := deviceNumber(b)
	if !aIsDevice || !bIsDevice {
		return false
	}
	return aNumber == bNumber && a.Mode().Type() == b.Mode().Type()
}

// Size returns the size of a file or a disk, and moves its offset.
func Size(f *os.File, info fs.FileInfo) (int64, error) {
	if info.Mode().IsRegular() {
		return info.Size(), nil
	}
	size, err := f.Seek(0, io.SeekEnd)
	if err != nil || size != 0 {
		return size, err
	}
	if runtime.GOOS == "linux" {
		return 0, &fs.PathError{Op: "open", Path: f.Name(), Err: syscall.ENXIO} // the node has no disk behind it
	}
	return 0, fmt.Errorf("%s: the system does not give the size of this device", f.Name())
}

// Open opens a file or a disk for reading, and returns its size.
func Open(path string) (f *os.File, info fs.FileInfo, size int64, err error) {
	// Opening a named pipe would wait for a writer.
	if info, err = os.Stat(path); err != nil {
		return nil, nil, 0, err
	}
	if !Stores(info) {
		return nil, nil, 0, fmt.Errorf("%s is neither a file nor a disk", path)
	}
	if f, err = os.Open(path); err != nil {
		return nil, nil, 0, err
	}
	if size, err = Size(f, info); err != nil {
		_ = f.Close()
		return nil, nil, 0, err
	}
	return f, info, size, nil
}
